// On the GPU, the places near a solid are listed in a table, which follows a band's maps in their buffer: a kernel
// may bind only eight. The map `zone` of such a fluid cell holds the number of its entry, counted from 1.

import { hasDye, type Problem } from '../../src/model/problem.js';
import { mapFloats } from '../bindings.js';
import type { Pass } from '../kernel.js';
import type { ShaderContext } from '../prelude.js';
import { wgsl } from '../wgsl.js';

/** Where in an entry each part starts, and its floats. The last two are for a dye: the `flows` of the cell's first corner, and its exchange. */
const PARTS = { place: [0, 2], rate: [2, 4], flows: [6, 3], exchanged: [9, 2] } as const;
type Part = keyof typeof PARTS;

export function entryFloats(problem: Problem): number {
  const [start, floats] = PARTS[hasDye(problem) ? 'exchanged' : 'rate'];
  return problem.solid ? start + floats : 0;
}

function floatsOf(context: ShaderContext, part: Part): string[] {
  const [start, length] = PARTS[part];
  return Array.from(
    { length },
    (_, k) => `maps[${mapFloats(context) + start + k} + entry * ${entryFloats(context.problem)}]`,
  );
}

/** WGSL for a part of the entry `entry`, as a vector. */
export function nearValues(context: ShaderContext, part: Part): string {
  return `vec${PARTS[part][1]}f(${floatsOf(context, part).join(', ')})`;
}

export function storeNearValues(context: ShaderContext, part: Part, vector: string): string {
  return floatsOf(context, part)
    .map((float, k) => `${float} = ${vector}[${k}];`)
    .join('\n');
}

/**
 * A pass with one invocation for each corner (i, row) of a band, and for `margin` more on every side. If the context `isNear` it
 * takes only those in the table. `body` also sees j, and there `entry`.
 */
export function overPlaces(
  context: ShaderContext,
  margin: number,
  { label, bindings, code }: Pick<Pass, 'label' | 'bindings' | 'code'>,
  body: string,
): Pass {
  const { problem, isNear = false } = context;
  const more = 2 * margin + 1;
  return {
    label: isNear ? `${label} near solids` : label,
    workgroupSize: 64,
    bindings,
    invocations: (rows, entries = 0) => (isNear ? entries : (problem.grid.nx + more) * (rows + more)),
    code: wgsl`
${code}

fn run(entry: i32) {
#if ${isNear}
  if (${mapFloats(context)} + (entry + 1) * ${entryFloats(problem)} > i32(arrayLength(&maps))) { return; }
  let place = vec2i(${nearValues(context, 'place')});
#else
  let place = vec2i(entry % (NX + ${more}), entry / (NX + ${more})) - ${margin};
#endif
  if (any(place < vec2i(${-margin})) || any(place > vec2i(NX, band.rows) + ${margin})) { return; }
  let i = place.x;
  let j = place.y;
  let row = band.firstRow + j;
  ${body}
}`,
  };
}
