// A strip with no water in or around it has no contributions. It takes a loop of its own, since a software adapter
// works out both sides of a branch.

import { dries, hasDye } from '../../src/model/problem.js';
import { sourcesOf } from '../../src/model/sources/index.js';
import { sidesOfKind } from '../../src/model/terms.js';
import { BEHIND } from '../boundaries/values.js';
import { unroll, wgsl } from '../wgsl.js';
import type { SchemeContext } from './stage.js';

/** For `cornerSweep`, whose arguments these are. It does a dry strip's work, and gives `end` for the loop that does the others'. */
export function dryStrip(
  { problem, tuning }: SchemeContext,
  end: string,
  use: (column: number) => string,
): string {
  if (!dries(problem)) return `let end = ${end};`;
  const width = tuning.stripWidth;
  const stirs = [
    '(conserved(q).x != 0)',
    ...sourcesOf(problem).flatMap((name) =>
      ['user', 'inlets'].includes(name) ? `any(${name}Source(q, i, row) != vec4f())` : [],
    ),
    ...sidesOfKind(problem, 'discharge').map((side) => BEHIND[side]),
  ];
  const overColumns = (count: number, first: number, body: (n: number) => string): string =>
    unroll(count, (n) => `{ let i = strip.i + ${first + n}; ${body(n)} }`);
  return wgsl`
  var isDry = true;
  for (var j = strip.first - 1; isDry && j < ${end}; j++) {
    let row = band.firstRow + j;
    for (var i = strip.i - 1; i <= min(strip.i + ${width}, NX); i++) {
      let q = readState(i, j);
      isDry &= !(${stirs.join(' | ')});
    }
  }
  for (var j = strip.first; isDry && j < ${end}; j++) {
    let northern = vec4f();
    let southern = vec4f();
    ${overColumns(width, 0, (n) => `var south: Cell; south.q = readState(i, j - 1); ${use(n)}`)}
#if ${hasDye(problem)}
    if (j < strip.end || j == band.rows) {
      ${overColumns(width, 0, () => 'keepFlow(cellIndex(i, j), vec2f(), 0);')}
      if (strip.i + ${width} == NX) { keepFlow(cellIndex(NX, j), vec2f(), 0); }
    }
#endif
  }
  let end = select(${end}, strip.first - 1, isDry);`;
}
