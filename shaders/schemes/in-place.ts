// The schemes as functions of a cell's place, which share nothing with its neighbours. The CPU's compiler finds what
// they could share, and the GPU uses them only along the sides. Both define `motionAt`, `westMass` and `southMass`.

import { SCHEMES } from '../../src/model/schemes.js';
import type { ShaderContext } from '../prelude.js';
import { correctionInPlace } from '../terms/fourth-order/correction.js';
import { GATHERED_MOTION } from '../terms/fourth-order/own-terms.js';
import { fourthOrderResidual } from '../terms/fourth-order/residual.js';
import { isWeighted } from '../weights/cells.js';
import { wgsl } from '../wgsl.js';
import { finiteVolume } from './finite-volume.js';
import { globalFlux } from './global-flux.js';

const STATE_AT = 'fn stateAt(i: i32, row: i32) -> State { return readState(i, row - band.firstRow); }';

export const AT_CORNERS = wgsl`
${STATE_AT}
fn cellAt(i: i32, row: i32) -> Cell { return cellOf(stateAt(i, row), i, row); }

fn cornerAt(i: i32, row: i32) -> Corner {
  return cornerOf(cellAt(i - 1, row - 1), cellAt(i, row - 1), cellAt(i - 1, row), cellAt(i, row), i, row);
}

struct Motion { q: State, rate: vec4f }

fn motionAt(i: i32, row: i32) -> Motion {
  beginSweep();
  let southern = southernContributions(cornerAt(i, row), cornerAt(i + 1, row));
  let northern = northernContributions(cornerAt(i, row + 1), cornerAt(i + 1, row + 1));
  return Motion(stateAt(i, row), assemble(southern, northern));
}

fn westMass(i: i32, row: i32) -> f32 { return cornerAt(i, row).halfEdges.y + cornerAt(i, row + 1).halfEdges.x; }
fn southMass(i: i32, row: i32) -> f32 { return cornerAt(i, row).halfEdges.w + cornerAt(i + 1, row).halfEdges.z; }`;

const AT_FACES = wgsl`
${STATE_AT}
fn facesX(i: i32, row: i32) -> Faces { return facesOf(stateAt(i - 1, row), stateAt(i, row), stateAt(i + 1, row)); }
fn facesY(i: i32, row: i32) -> Faces { return facesOf(stateAt(i, row - 1), stateAt(i, row), stateAt(i, row + 1)); }
fn westFlux(i: i32, row: i32) -> Flux { return throughX(rusanovX(facesX(i - 1, row).high, facesX(i, row).low), i, row); }
fn southFlux(i: i32, row: i32) -> Flux { return throughY(rusanovY(facesY(i, row - 1).high, facesY(i, row).low), i, row); }

fn motionAt(i: i32, row: i32) -> Motion {
  let rise = vec2f(stateAt(i + 1, row).w - stateAt(i - 1, row).w, stateAt(i, row + 1).w - stateAt(i, row - 1).w);
  return motionOf(stateAt(i, row), i, row, rise, westFlux(i, row), westFlux(i + 1, row), southFlux(i, row), southFlux(i, row + 1));
}

fn westMass(i: i32, row: i32) -> f32 { return westFlux(i, row).value.x; }
fn southMass(i: i32, row: i32) -> f32 { return southFlux(i, row).value.x; }`;

function fourthOrderScheme(given: ShaderContext): string {
  const context = { ...given, gathersOwnTerms: !isWeighted(given) };
  const corners =
    globalFlux(context) + fourthOrderResidual(context) + correctionInPlace(context) + AT_CORNERS;
  return context.gathersOwnTerms ? corners + GATHERED_MOTION : corners;
}

/** Defines `motionAt`, `westMass` and `southMass`. */
export function schemeOf(context: ShaderContext): string {
  const scheme = SCHEMES[context.problem.scheme];
  switch (scheme.family) {
    case 'corner':
      return scheme.term === 'fourthOrder' ? fourthOrderScheme(context) : globalFlux(context) + AT_CORNERS;
    case 'face':
      return finiteVolume(context, scheme.reconstructs) + AT_FACES;
  }
}
