// Φ −= ΔxΔy/4·Σs, so that a flow which its sources balance stays as it is.
//
// Behind a wall or a driven side is the mirror image of the source, not the source of the ghost, or mass would leak.
// A `slope` side has a copy, to go with its falling bed.

import { SIDES } from '../../src/model/boundaries/kinds.js';
import { drivenSides, isDriven, schemeSpacing } from '../../src/model/problem.js';
import { sourcesOf, type SourceName } from '../../src/model/sources/index.js';
import { times4 } from '../precision/double-single.js';
import { sourceFunctions } from '../sources/index.js';
import { wgsl } from '../wgsl.js';
import type { CornerTerm } from './term.js';

/** Defines `NAMEAround`, the source in each of a corner's cells. */
const around = (name: SourceName, hasImages: boolean, [left, right, bottom, top]: string[]): string => wgsl`
fn ${name}Around(sw: Cell, se: Cell, nw: Cell, ne: Cell) -> Sources {
#if ${hasImages}
  let a = select(sw.${name}Source, ${left} * se.${name}Source, sw.isImage.x);
  let b = select(se.${name}Source, ${right} * sw.${name}Source, se.isImage.x);
  let c = select(nw.${name}Source, ${left} * ne.${name}Source, nw.isImage.x);
  let d = select(ne.${name}Source, ${right} * nw.${name}Source, ne.isImage.x);
  return Sources(
    select(a, ${bottom} * c, se.isImage.y), select(b, ${bottom} * d, se.isImage.y),
    select(c, ${top} * a, ne.isImage.y), select(d, ${top} * b, ne.isImage.y),
  );
#else
  return Sources(sw.${name}Source, se.${name}Source, nw.${name}Source, ne.${name}Source);
#endif
}`;

/** `Cell` gets a member `NAMESource` for each source. */
export const sources: CornerTerm = (context) => {
  const { problem, precision } = context;
  const names = sourcesOf(problem);
  const [left, right, bottom, top] = SIDES.map((side) => drivenSides(problem).includes(side));
  const hasImages = isDriven(problem);
  const signs = SIDES.map((side, n) =>
    problem.boundaries[side] === 'slope' ? '1' : n < 2 ? 'MIRROR_X' : 'MIRROR_Y',
  );
  const each = (statement: (name: SourceName) => string): string => names.map(statement).join('\n');
  return {
    members: each((name) => `${name}Source: State,`) + (hasImages ? 'isImage: vec2<bool>,' : ''),
    begin: 'beginSources',
    load: 'loadSources',
    addToResidual: 'addSources',
    code: wgsl`
${sourceFunctions(context)}

struct Sources { sw: State, se: State, nw: State, ne: State }

${each((name) => around(name, hasImages, signs))}

fn loadSources(given: Cell, i: i32, row: i32) -> Cell {
  var cell = given;
  let signs = sourceMirror(i, row);
  ${each((name) => `cell.${name}Source = mirrored(signs, ${name}Source(mirrored(signs, cell.q), i, row));`)}
#if ${hasImages}
  cell.isImage = vec2((${left} & (i < 0)) | (${right} & (i >= NX)), (${bottom} & (row < 0)) | (${top} & (row >= NY)));
#endif
  return cell;
}

fn lessSource(phi: State, s: Sources) -> State {
#if ${precision === 'extended'}
  return subtract4(phi, ${times4(schemeSpacing(problem).dx / 2, 'add4(add4(s.sw, s.nw), add4(s.se, s.ne))')});
#elif ${hasImages}
  return phi - DX * DY / 4 * ((s.sw + s.se) + (s.nw + s.ne));
#else
  return phi - DX * DY * vectorMean(s.sw, s.se, s.nw, s.ne);
#endif
}

fn addSources(given: State, sw: Cell, se: Cell, nw: Cell, ne: Cell) -> State {
  var phi = given;
  ${each((name) => `phi = lessSource(phi, ${name}Around(sw, se, nw, ne));`)}
  return phi;
}`,
  };
};
