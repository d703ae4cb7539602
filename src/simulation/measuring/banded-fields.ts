// Reads any field from a backend, a band of rows at a time.

import { fillSolid } from '../../model/geometry/solid-cells.js';
import { bandsOf, type BandedFields } from '../../model/observing/saved-fields.js';
import { equationOf, layersOf } from '../../model/problem.js';
import type { RowSpan } from '../../model/state.js';
import type { Solver } from '../solver.js';
import { readFields } from './fields.js';
import { readBlock } from './monitors.js';

type ValuesOf = (name: string) => Float64Array;

async function readDerived(solver: Solver, band: RowSpan, names: readonly string[]): Promise<ValuesOf> {
  const { grid, formulaFields } = solver.problem;
  const formulas = new Map(names.map((name) => [name, formulaFields!.read(name).formula]));
  const inputs = new Set([...formulas.values()].flatMap(({ fields }) => fields));
  const { evaluator } = await readBlock(solver, band, [...inputs]);
  return (name) => {
    const valueIn = evaluator(formulas.get(name)!);
    const values = new Float64Array((band.end - band.first) * grid.nx);
    for (let j = band.first, cell = 0; j < band.end; j++)
      for (let i = 0; i < grid.nx; i++) values[cell++] = valueIn(i, j);
    return values;
  };
}

async function readBand(solver: Solver, band: RowSpan, names: readonly string[]): Promise<ValuesOf> {
  const { problem, engine } = solver;
  const { nx } = problem.grid;
  const layers = layersOf(problem).filter((layer) => names.includes(layer));
  const stored = [...equationOf(problem).fields, ...layers];
  let valuesOf: ValuesOf;
  if (names.every((name) => stored.includes(name))) {
    const fields = await readFields(problem, engine, layers, [band]);
    valuesOf = (name) => fields[name];
  } else valuesOf = await readDerived(solver, band, names);
  return (name) => {
    const values = valuesOf(name);
    for (let j = band.first, at = 0; j < band.end; j++, at += nx)
      fillSolid(problem, j, values.subarray(at, at + nx), NaN);
    return values;
  };
}

export function bandedFields(solver: Solver): BandedFields {
  const { problem, time, steps } = solver;
  return {
    time,
    steps,
    bands: bandsOf(problem.grid),
    read: (band, names) => solver.exclusively(() => readBand(solver, band, names)),
  };
}
