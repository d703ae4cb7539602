// A checkpoint for a case whose solid or dye was changed by hand. Every cell that the change spares keeps its bits.

import type { CaseSource } from '../../cases/built-in.js';
import { faintestFor } from '../../cpu/encoding.js';
import type { Chunks } from '../../io/numpy/npz.js';
import { withDyeOfLaterals, withDyeOfSides } from '../../model/boundaries/checks.js';
import { CARRIED, dyeOf, dyeRangeOf } from '../../model/dye.js';
import { weightsInRow } from '../../model/geometry/weights.js';
import { bedRow } from '../../model/grid.js';
import { widthOf } from '../../model/layers.js';
import { historyColumns } from '../../model/observing/history.js';
import { Pacer } from '../../model/pacer.js';
import { deviationCodec, rowCodec } from '../../model/precision/deviations.js';
import { equationOf, hasDye, type Problem } from '../../model/problem.js';
import { sampleBed } from '../../model/sampling.js';
import type { BedRows, DyeRange, ExactState, LayerName, RowSource } from '../../model/state.js';
import { showStatistic } from '../../model/statistics/gathering.js';
import type { Checkpoint } from '../checkpoint/reader.js';
import { writeCheckpoint } from '../checkpoint/writer.js';
import { exactStateRows, restartRows } from '../restart.js';
import { SET_STATE } from './changed-state.js';
import { changedStatistic } from './changed-statistics.js';
import { copyCells, uncoveredCells, type Uncovered } from './uncovered.js';

export interface HandChange {
  readonly source: CaseSource;
  /** The checkpoint's, but for its solid, its monitors and a dye that it may have gained. */
  readonly problem: Problem;
  /** The share of each cell that was painted with dye. */
  readonly paint?: Float32Array;
}

function gathered({ grid }: Problem, width: number, rows: RowSource): Float64Array {
  const length = grid.nx * width;
  const all = new Float64Array(grid.ny * length);
  for (let j = 0; j < grid.ny; j++) rows(j, all.subarray(j * length, (j + 1) * length));
  return all;
}

function withFlowIn(problem: Problem, state: ExactState, uncovered: Uncovered): ExactState {
  const fill = <T extends Float32Array | Float64Array>(values: T): T =>
    copyCells(values, values.length / (problem.grid.nx * problem.grid.ny), uncovered);
  if ('device' in state)
    return { ...state, device: { ...state.device, deviations: fill(state.device.deviations) } } as ExactState;
  const fields = Object.entries(state.fields).map(([name, values]) => [name, fill(values)] as const);
  return { ...state, fields: Object.fromEntries(fields) };
}

function withLayer(
  problem: Problem,
  bed: BedRows,
  state: ExactState,
  name: LayerName,
  values: Float64Array,
): ExactState {
  if (!('device' in state)) return { ...state, layers: { ...state.layers, [name]: values } };
  const { device } = state;
  const { nx, ny } = problem.grid;
  const codec = rowCodec({ ...device, problem, codec: deviationCodec(problem, device.reference) }, name);
  const [held, length] = [new Float32Array(nx * ny * codec.floats), values.length / ny];
  for (let j = 0; j < ny; j++)
    codec.encode(
      values.subarray(j * length, (j + 1) * length),
      bedRow(bed, j),
      held.subarray(j * nx * codec.floats, (j + 1) * nx * codec.floats),
    );
  return { ...state, device: { ...device, layers: { ...device.layers, [name]: held } } } as ExactState;
}

/** Paint needs two values to tell apart. */
const paintableRange = ({ low, high }: DyeRange): DyeRange => ({
  low,
  high: high > low ? high : low + Math.max(1, Math.abs(low)),
});

/** The end of the range that differs most from the dye under the paint, and so shows. */
function paintValue(dye: Float64Array, paint: Float32Array, { low, high }: DyeRange): number {
  const lean = dye.reduce((sum, value, cell) => sum + paint[cell] * (value - (low + high) / 2), 0);
  return lean > 0 ? low : high;
}

