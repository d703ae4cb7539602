// The state that `setState` asks for, whole and in f64, so that all of it is checked before any is written.

import { scatter } from '../../model/block.js';
import { CARRIED, dyeOf } from '../../model/dye.js';
import { weightsInRow } from '../../model/geometry/weights.js';
import { widthOf } from '../../model/layers.js';
import { Pacer } from '../../model/pacer.js';
import {
  equationOf,
  layersOf,
  physicsOf,
  statisticsOf,
  type Field,
  type Problem,
  type StateFields,
} from '../../model/problem.js';
import { rowsOf, scalarRows, StateSampler } from '../../model/sampling.js';
import type { DyeRange, LayerName, Layers, RowSource, WholeFields } from '../../model/state.js';
import type { Backend } from '../backend.js';
import { partsOf, readFields, readLayers, type Fields } from '../measuring/fields.js';
import { changedStatistic } from './changed-statistics.js';

export const SET_STATE = { key: 'setState' } as const;

export interface ChangedState extends WholeFields {
  /** The conserved fields as they were. Without it only layers have changed. */
  readonly before?: Fields;
  /** Only if the dye no longer fits the backend's. */
  readonly widerDyeRange?: DyeRange;
}

async function gather(problem: Problem, names: readonly string[], rows: RowSource): Promise<Fields> {
  const { nx, ny } = problem.grid;
  const arrays = names.map(() => new Float64Array(nx * ny));
  const [row, pacer] = [new Float64Array(nx * names.length), new Pacer()];
  for (let j = 0; j < ny; j++) {
    rows(j, row);
    scatter(row, arrays, j * nx);
    if (pacer.due) await pacer.pause();
  }
  return Object.fromEntries(names.map((name, k) => [name, arrays[k]]));
}

/** A field that is not named keeps its primitive variable. */
async function changedFields(
  problem: Problem,
  { bed, clock }: Backend,
  before: Fields,
  given: StateFields,
): Promise<Fields> {
  const { fields, primitives, surface = '' } = equationOf(problem);
  const physics = physicsOf(problem);
  const oldRows = rowsOf(Object.values(before), problem.grid.nx);
  const [old, rebuilt] = [0, 1].map(() => new Float64Array(problem.grid.nx * fields.length));
  const oldPrimitives: RowSource = (j, out) => {
    oldRows(j, old);
    physics.primitives(old, out);
  };
  const isKept = fields.map(
    (name, k) => !(given[name] ?? given[primitives[k]] ?? (k === 0 && given[surface])),
  );
  const kept = Object.entries(isKept.includes(true) ? await gather(problem, primitives, oldPrimitives) : {})
    .filter((_, k) => isKept[k])
    .map(([name, data]): [string, Field] => [name, { data, location: SET_STATE }]);
  const sampler = new StateSampler(problem, bed, { ...Object.fromEntries(kept), ...given }, clock.time);
  const isConserved = fields.map((name) => name in given);
  return gather(problem, fields, (j, out) => {
    sampler.row(j, out);
    // The way through the primitives rounds, and slows thin water. So what it would give for no change means no change.
    oldPrimitives(j, rebuilt);
    for (let at = 0; at < old.length; at++) if (isConserved[at % fields.length]) rebuilt[at] = old[at];
    physics.conserve(rebuilt, isConserved);
    for (let at = 0; at < old.length; at++)
      if (isKept[at % fields.length] && out[at] === rebuilt[at]) out[at] = old[at];
  });
}

function widened(range: DyeRange, dye: Float64Array): DyeRange | undefined {
  const low = dye.reduce((a, b) => Math.min(a, b), range.low);
  const high = dye.reduce((a, b) => Math.max(a, b), range.high);
  return low < range.low || high > range.high ? { low, high } : undefined;
}

export async function changedState(
  problem: Problem,
  engine: Backend,
  changes: StateFields,
): Promise<ChangedState> {
  const read = async (): Promise<[Fields, Layers<Float64Array>]> => [
    await readFields(problem, engine, []),
    await readLayers(problem, engine, layersOf(problem)),
  ];
  const [before, layers] = await (engine.holding?.(partsOf(layersOf(problem)), read) ?? read());
  const sample = async (name: LayerName): Promise<Float64Array | undefined> =>
    changes[name] &&
    (await gather(problem, [name], scalarRows(problem, engine.bed, changes[name], engine.clock.time)))[name];

  const changesFlow = Object.keys(changes).some((name) => !Object.hasOwn(layers, name));
  const fields = changesFlow ? await changedFields(problem, engine, before, changes) : before;
  const [[oldMass], [mass]] = [Object.values(before), Object.values(fields)];
  const dye = await sample('dye');
  const widerDyeRange = dye && widened(engine.dyeRange!, dye);
  const { nx } = problem.grid;
  let weights: Float64Array;
  for (let cell = 0, carried = layers.dye; carried && cell < mass.length; cell++) {
    if (cell % nx === 0) weights = weightsInRow(problem, cell / nx);
    const at = CARRIED.width * cell;
    const shown = dyeOf(carried[at + CARRIED.amount], carried[at + CARRIED.mass], engine.dyeRange!);
    const wanted = dye?.[cell] ?? shown;
    // A cell that stays as it is also keeps the dye that the range hides.
    if (wanted === shown && mass[cell] === oldMass[cell] && !widerDyeRange) continue;
    const weighted = weights![cell % nx] * mass[cell];
    carried[at + CARRIED.amount] = weighted * wanted;
    carried[at + CARRIED.mass] = weighted;
  }
  const state = {
    bed: engine.bed,
    time: engine.clock.time,
    rows: rowsOf(Object.values(fields), nx),
    layers: { dye: layers.dye && rowsOf([layers.dye], CARRIED.width * nx) },
    dyeRange: widerDyeRange ?? engine.dyeRange,
  };
  for (const statistic of statisticsOf(problem)) {
    const { name } = statistic;
    const rows = changedStatistic(problem, statistic, layers[name]!, state, changes[name]);
    const length = nx * widthOf(problem, name);
    for (let j = 0; j < problem.grid.ny; j++) rows(j, layers[name]!.subarray(j * length, (j + 1) * length));
  }
  return { fields, layers, before: changesFlow ? before : undefined, widerDyeRange };
}
