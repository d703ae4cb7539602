// Each inlet's mean discharge over the step, by its shares. What comes in has no momentum, and what leaves takes its own.

import { inletMapPairs, inletsIn, lineOf, mostDrained } from '../../src/model/laterals/lateral.js';
import { inletMapIndex } from '../../src/model/maps.js';
import type { ShaderContext } from '../prelude.js';
import type { Source } from '../terms/term.js';
import { LATERAL_MEAN } from '../time-step.js';
import { float, unroll, wgsl } from '../wgsl.js';

/** Defines `inletAtN(i, row)` for each pair of maps: the dh/dt that its inlet asks for, its dye, and its place. */
function inletsAt({ problem }: ShaderContext): string {
  const mean = (line: number): string => (line < 0 ? '0' : `lateralMean(${line})`);
  const choices = (pair: number): string[] =>
    inletsIn(problem).flatMap((inlet, n) => {
      const [rate, dye] = (['rate', 'dye'] as const).map((role) => mean(lineOf(problem, inlet, role)));
      return inlet.map === pair ? `values = select(values, vec2f(${rate}, ${dye}), place == ${n});` : [];
    });
  const define = (pair: number): string => wgsl`
fn inletAt${pair}(i: i32, row: i32) -> vec3f {
  let place = mapAt(${inletMapIndex(problem) + 2 * pair + 1}, i, row);
  var values = vec2f();
  ${choices(pair).join('\n')}
  return vec3f(values.x * mapAt(${inletMapIndex(problem) + 2 * pair}, i, row), values.y, place);
}`;
  return LATERAL_MEAN + unroll(inletMapPairs(problem), define);
}

export const inlets: Source = (context) => {
  if (context.stage === undefined)
    return { code: 'fn inletsSource(q: State, i: i32, row: i32) -> State { return State(); }' };
  const add = (pair: number): string =>
    `let rate${pair} = granted(inletAt${pair}(i, row).x, q); s += vec4f(rate${pair}, min(rate${pair}, 0) * pointOf(q).yz, 0);`;
  const code = wgsl`
${inletsAt(context)}

fn granted(asked: f32, q: State) -> f32 { return max(asked, massOf(q) * (${float(-mostDrained(context.problem))} / clock.dt)); }

fn inletsSource(q: State, i: i32, row: i32) -> State {
  var s = vec4f();
  ${unroll(inletMapPairs(context.problem), add)}
  return s;
}`;
  return { code };
};

/** WGSL for the dh/dt of the nth inlet alone, in the cell (i, row) with the state q. It needs the code of `inlets`. */
export function inletRate({ problem }: ShaderContext, n: number): string {
  const inlet = `inletAt${inletsIn(problem)[n].map!}(i, row)`;
  return `select(0, granted(${inlet}.x, q), ${inlet}.z == ${n})`;
}

/** Defines `inletDye(i, row)`: the amount of dye and the depth that come in within the step. */
export const inletDye = (context: ShaderContext): string => wgsl`
${inletsAt(context)}

fn inletDye(i: i32, row: i32) -> vec2f {
  var sums = vec2f();
  ${unroll(inletMapPairs(context.problem), (pair) => `sums += clock.dt * max(inletAt${pair}(i, row).x, 0) * vec2f(inletAt${pair}(i, row).y, 1);`)}
  return sums;
}`;
