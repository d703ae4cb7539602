// Reads a backend's state as one array per field.

import { scatter } from '../../model/block.js';
import { CARRIED, showDye } from '../../model/dye.js';
import { widthOf } from '../../model/layers.js';
import { Pacer } from '../../model/pacer.js';
import { equationOf, layersOf, statisticNamed, type Problem } from '../../model/problem.js';
import type { LayerName, Layers, RowSpan, RowVisitor, StatePart } from '../../model/state.js';
import { showStatistic } from '../../model/statistics/gathering.js';
import type { Backend } from '../backend.js';

export type Fields = Record<string, Float64Array>;

/** As a backend's `read`, but with the dye or a statistic itself in place of what is held of it. */
export function readShown(
  problem: Problem,
  backend: Backend,
  visit: RowVisitor,
  pacer: Pacer,
  part: StatePart,
): Promise<void> {
  if (!part.layer) return backend.read(visit, pacer, part);
  const statistic = statisticNamed(problem, part.layer);
  const shown = (row: Float64Array): Float64Array =>
    statistic
      ? showStatistic(statistic, row, backend.clock.time)
      : showDye(row, backend.dyeRange!, new Float64Array(row.length / CARRIED.width));
  return backend.read((j, row) => visit(j, shown(row)), pacer, part);
}

/** With all the numbers that are held of each cell. */
export async function readLayers(
  problem: Problem,
  backend: Backend,
  names: readonly LayerName[],
): Promise<Layers<Float64Array>> {
  const { nx, ny } = problem.grid;
  const layers: Layers<Float64Array> = {};
  for (const layer of names) {
    const values = (layers[layer] = new Float64Array(nx * ny * widthOf(problem, layer)));
    await backend.read((j, row) => values.set(row, j * row.length), new Pacer(), { layer });
  }
  return layers;
}

/** What `readFields` reads. */
export function partsOf(
  layers: readonly LayerName[],
  spans: readonly Partial<RowSpan>[] = [{}],
): StatePart[] {
  return [undefined, ...layers].flatMap((layer) => spans.map((span) => ({ ...span, layer })));
}

/** The conserved fields and `layers`. Each array has the rows of `spans` one after another. */
export async function readFields(
  problem: Problem,
  backend: Backend,
  layers: readonly LayerName[] = layersOf(problem),
  spans: readonly RowSpan[] = [{ first: 0, end: problem.grid.ny }],
): Promise<Fields> {
  const { nx } = problem.grid;
  const cells = nx * spans.reduce((rows, { first, end }) => rows + end - first, 0);
  const fields: Fields = {};
  const pacer = new Pacer();
  for (const layer of [undefined, ...layers]) {
    const names = layer ? [layer] : equationOf(problem).fields;
    const arrays = names.map((name) => (fields[name] = new Float64Array(cells)));
    let start = 0;
    const take = (_: number, row: Float64Array): void => {
      scatter(row, arrays, start);
      start += nx;
    };
    for (const span of spans) await readShown(problem, backend, take, pacer, { ...span, layer });
  }
  return fields;
}
