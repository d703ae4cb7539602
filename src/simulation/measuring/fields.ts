// Reads a backend's state as one array per field.

import { CARRIED, showDye } from '../../model/dye.js';
import { Pacer } from '../../model/pacer.js';
import { equationOf, layersOf, type Problem } from '../../model/problem.js';
import type { LayerName, RowSpan, RowVisitor, StatePart } from '../../model/state.js';
import type { Backend } from '../backend.js';

export type Fields = Record<string, Float64Array>;

/** As a backend's `read`, but with the dye itself in place of what is held of it. */
export function readShown(backend: Backend, visit: RowVisitor, pacer: Pacer, part: StatePart): Promise<void> {
  if (part.layer !== 'dye') return backend.read(visit, pacer, part);
  const show: RowVisitor = (j, row) =>
    visit(j, showDye(row, backend.dyeRange!, new Float64Array(row.length / CARRIED.width)));
  return backend.read(show, pacer, part);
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
      arrays.forEach((array, k) => {
        for (let i = 0; i < nx; i++) array[start + i] = row[i * names.length + k];
      });
      start += nx;
    };
    for (const span of spans) await readShown(backend, take, pacer, { ...span, layer });
  }
  return fields;
}