/** The dye as it is held, for the new weights. */
function carriedDye(
  checkpoint: Checkpoint,
  { problem, paint }: HandChange,
  { bed, rows, uncovered }: { bed: BedRows; rows: RowSource; uncovered: Uncovered },
): { carried: Float64Array; range: DyeRange } {
  const [{ nx, ny }, { length: width }] = [problem.grid, equationOf(problem).fields];
  const before =
    checkpoint.dyeRange ?? withDyeOfLaterals(problem, withDyeOfSides(problem, dyeRangeOf(problem, bed)));
  const range = paint ? paintableRange(before) : before;
  const held = restartRows(checkpoint.problem, bed, checkpoint).layers.dye;
  const carried = gathered(problem, CARRIED.width, held ?? (() => undefined));
  const shown = Float64Array.from({ length: nx * ny }, (_, cell) =>
    dyeOf(
      carried[CARRIED.width * cell + CARRIED.amount],
      carried[CARRIED.width * cell + CARRIED.mass],
      before,
    ),
  );
  const dye = copyCells(shown, 1, uncovered);
  const value = paint ? paintValue(dye, paint, range) : 0;
  const state = new Float64Array(nx * width);
  for (let j = 0; j < ny; j++) {
    const [old, weights] = [checkpoint.problem, problem].map((each) => weightsInRow(each, j));
    rows(j, state);
    for (let i = 0, cell = j * nx; i < nx; i++, cell++) {
      const share = paint?.[cell] ?? 0;
      if (held && share === 0 && weights[i] === old[i]) continue;
      const mass = weights[i] && weights[i] * state[i * width];
      carried[CARRIED.width * cell + CARRIED.amount] = mass * (dye[cell] + share * (value - dye[cell]));
      carried[CARRIED.width * cell + CARRIED.mass] = mass;
    }
  }
  return { carried, range };
}

/** The CPU flushes a dye to zero far under its size, which it took from a dye that may have been zero. */
function withFaintestDye(state: ExactState, { low, high }: DyeRange): ExactState {
  if (state.kind !== 'cpu' || !state.memo) return state;
  const dye = Math.max(-low, high) * faintestFor('device' in state ? 'single' : 'double', 1);
  const { faintest } = state.memo;
  return { ...state, memo: { ...state.memo, faintest: { ...faintest, dye: faintest.dye || dye } } };
}

/** An uncovered cell has no past, so its statistics start again. */
function withStatisticsRestarted(
  problem: Problem,
  state: ExactState,
  uncovered: Uncovered,
  now: { bed: BedRows; time: number; dyeRange?: DyeRange },
): ExactState {
  const sampled = { ...now, ...restartRows(problem, now.bed, { state }) };
  for (const statistic of uncovered.length > 0 ? (problem.statistics ?? []) : []) {
    const { name } = statistic;
    const held = gathered(problem, widthOf(problem, name), sampled.layers[name]!);
    const data = showStatistic(statistic, held, now.time);
    for (const [cell] of uncovered) data[cell] = NaN;
    const rows = changedStatistic(problem, statistic, held, sampled, { data, location: SET_STATE });
    state = withLayer(problem, now.bed, state, name, gathered(problem, widthOf(problem, name), rows));
  }
  return state;
}

/** A column that is new has NaN in the old rows. */
function historyFor(problem: Problem, { problem: old, records }: Checkpoint): number[][] {
  const places = historyColumns(problem).map((name) => historyColumns(old).indexOf(name));
  return records.history.map((row) => places.map((place) => row[place] ?? NaN));
}

export async function changedByHand(checkpoint: Checkpoint, change: HandChange): Promise<Chunks> {
  const { problem, source } = change;
  const { clock, retakes = { stepFactor: 1, count: 0 }, crossed = new Float64Array() } = checkpoint;
  const bed = await sampleBed(problem, new Pacer());
  const uncovered = uncoveredCells(checkpoint.problem, problem);
  let state = withFlowIn(problem, checkpoint.state, uncovered);
  let dyeRange: DyeRange | undefined;
  if (hasDye(problem)) {
    const rows = exactStateRows(problem, bed, state);
    const { carried, range } = carriedDye(checkpoint, change, { bed, rows, uncovered });
    state = withFaintestDye(withLayer(problem, bed, state, 'dye', carried), range);
    dyeRange = range;
  }
  const exact = withStatisticsRestarted(problem, state, uncovered, { bed, time: clock.time, dyeRange });
  const engine = {
    clock,
    retakes,
    dyeRange,
    bed,
    kernel: checkpoint.kernel ?? 'cpu',
    readExact: () => Promise.resolve(exact),
    totals: () => Promise.resolve({ crossed }),
  } as const;
  const { ledger, unperturbed } = checkpoint;
  return writeCheckpoint(
    { problem, engine, ledger, unperturbed, changedByHandAt: clock.time },
    { ...checkpoint.records, source, history: historyFor(problem, checkpoint) },
  );
}
