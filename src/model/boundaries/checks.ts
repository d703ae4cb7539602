// Goes over the values of the sides, for those that no state can have and for the range of the dye.

import { intervalEvaluator } from '../expressions/intervals.js';
import { isSolidCell } from '../geometry/solid-cells.js';
import { lateralsOf } from '../laterals/lateral.js';
import { InputError } from '../messages/errors.js';
import { formatNumber, quote } from '../messages/wording.js';
import { ghostDepth, recordOf, type Problem } from '../problem.js';
import type { DyeRange } from '../state.js';
import { extentOf } from './feed.js';
import { SIDES, type Side } from './kinds.js';
import { cellOnSide, cellsAlongSide, pointOnSide, sidesWith, sideValuesAt, valueOnSide } from './values.js';

/** Whether all the ghosts at a place are solid, so that the side's values do not count there. */
function isCovered(problem: Problem, side: Side, place: number): boolean {
  for (let layer = 1; layer <= ghostDepth(problem); layer++)
    if (!isSolidCell(problem, ...cellOnSide(problem.grid, side, place, layer))) return false;
  return true;
}

/** By more than rounding. */
const isOutside = (value: number, { low, high }: DyeRange): boolean =>
  Math.max(low - value, value - high) > 1e-9 * Math.max(-low, high);

/** Throws for a value that no state can have. After the start, only those that vary in time need a look. */
export function checkSideValues(problem: Problem, time: number, isStart: boolean, dyeRange?: DyeRange): void {
  const { grid, sideFormulas } = problem;
  for (const side of SIDES) {
    const formulas = sideFormulas?.[side] ?? {};
    if (!Object.values(formulas).some((formula) => isStart || formula!.term.uses.has('t'))) continue;
    const { positive = [] } = recordOf(problem, side);
    const flawOf = (name: string, value: number): string | undefined => {
      if (!Number.isFinite(value)) return '';
      if (positive.includes(name) && value <= 0) return ', but must be positive';
      const isBeyond = name === 'dye' && dyeRange && isOutside(value, dyeRange);
      return isBeyond ? ', which it does not reach by end_time; set a later end_time' : undefined;
    };
    for (let place = 0; place < cellsAlongSide(grid, side); place++) {
      const values = sideValuesAt(problem, side, place, time);
      if (values.where === 0) continue;
      // No mass comes in behind a solid, but the dye is multiplied by that 0, and so must be finite.
      const names = isCovered(problem, side, place)
        ? ['dye'].filter((name) => !Number.isFinite(values[name] ?? 0))
        : Object.keys(values);
      for (const name of names) {
        const value = values[name] ?? NaN;
        const flaw = flawOf(name, value);
        if (flaw === undefined) continue;
        const [x, y, t] = [...pointOnSide(grid, side, place), time].map((part) => formatNumber(part));
        const { text, location } = formulas[name]!;
        throw new InputError(
          `${quote(text)} is ${formatNumber(value)} at x = ${x}, y = ${y}, t = ${t}${flaw}`,
          location,
        );
      }
    }
  }
}

/** `range`, widened to hold all dye that the sides let in: at any time, or else up to the end of the run. */
export function withDyeOfSides(problem: Problem, range: DyeRange): DyeRange {
  const { grid, endTime, userProgram, sideFormulas } = problem;
  let { low, high } = range;
  for (const side of sidesWith(problem, 'dye')) {
    const { dye, where } = sideFormulas![side]!;
    const boundsIn = intervalEvaluator(userProgram!.nodes, userProgram!.sides[side]!.dye!.id);
    for (let place = 0; place < cellsAlongSide(grid, side); place++) {
      if (isCovered(problem, side, place)) continue;
      if (where && !where.term.uses.has('t') && valueOnSide(grid, side, where, place, 0) === 0) continue;
      const [x, y] = pointOnSide(grid, side, place);
      const first = valueOnSide(grid, side, dye!, place, 0);
      const bounds = dye!.term.uses.has('t')
        ? [Infinity, endTime]
            .map((end) => boundsIn({ x: [x, x], y: [y, y], t: [0, end] }))
            .find((found) => found.every(Number.isFinite))
        : [first, first];
      if (!bounds)
        throw new InputError(
          'no bound was found for this dye; give it one with min() and max()',
          dye!.location,
        );
      [low, high] = [Math.min(low, bounds[0], first), Math.max(high, bounds[1], first)];
    }
  }
  return { low, high };
}

/** The same for the dye of the rain and the inlets. */
export function withDyeOfLaterals(problem: Problem, range: DyeRange): DyeRange {
  const bounds = lateralsOf(problem).flatMap(({ kind, rate, dye }) => {
    if (!dye) return kind === 'infiltration' || extentOf(rate, problem.endTime).high < 0 ? [] : [0];
    const ever = dye.bounds?.(0, Infinity);
    if (ever?.every(Number.isFinite)) return ever;
    const { low, high } = extentOf(dye, problem.endTime);
    return [low, high];
  });
  return { low: Math.min(range.low, ...bounds), high: Math.max(range.high, ...bounds) };
}
