import { cellArea } from '../model/grid.js';
import type { Pacer } from '../model/pacer.js';
import { equationOf, type Problem } from '../model/problem.js';
import { exactRows } from '../model/sampling.js';
import type { Backend } from './backend.js';

/** Integrals over the domain. */
export interface Diagnostics {
  readonly time: number;
  readonly steps: number;
  /** Of each conserved field, by name. */
  readonly integrals: Record<string, number>;
  /** Of ½ρu² and ½ρv², with h for ρ in shallow water and 1 in acoustics. */
  readonly kineticX: number;
  readonly kineticY: number;
}

/** L1 = Σ|e|ΔxΔy and L2 = √(Σe²ΔxΔy), neither divided by the area. */
export interface ErrorNorms {
  l1: number;
  l2: number;
  linf: number;
}

export async function measureIntegrals(problem: Problem, backend: Backend): Promise<Diagnostics> {
  const area = cellArea(problem.grid);
  const { fields, kinetic } = await backend.totals();
  const integrals = Object.fromEntries(equationOf(problem).fields.map((name, k) => [name, fields[k] * area]));
  return { ...backend.clock, integrals, kineticX: kinetic[0] * area, kineticY: kinetic[1] * area };
}

export async function measureErrors(
  problem: Problem,
  backend: Backend,
  pacer: Pacer,
): Promise<Record<string, ErrorNorms>> {
  const { fields } = equationOf(problem);
  const readExact = exactRows(problem, backend.bed, backend.clock.time);
  const exact = new Float64Array(problem.grid.nx * fields.length);
  const sums = fields.map(() => ({ absolute: 0, squared: 0, largest: 0 }));
  await backend.read((j, row) => {
    readExact(j, exact);
    for (let at = 0; at < row.length; at++) {
      const error = Math.abs(row[at] - exact[at]);
      const sum = sums[at % fields.length];
      sum.absolute += error;
      sum.squared += error * error;
      sum.largest = Math.max(sum.largest, error);
    }
  }, pacer);
  const area = cellArea(problem.grid);
  const norms = sums.map(({ absolute, squared, largest }) => ({
    l1: absolute * area,
    l2: Math.sqrt(squared * area),
    linf: largest,
  }));
  return Object.fromEntries(fields.map((name, k) => [name, norms[k]]));
}

export function historyColumns(problem: Problem): string[] {
  return ['time', 'step', ...equationOf(problem).fields, 'kinetic_x', 'kinetic_y'];
}

export function historyRow({ time, steps, integrals, kineticX, kineticY }: Diagnostics): number[] {
  return [time, steps, ...Object.values(integrals), kineticX, kineticY];
}
