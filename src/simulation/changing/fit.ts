// Whether a backend that was set up for one state can hold another.

import { LARGEST_STATE } from '../../../shaders/schemes/advance.js';
import { fillSolid } from '../../model/geometry/solid-cells.js';
import { bedRow } from '../../model/grid.js';
import { InputError } from '../../model/messages/errors.js';
import { describeCell, findViolation } from '../../model/messages/faults.js';
import { formatNumber } from '../../model/messages/wording.js';
import { Pacer } from '../../model/pacer.js';
import { deviationCodec } from '../../model/precision/deviations.js';
import { floatsPerCell, LANES, narrow, widen, type Precision } from '../../model/precision/precision.js';
import { fieldScales } from '../../model/precision/reference.js';
import { timeStepAt, type Problem } from '../../model/problem.js';
import { fastestWave, rowsOf } from '../../model/sampling.js';
import type { Reference, StartingState } from '../../model/state.js';
import type { Chosen } from '../backend.js';
import { doubtAbout } from '../precision/choice.js';
import { surveyStart, type Survey } from '../precision/survey.js';
import { SET_STATE, type ChangedState } from './changed-state.js';

/** By these factors the scales of the fields, and the wave speed that set the GPU's tick, may differ from the set-up's. */
const MOST_DRIFT = { scale: 2, speed: 64 };
/** The GPU's clock ends at about twice this many steps, and an f64 has few digits of a step left there. */
const MOST_STEPS_ON_THE_CLOCK = 2 ** 38;
/** A change under this share of a value is the round-off of f64. */
const ROUND_OFF = 2 ** -46;
/** The share of a change that rounding may take without a note. */
const MOST_LOSS = 0.01;

export interface Fit {
  /** The backend must be set up again. */
  readonly needsSetUp: boolean;
  /** Why its precision may not be enough, as a clause to follow "since". */
  readonly doubt?: string;
}

function checkClock(problem: Problem, { rows, clock }: StartingState): void {
  const step = timeStepAt(problem, fastestWave(problem, rows));
  if (clock.time <= MOST_STEPS_ON_THE_CLOCK * step) return;
  throw new InputError(
    `this state needs time steps of ${formatNumber(step, 2)}, which the clock cannot count at t = ${formatNumber(clock.time)}; start a new simulation from it`,
    SET_STATE,
  );
}

function checkDye(carried: Float64Array = new Float64Array(), precision: Precision): void {
  let largest = 0;
  for (let at = 0; at < carried.length; at += 2) largest = Math.max(largest, Math.abs(carried[at]));
  if (largest === 0 || (largest < LARGEST_STATE && largest > 1 / LARGEST_STATE)) return;
  throw new InputError(
    `the dye times the mass is about ${largest.toExponential(0)}, which ${precision} precision cannot hold; scale the dye`,
    SET_STATE,
  );
}

/** Deviations from the old reference state would lose digits that those from the new one keep. */
function hasDrifted(problem: Problem, old: Survey, now: Survey): boolean {
  const differs = (a: number, b: number, factor: number): boolean => a > factor * b || b > factor * a;
  const originOf = ({ reference: { rest, bed } }: Survey, k: number): number => rest[k] + (k === 0 ? bed : 0);
  const oldScales = fieldScales(problem, old.reference);
  return (
    differs(old.maxSpeed, now.maxSpeed, MOST_DRIFT.speed) ||
    fieldScales(problem, now.reference).some(
      (scale, k) =>
        differs(scale, oldScales[k], MOST_DRIFT.scale) ||
        Math.abs(originOf(now, k) - originOf(old, k)) > now.signal * scale,
    )
  );
}

/** Rounds the state as the backend will, and refuses it if that is unphysical. Gives the share of the change that is lost. */
function lossByRounding(
  problem: Problem,
  { rows, bed }: StartingState,
  before: readonly Float64Array[],
  reference: Reference,
  precision: Precision,
): number {
  const { nx, ny } = problem.grid;
  const [codec, scales] = [deviationCodec(problem, reference), fieldScales(problem, reference)];
  const [old, wanted, held] = [0, 1, 2].map(() => new Float64Array(nx * scales.length));
  const [lanes, cells] = [new Float64Array(nx * LANES), new Float32Array(nx * floatsPerCell(precision))];
  const oldRows = rowsOf(before, nx);
  let [change, loss] = [0, 0];
  for (let j = 0; j < ny; j++) {
    const heights = bedRow(bed, j);
    oldRows(j, old);
    rows(j, wanted);
    codec.encode(wanted, heights, lanes);
    narrow(lanes, precision, cells);
    codec.decode(widen(cells, precision), heights, held);
    const violation = findViolation(problem, held);
    if (violation) {
      throw new InputError(
        `${precision} precision cannot hold this state: ${violation.field} becomes ${formatNumber(violation.value)} ` +
          `${describeCell(problem.grid, violation.point, j)}; create the simulation with the precision "double"`,
        SET_STATE,
      );
    }
    for (const row of [old, wanted]) fillSolid(problem, j, row, 0);
    for (let at = 0; at < old.length; at++) {
      const [scale, difference] = [scales[at % scales.length], Math.abs(wanted[at] - old[at])];
      if (difference <= ROUND_OFF * Math.abs(old[at])) continue;
      change = Math.max(change, difference / scale);
      loss = Math.max(loss, Math.abs(held[at] - wanted[at]) / scale);
    }
  }
  return change > 0 ? loss / change : 0;
}

/** Throws for a state that the backend could not hold even if it were set up again. */
export async function judgeFit(
  problem: Problem,
  { engine, survey: old }: Chosen,
  { before, layers, widerDyeRange }: ChangedState,
  start: StartingState,
): Promise<Fit> {
  const { precision } = engine;
  if (before) checkClock(problem, start);
  if (precision !== 'double') checkDye(layers.dye, precision);
  if (precision === 'double' || !before) return { needsSetUp: widerDyeRange !== undefined };
  const survey = await surveyStart(problem, start, new Pacer());
  const needsSetUp = widerDyeRange !== undefined || hasDrifted(problem, old!, survey);
  const { reference } = needsSetUp ? survey : old!;
  const loss = lossByRounding(problem, start, Object.values(before), reference, precision);
  const doubt =
    loss > MOST_LOSS
      ? `rounding alters the change by ${formatNumber(100 * loss, 2)}%`
      : await doubtAbout(problem, precision, start, survey, new Pacer());
  return { needsSetUp, doubt };
}
