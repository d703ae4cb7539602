// A case's own physics on the host, for a run of cells at a time.

import { scatter } from '../block.js';
import { rowEvaluator, type Points } from '../expressions/evaluate.js';
import { bedRow } from '../grid.js';
import { sourcePosition } from '../maps.js';
import { deriveField } from '../observing/derived.js';
import { equationOf, speedPerRate, type Problem } from '../problem.js';
import type { BedRows } from '../state.js';
import { checkedAfterStage } from './user.js';

/** Works on the λ of each cell in row j, whose interleaved states are q. */
export type SpeedFinder = (j: number, q: Float64Array, speeds: Float64Array) => void;

/** Gives any field of a run of states, which are one array for each conserved field. */
export function fieldsOf(
  problem: Problem,
  q: readonly Float64Array[],
  bed: Float64Array,
): (name: string) => Float64Array {
  const row = { ...problem, solid: undefined, grid: { ...problem.grid, nx: bed.length, ny: 1 } };
  const fields = Object.fromEntries(equationOf(problem).fields.map((name, k) => [name, q[k]]));
  const snapshot = { time: NaN, steps: 0, x: bed, y: bed, fields, bed };
  const known = new Map<string, Float64Array>();
  return (name) => {
    if (!known.has(name)) known.set(name, deriveField(row, snapshot, name));
    return known.get(name)!;
  };
}

/** The cells of row j from column `first` on, whose interleaved states are q. */
export function pointsOf(
  problem: Problem,
  { j, first = 0, t }: { j: number; first?: number; t: number },
  q: Float64Array,
  b: Float64Array,
): Points {
  const planes = equationOf(problem).fields.map(() => new Float64Array(b.length));
  scatter(q, planes, 0);
  const x = b.map((_, n) => sourcePosition(problem, 0, first + n));
  return { x, y: sourcePosition(problem, 1, j), b, t, field: fieldsOf(problem, planes, b) };
}

/** Gives the function that raises each λ in row j to what the case's own physics allows as a step. */
export function sourceSpeeds(problem: Problem, bed: BedRows, t: number): SpeedFinder | undefined {
  const { nodes, rate } = problem.userProgram ?? {};
  if (rate === undefined) return undefined;
  const [evaluate, factor] = [rowEvaluator(nodes!, [rate], problem.grid.nx), speedPerRate(problem)];
  return (j, q, speeds) => {
    const [rates] = evaluate(pointsOf(problem, { j, t }, q, bedRow(bed, j)));
    for (let i = 0; i < speeds.length; i++)
      if (rates[i] < Infinity) speeds[i] = Math.max(speeds[i], factor * rates[i]);
  };
}

/** Gives the function that makes λ NaN wherever one of `checkedAfterStage` is not finite. */
export function sourceCheck(problem: Problem, bed: BedRows, t: number, endsStep: boolean): SpeedFinder {
  const checked = checkedAfterStage(problem.userProgram, endsStep);
  if (checked.length === 0) return () => undefined;
  const evaluate = rowEvaluator(problem.userProgram!.nodes, checked, problem.grid.nx);
  return (j, q, speeds) => {
    for (const values of evaluate(pointsOf(problem, { j, t }, q, bedRow(bed, j))))
      for (let i = 0; i < speeds.length; i++) if (!Number.isFinite(values[i])) speeds[i] = NaN;
  };
}
