// A case's [source] and forces. They are f32 in `extended` too.

import { accelerationVaries, dries } from '../../src/model/problem.js';
import { MOST_DRAINED } from '../../src/model/sources/user.js';
import type { ShaderContext } from '../prelude.js';
import type { Source } from '../terms/term.js';
import { float } from '../wgsl.js';
import { formulaFunction } from './formulas.js';

export const user: Source = (context) => {
  const { source } = context.problem.userProgram!;
  const lanes = [0, 1, 2, 3].map((k) => source[k]);
  const mayDrain = dries(context.problem) && source[0] !== undefined && context.stage !== undefined;
  const asState = ([mass, ...others]: string[]): string => {
    const bounded = mayDrain ? `max(${mass}, conserved(q).x * (${float(-MOST_DRAINED)} / clock.dt))` : mass;
    const vector = `vec4f(${bounded}, ${others.join(', ')})`;
    return context.precision === 'extended' ? `Pair4(${vector}, vec4f())` : vector;
  };
  return { code: formulaFunction(context, { name: 'userSource', type: 'State' }, lanes, asState) };
};

/** Defines `userAcceleration(q, i, row)`, for a gas whose acceleration varies. */
export function userAcceleration(context: ShaderContext): string {
  if (!accelerationVaries(context.problem)) return '';
  const { acceleration } = context.problem.userProgram!;
  return formulaFunction(
    context,
    { name: 'userAcceleration', type: 'vec2f' },
    acceleration,
    (values) => `vec2f(${values.join(', ')})`,
  );
}
