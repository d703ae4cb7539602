import { equationOf, type Problem } from '../../src/model/problem.js';

export const GHOSTS_PER_CALL = 32;

export type LinePlanes = Readonly<
  Record<'state' | 'bed' | 'start' | 'isWet' | 'manning' | 'values' | 'count', number>
>;

/** For a line of ghosts that follow a rule: the cells that become them, their bed, the side's cells at t = 0, and its values. */
export function linePlanes(problem: Problem): LinePlanes {
  const { fields, sides = {} } = equationOf(problem);
  const { length: width } = fields;
  const values = 2 * width + 3;
  const most = Math.max(0, ...Object.values(sides).map((record) => record.values.length));
  return {
    state: 0,
    bed: width,
    start: width + 1,
    isWet: values - 2,
    manning: values - 1,
    values,
    count: values + most,
  };
}
