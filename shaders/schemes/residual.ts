// A cell, and the residual Φ of the four around a corner. global-flux.ts has the rest of the scheme.

import { schemeSpacing } from '../../src/model/problem.js';
import { cellReaders } from '../boundaries/ghosts.js';
import { times4 } from '../precision/double-single.js';
import { prelude, type ShaderContext } from '../prelude.js';
import { formulaSupport } from '../sources/formulas.js';
import { passThrough, type Term } from '../terms/term.js';
import { isWeighted } from '../weights/cells.js';
import { cornerWeights } from '../weights/corner.js';
import { wgsl } from '../wgsl.js';
import { readsStart } from './stage.js';

/** Defines `Cell`, `plainCellOf` and `residual`, with the code of `terms`. */
export function cellsAndResidual(context: ShaderContext, terms: readonly Term[]): string {
  const { dx, dy } = schemeSpacing(context.problem);
  const additions = passThrough(terms, 'addToResidual', 'phi', 'sw, se, nw, ne');
  return wgsl`
${prelude(context)}
${formulaSupport(context)}
${cornerWeights(context)}
${cellReaders(context, readsStart(context) ? ['state', 'start'] : ['state'])}

struct Cell {
  q: State,
  f: State,
  g: State,
  point: vec4f,
  ${terms.map((term) => term.members ?? '').join('\n')}
}

${terms.map((term) => term.code ?? '').join('\n')}

// All that follows from the cell's own state.
fn plainCellOf(q: State, i: i32, row: i32) -> Cell {
  let fluxes = fluxesOf(q);
  var cell: Cell;
  cell.q = q;
  cell.f = fluxes.f;
  cell.g = fluxes.g;
  cell.point = pointOf(q);
  ${passThrough(terms, 'load', 'cell', 'i, row')}
  return cell;
}

// Φ
fn residual(sw: Cell, se: Cell, nw: Cell, ne: Cell) -> vec4f {
#if ${context.precision === 'extended'}
  // Over Δy/2, which saves a product. The fluxes along x come last, where the sum is rounded.
  let acrossY = add4(subtract4(nw.g, sw.g), subtract4(ne.g, se.g));
  var phi = ${times4(dx / dy, 'acrossY')};
  ${additions}
  return DY / 2 * minus(phi, subtract4(add4(sw.f, nw.f), add4(se.f, ne.f)));
#elif ${isWeighted(context)}
  var phi = DY * changeAlongX(sw.f, se.f, nw.f, ne.f) + DX * changeAlongY(sw.g, se.g, nw.g, ne.g);
  ${additions}
  return phi;
#else
  var phi = DY / 2 * ((se.f - sw.f) + (ne.f - nw.f)) + DX / 2 * ((nw.g - sw.g) + (ne.g - se.g));
  ${additions}
  return phi;
#endif
}`;
}
