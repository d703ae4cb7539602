// Φ −= ΔxΔy/4·Σs

import { hasTimeDependentBoundary, schemeSpacing } from '../../src/model/problem.js';
import { isTimeDependent, SIDES } from '../../src/model/boundaries/kinds.js';
import { times4 } from '../precision/double-single.js';
import type { ShaderContext } from '../prelude.js';
import { wgsl } from '../wgsl.js';
import type { CornerTerm, Term } from './term.js';

/** Defines the sum over a corner, in which a ghost behind a time-dependent boundary has the mirror image of its neighbour's source. */
function sumWithImages(name: string): string {
  return wgsl`
fn ${name}OfPair(west: Cell, east: Cell) -> State {
  let a = select(west.${name}, MIRROR_X * east.${name}, west.${name}IsImage.x);
  return a + select(east.${name}, MIRROR_X * west.${name}, east.${name}IsImage.x);
}

fn ${name}Sum(sw: Cell, se: Cell, nw: Cell, ne: Cell) -> State {
  let south = ${name}OfPair(sw, se);
  let north = ${name}OfPair(nw, ne);
  return select(south, MIRROR_Y * north, se.${name}IsImage.y) + select(north, MIRROR_Y * south, ne.${name}IsImage.y);
}`;
}

/**
 * The term for any WGSL function `name` of a cell's state, which `code` may define. `Cell` gets a member of that name.
 * Behind a wall or a time-dependent boundary is the mirror image of the source, not the source of the ghost, or mass would leak.
 */
export function sourceTerm({ problem, precision }: ShaderContext, name: string, code = ''): Term {
  const { dx } = schemeSpacing(problem);
  const [left, right, bottom, top] = SIDES.map((side) => isTimeDependent(problem.boundaries[side]));
  const [sw, se, nw, ne] = ['sw', 'se', 'nw', 'ne'].map((cell) => `${cell}.${name}`);
  const hasImages = hasTimeDependentBoundary(problem);
  return {
    members: `${name}: State,${hasImages ? ` ${name}IsImage: vec2<bool>,` : ''}`,
    load: `${name}Loaded`,
    addToResidual: `${name}Added`,
    code: wgsl`
${code}
${hasImages ? sumWithImages(name) : ''}

fn ${name}Loaded(given: Cell, i: i32, row: i32) -> Cell {
  var cell = given;
  cell.${name} = mirrored(wallMirror(i, row), ${name}(mirrored(wallMirror(i, row), cell.q)));
#if ${hasImages}
  cell.${name}IsImage = vec2((${left} & (i < 0)) | (${right} & (i >= NX)), (${bottom} & (row < 0)) | (${top} & (row >= NY)));
#endif
  return cell;
}

fn ${name}Added(phi: State, sw: Cell, se: Cell, nw: Cell, ne: Cell) -> State {
#if ${precision === 'extended'}
  return subtract4(phi, ${times4(dx / 2, `add4(add4(${sw}, ${nw}), add4(${se}, ${ne}))`)});
#elif ${hasImages}
  return phi - DX * DY / 4 * ${name}Sum(sw, se, nw, ne);
#else
  return phi - DX * DY / 4 * ((${sw} + ${nw}) + (${se} + ${ne}));
#endif
}`,
  };
}

export const sources: CornerTerm = (context) => sourceTerm(context, 'source');
