// Names the expression that is not finite, at the start of a run or when it stops.

import { rowEvaluator } from '../expressions/evaluate.js';
import { isSolidCell } from '../geometry/solid-cells.js';
import { bedRow, centreX, centreY, interior, paddedRow, withGhosts } from '../grid.js';
import { Pacer } from '../pacer.js';
import { bedAt, equationOf, type Problem } from '../problem.js';
import { cutCellAdvice, StateSampler } from '../sampling.js';
import { isGlobalFlux, SCHEMES } from '../schemes.js';
import { pointsOf } from '../sources/rows.js';
import type { UserProgram } from '../sources/user.js';
import type { Clock, StartingState } from '../state.js';
import { frictionLength } from '../stepping/step-speeds.js';
import { InputError, UnphysicalStateError, type Fault } from './errors.js';
import { blame, describeCell, faultError, findViolation } from './faults.js';
import { quote } from './wording.js';

/** Of the ghosts behind a `fixed` side, a scheme takes the sources of this many layers at most. */
const DEEPEST_SOURCE = 4;

const riskyIn = ({ userProgram }: Problem): UserProgram['written'] =>
  userProgram?.written.filter(({ canFail }) => canFail) ?? [];

/** It looks at every fluid cell, and at the `fixed` ghosts that the scheme takes a source from. */
export async function checkSources(
  problem: Problem,
  { bed, rows, clock }: StartingState,
  pacer: Pacer,
): Promise<void> {
  const risky = riskyIn(problem);
  if (risky.length === 0) return;
  const { grid, scheme, userProgram } = problem;
  const depth = isGlobalFlux(scheme) ? Math.min(SCHEMES[scheme].ghosts, DEEPEST_SOURCE) : 0;
  const { length: width } = equationOf(problem).fields;
  const [sampler, padded] = [new StateSampler(problem, bed), paddedRow(grid.nx, width)];
  const q = withGhosts(padded, width, depth);
  const evaluate = rowEvaluator(
    userProgram!.nodes,
    risky.map(({ id }) => id),
    grid.nx + 2 * depth,
  );
  for (let j = -depth; j < grid.ny + depth; j++) {
    const isInside = j >= 0 && j < grid.ny;
    sampler.fixedGhosts(j, padded.fill(NaN));
    if (isInside) rows(j, interior(padded, width));
    const results = evaluate(
      pointsOf(problem, { j, first: -depth, t: clock.time }, q, bedRow(bed, j, depth)),
    );
    risky.forEach(({ text, location, actsAfterStep }, k) => {
      const counts = (n: number): boolean =>
        (isInside && n >= depth && n < grid.nx + depth) || (!actsAfterStep && !Number.isNaN(q[n * width]));
      const n = results[k].findIndex(
        (value, at) => !Number.isFinite(value) && counts(at) && !isSolidCell(problem, at - depth, j),
      );
      if (n >= 0)
        throw new InputError(
          `${quote(text)} is ${results[k][n]} ${describeCell(grid, n - depth, j)}${cutCellAdvice(problem, n - depth, j)}`,
          location,
        );
    });
    if (pacer.due) await pacer.pause();
  }
}

/** A cell whose state is sound has stopped the run for a source that is not. */
function blameSource(
  problem: Problem,
  { time }: Clock,
  [i, j]: readonly number[],
  q: Float64Array,
): Pick<Fault, 'field' | 'value'> | undefined {
  const risky = riskyIn(problem);
  if (risky.length === 0 || findViolation(problem, q)) return undefined;
  const points = pointsOf(problem, { j, first: i, t: time }, q, Float64Array.of(bedAt(problem, i, j)));
  const values = [false, true].flatMap((inF32) =>
    rowEvaluator(
      problem.userProgram!.nodes,
      risky.map(({ id }) => id),
      1,
      inF32,
    )(points).map(([value]) => value),
  );
  const n = values.findIndex((value) => !Number.isFinite(value));
  if (n < 0 && frictionLength(problem) > 0) return undefined;
  return { field: risky[Math.max(n, 0) % risky.length].location.key!, value: values[n] ?? NaN };
}

/** The report for the state `q` of `cell`, at which the step that ends at `clock` has failed. */
export function unphysicalState(
  problem: Problem,
  clock: Clock,
  cell: [number, number],
  q: Float64Array,
): UnphysicalStateError {
  const { field, value } = blameSource(problem, clock, cell, q) ?? blame(problem, q);
  const position: [number, number] = [centreX(problem.grid, cell[0]), centreY(problem.grid, cell[1])];
  return faultError(problem, { step: clock.steps, time: clock.time, cell, position, field, value });
}
