// What becomes of a statistic when the state jumps, or when `setState` gives it a value.

import { centreX, centreY, GHOSTS } from '../../model/grid.js';
import { InputError } from '../../model/messages/errors.js';
import { describeCell } from '../../model/messages/faults.js';
import type { Field, Problem } from '../../model/problem.js';
import type { RowSource } from '../../model/state.js';
import { FRESH, gatherRow, showStatistic } from '../../model/statistics/gathering.js';
import { samplesOf, type Sampled } from '../../model/statistics/samples.js';
import {
  HELD,
  heldNumbers,
  holds,
  NOT_YET,
  timingOf,
  type Statistic,
} from '../../model/statistics/statistic.js';

/** NaN is no value. A mean cannot start again, since all its cells count the same time, and so stays without one. */
function heldFor({ kind, start }: Statistic, given: number, sample: number): number {
  if (!Number.isNaN(given)) return kind === 'first' ? Math.max(given - start, 0) : given;
  return { greatest: sample, least: sample, mean: NaN, first: NOT_YET, duration: 0 }[kind];
}

/** The rows of a statistic that held `held`, once it has taken in the new state. `given` replaces what it has gathered. */
export function changedStatistic(
  problem: Problem,
  statistic: Statistic,
  held: Float64Array,
  state: Sampled,
  given?: Field,
): RowSource {
  const { grid } = problem;
  const { time, bed } = state;
  const samplesIn = samplesOf(problem, statistic, state);
  const hasStarted = time >= statistic.start;
  const replace = ({ data, location }: Field, j: number, row: Float64Array, samples: Float64Array): void =>
    showStatistic(statistic, row, time).forEach((shown, i) => {
      const value =
        typeof data === 'function'
          ? data(centreX(grid, i), centreY(grid, j), bed[j + GHOSTS][i + GHOSTS], time)
          : data[j * grid.nx + i];
      if (!Number.isFinite(value) && !Number.isNaN(value))
        throw new InputError(`the value is ${value} ${describeCell(grid, i, j)}`, location);
      if (Object.is(value, shown)) return;
      row[i * heldNumbers(statistic)] = heldFor(statistic, value, samples[i]);
      if (holds(statistic, 'remainder')) row[i * heldNumbers(statistic) + HELD.remainder] = 0;
    });
  return (j, row) => {
    const samples = samplesIn(j);
    row.set(held.subarray(j * row.length, (j + 1) * row.length));
    if (given) replace(given, j, row, samples);
    gatherRow(statistic, row, samples, hasStarted ? timingOf(statistic, time, time) : FRESH);
  };
}
