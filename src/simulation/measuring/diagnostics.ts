import { dyeTotalName } from '../../model/dye.js';
import { unitVolume } from '../../model/geometry/weights.js';
import { weightsIfAny } from '../../model/observing/fluid.js';
import type { Pacer } from '../../model/pacer.js';
import { equationOf, hasDye, type Problem } from '../../model/problem.js';
import { exactRows, scalarRows } from '../../model/sampling.js';
import type { Clock, RowSource, RowVisitor, Totals } from '../../model/state.js';
import type { Backend } from '../backend.js';
import { readShown } from './fields.js';
import type { WaterBudget } from './water-budget.js';

/** Integrals over the fluid. In an axisymmetric case they go around the axis too. */
export interface Diagnostics {
  readonly time: number;
  readonly steps: number;
  /** Of each conserved field by name, and where there is a dye of `rhodye` or `hdye`. */
  readonly integrals: Record<string, number>;
  /** Of ½ρu² and ½ρv², with h for ρ in shallow water and 1 in acoustics. */
  readonly kineticX: number;
  readonly kineticY: number;
  /** The case's [monitor], by name. */
  readonly monitors: Record<string, number>;
  /** For shallow water. */
  readonly waterBudget?: WaterBudget;
}

/** L1 = Σ|e|ΔxΔy and L2 = √(Σe²ΔxΔy), neither divided by the area. With a solid or axisymmetry, a cell's volume takes the place of ΔxΔy. */
export interface ErrorNorms {
  l1: number;
  l2: number;
  linf: number;
}

export function integralsOf(
  problem: Problem,
  clock: Clock,
  { fields, kinetic, dye }: Totals,
): Omit<Diagnostics, 'monitors'> {
  const volume = unitVolume(problem);
  const integrals = Object.fromEntries(
    equationOf(problem).fields.map((name, k) => [name, fields[k] * volume]),
  );
  if (dye) integrals[dyeTotalName(problem)] = dye.amount * volume;
  return { ...clock, integrals, kineticX: kinetic[0] * volume, kineticY: kinetic[1] * volume };
}

/** Of each of the fields that a row interleaves. */
async function normsOf(
  problem: Problem,
  width: number,
  readExact: RowSource,
  read: (visit: RowVisitor) => Promise<void>,
): Promise<ErrorNorms[]> {
  const exact = new Float64Array(problem.grid.nx * width);
  const sums = Array.from({ length: width }, () => ({ absolute: 0, squared: 0, largest: 0 }));
  await read((j, row) => {
    readExact(j, exact);
    const weights = weightsIfAny(problem, j);
    for (let at = 0; at < row.length; at++) {
      const weight = weights ? weights[Math.floor(at / width)] : 1;
      if (weight === 0) continue;
      const error = Math.abs(row[at] - exact[at]);
      const sum = sums[at % width];
      sum.absolute += weight * error;
      sum.squared += weight * error * error;
      sum.largest = Math.max(sum.largest, error);
    }
  });
  const volume = unitVolume(problem);
  return sums.map(({ absolute, squared, largest }) => ({
    l1: absolute * volume,
    l2: Math.sqrt(squared * volume),
    linf: largest,
  }));
}

export async function measureErrors(
  problem: Problem,
  backend: Backend,
  pacer: Pacer,
): Promise<Record<string, ErrorNorms>> {
  const { fields } = equationOf(problem);
  const { bed, clock } = backend;
  const norms = await normsOf(problem, fields.length, exactRows(problem, bed, clock.time), (visit) =>
    backend.read(visit, pacer),
  );
  const errors = Object.fromEntries(fields.map((name, k) => [name, norms[k]]));
  // A steady flow still moves its dye.
  const dye = problem.exact === problem.initial ? undefined : problem.exact?.dye;
  if (dye) {
    [errors.dye] = await normsOf(problem, 1, scalarRows(problem, bed, dye, clock.time), (visit) =>
      readShown(problem, backend, visit, pacer, { layer: 'dye' }),
    );
  }
  return errors;
}

export function historyRow(
  problem: Problem,
  { time, steps, integrals, kineticX, kineticY, monitors }: Diagnostics,
): number[] {
  return [
    time,
    steps,
    ...equationOf(problem).fields.map((name) => integrals[name]),
    kineticX,
    kineticY,
    ...problem.monitors.map(({ name }) => monitors[name]),
    ...(hasDye(problem) ? [integrals[dyeTotalName(problem)]] : []),
  ];
}
