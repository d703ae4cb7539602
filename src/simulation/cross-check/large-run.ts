// A small grid gets shaders of its own: short strips, one band, and no pass for the ghosts. So a check that is to vouch
// for a large run must ask for that run's.

import { planLayout, rowsToBindingBytes, type KernelName } from '../../gpu/state/layout.js';
import { chooseTuning, type Tuning } from '../../gpu/tuning/tuning.js';
import type { Precision } from '../../model/precision/precision.js';
import { ghostDepth, type Problem } from '../../model/problem.js';

const LARGE_GRID = { nx: 4096, ny: 4096 };

/** Wider than a workgroup, and with two bands that are each taller than a GPU's strip. */
export const CELLS_FOR_LARGE_RUN: [number, number] = [71, 45];

export interface LargeRunChoices extends Partial<Tuning> {
  readonly kernel: KernelName;
  readonly precision: Precision;
}

/** The options that run `problem` in two bands, with the strips of a large grid on this device. */
export function asLargeRun(
  device: GPUDevice,
  problem: Problem,
  { kernel, precision, ...wanted }: LargeRunChoices,
): Tuning & { bindingBytes: number } {
  const tuning = chooseTuning(
    device,
    { ...problem, grid: { ...problem.grid, ...LARGE_GRID } },
    precision,
    wanted,
  );
  const rows = Math.max(Math.ceil(problem.grid.ny / 2), 2 * ghostDepth(problem));
  return {
    ...tuning,
    bindingBytes: rowsToBindingBytes(planLayout(problem, kernel, undefined, precision), rows),
  };
}
