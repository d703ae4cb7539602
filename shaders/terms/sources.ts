// Φ −= ΔxΔy/4·Σs

import { hasDrivenSide, schemeSpacing } from '../../src/model/problem.js';
import { isDriven, type BoundaryKind } from '../../src/model/sides/boundaries.js';
import { times4 } from '../precision/pairs.js';
import type { ShaderContext } from '../prelude.js';
import { wgsl } from '../wgsl.js';
import type { CornerTerm } from './term.js';

/** The term for any WGSL function `name` of a cell's state. `Cell` gets a member of that name. */
export function sourceTerm({ problem, precision }: ShaderContext, name: string): ReturnType<CornerTerm> {
  const { dx } = schemeSpacing(problem);
  const { left, right, bottom, top } = problem.boundaries;
  const nearest = (index: string, count: string, low: BoundaryKind, high: BoundaryKind): string =>
    `clamp(${index}, ${isDriven(low) ? 0 : '-GHOSTS'}, ${count} + ${isDriven(high) ? -1 : 'GHOSTS + PITCH'})`;
  const [sw, se, nw, ne] = ['sw', 'se', 'nw', 'ne'].map((cell) => `${cell}.${name}`);
  return {
    members: `${name}: State,`,
    // Behind a wall or a driven side is the mirror image of the source, not the source of the ghost, or mass would leak.
    load: wgsl`{
#if ${hasDrivenSide(problem)}
    let at = vec2i(${nearest('i', 'NX', left, right)}, ${nearest('row', 'NY', bottom, top)});
    let inside = readState(at.x, at.y - band.firstRow);
    let signs = select(vec4f(1), MIRROR_X, at.x != i) * select(vec4f(1), MIRROR_Y, at.y != row) * wallMirror(i, row);
#else
    let inside = q;
    let signs = wallMirror(i, row);
#endif
    cell.${name} = mirrored(signs, ${name}(mirrored(wallMirror(i, row), inside)));
  }`,
    addToResidual: wgsl`
#if ${precision === 'extended'}
  phi = subtract4(phi, ${times4(dx / 2, `add4(add4(${sw}, ${nw}), add4(${se}, ${ne}))`)});
#else
  phi -= DX * DY / 4 * ((${sw} + ${nw}) + (${se} + ${ne}));
#endif`,
  };
}

export const sources: CornerTerm = (context) => sourceTerm(context, 'source');
