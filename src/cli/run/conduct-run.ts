// What `run` and `resume` share: checking the plan, setting up, running, and the summary.

import { listAdapters, SOFTWARE_MARK } from '../../gpu/device/device.js';
import { flagsOf } from '../../gpu/tuning/tuning.js';
import { describeDischarges } from '../../model/messages/rivers.js';
import {
  describeFusedGain,
  formatCells,
  formatCount,
  formatDuration,
  formatNumber,
} from '../../model/messages/wording.js';
import { updatesPerStep, type Problem } from '../../model/problem.js';
import { describeStep } from '../../model/stepping/longer-steps.js';
import type { RunRecords } from '../../simulation/checkpoint/format.js';
import type { ErrorNorms } from '../../simulation/measuring/diagnostics.js';
import type { BackendOptions } from '../../simulation/set-up/start.js';
import type { Solver } from '../../simulation/solver.js';
import { backendOptions } from '../flags.js';
import { changesOf, type WaterBudget } from '../../simulation/measuring/water-budget.js';
import { interruptionSignal } from '../interruption.js';
import { print, printJson, printTable, progressBar, say, sayNote, sayPhysics } from '../terminal.js';
import { RecordedRun } from './recorded-run.js';
import { checkPlan, type RunFlags } from './run-plan.js';

export interface RunPlan {
  readonly problem: Problem;
  readonly records: RunRecords;
  /** The folder holds this same run's earlier results. */
  readonly continuesInPlace?: boolean;
  createSolver(options: BackendOptions): Promise<Solver>;
}

function announce({
  problem,
  backend,
  adapter,
  kernel,
  precision,
  threads = 1,
  reason,
  whyCpu,
}: Solver): void {
  const { title, grid, scheme, integrator } = problem;
  const stepping = describeStep(problem);
  const since = (clause?: string): string => (clause ? `, since ${clause}` : '');
  const where =
    backend === 'gpu'
      ? `GPU, ${adapter}, ${kernel}`
      : `${adapter}${threads > 1 ? ` with ${threads} threads` : ''}${since(whyCpu)}`;
  say(
    `${title}: ${formatCells([grid.nx, grid.ny])}, ${scheme}, ${integrator} at ${stepping}, on the ${where}`,
  );
  sayPhysics(problem);
  if (backend === 'gpu' || reason) say(`Precision: ${precision}${since(reason)}`);
  if (adapter.endsWith(SOFTWARE_MARK))
    say('This adapter is software: it runs on the CPU, far slower than a GPU would.');
}

/** A scheduler that only sets CUDA's variables hides no GPU from WebGPU. */
async function noteSharedGpu(): Promise<void> {
  const { SLURM_JOB_ID, CUDA_VISIBLE_DEVICES, ROCR_VISIBLE_DEVICES } = process.env;
  if (!(SLURM_JOB_ID ?? CUDA_VISIBLE_DEVICES ?? ROCR_VISIBLE_DEVICES)) return;
  const { length } = (await listAdapters()).filter(({ isSoftware }) => !isSoftware);
  if (length < 2) return;
  sayNote(
    `this process sees ${length} GPUs and takes the first, whichever it was allotted; choose one with --adapter, ` +
      'or have the site set ConstrainDevices=yes',
  );
}

function printErrors(errors: Record<string, ErrorNorms>): void {
  const rows = Object.entries(errors).map(([name, { l1, l2, linf }]) => [
    name,
    ...[l1, l2, linf].map((norm) => norm.toExponential(4)),
  ]);
  printTable([['error', 'L1', 'L2', 'L∞'], ...rows]);
}

function printBudget(budget: WaterBudget): void {
  const { since, start, end, remainder } = budget;
  const rows = [
    [`at t = ${formatNumber(since)}`, start] as const,
    ...changesOf(budget).filter(([, volume]) => volume !== 0),
    ['at the end', end] as const,
  ];
  printTable([
    ['water', 'volume'],
    ...rows.map(([name, volume]) => [name, formatNumber(volume, 10)]),
    ['remainder', formatNumber(remainder, 2)],
  ]);
}

export async function conductRun(plan: RunPlan, flags: RunFlags): Promise<void> {
  const { problem, records } = plan;
  checkPlan(problem, records.schedule, flags);
  const existing = plan.continuesInPlace ? 'continue' : flags.force ? 'replace' : 'refuse';
  // Only a run with a folder loads the writers.
  const files = flags.out === undefined ? undefined : await import('./output-folder.js');
  const folder = await files?.openFolder(flags.out!, existing, problem, records.schedule);
  const signal = interruptionSignal();
  const drawSetup = progressBar();
  const began = performance.now();
  const solver = await plan.createSolver({
    ...backendOptions(flags),
    mayBlock: true,
    stepLimit: records.schedule.stepLimit,
    signal,
    onNote: sayNote,
    onProgress: (fraction) => drawSetup(fraction, 'setting up'),
  });
  try {
    folder?.checkSize(solver);
    announce(solver);
    for (const line of describeDischarges(problem, solver.engine.bed)) say(line);
    const { tuner } = solver.engine;
    if (tuner) {
      tuner.onChange = (launch) => say(`Faster on this adapter: ${flagsOf(launch)}`);
      tuner.onFusedGain = (gain) =>
        say(`${describeFusedGain(gain)} To use it, run or resume with --kernel fused.`);
    }
    if (solver.backend === 'gpu' && flags.adapter === undefined) await noteSharedGpu();
    const [ready, firstStep] = [performance.now(), solver.steps];
    const run = new RecordedRun(solver, records, {
      folder,
      signal,
      checkpointSeconds: flags.checkpointSeconds,
    });
    await run.toEnd();
    const wallSeconds = (performance.now() - ready) / 1000;
    const cellUpdatesPerSecond =
      ((solver.steps - firstStep) * updatesPerStep(problem)) / run.steppingSeconds || 0;
    const errors = await solver.errors();
    const { backend, adapter, kernel, precision, threads, notes, time, steps } = solver;
    const { integrals, kineticX, kineticY, monitors, waterBudget } = await solver.diagnostics();
    if (!flags.json) {
      const written = folder ? ` Results are in ${folder.path}.` : '';
      print(
        `Reached t = ${formatNumber(time)} at step ${steps} in ${formatDuration(wallSeconds)}, at ${formatCount(cellUpdatesPerSecond)} cell updates/s.${written}`,
      );
      if (solver.retakenSteps > 0) print(`Steps taken again with a shorter Δt: ${solver.retakenSteps}.`);
      if (waterBudget) printBudget(waterBudget);
      if (errors) printErrors(errors);
      if (problem.monitors.length > 0)
        printTable([
          ['monitor', 'value'],
          ...problem.monitors.map(({ name }) => [name, formatNumber(monitors[name], 9)]),
        ]);
      return;
    }
    const { name, scheme, integrator, grid } = problem;
    printJson({
      case: name,
      scheme,
      integrator,
      physics: problem.physicsOverrides,
      backend,
      adapter,
      kernel,
      precision,
      threads,
      vectors: solver.vectors,
      cells: [grid.nx, grid.ny],
      time,
      steps,
      retakenSteps: solver.retakenSteps,
      wallSeconds,
      setupSeconds: (ready - began) / 1000,
      cellUpdatesPerSecond,
      memoryBytes: solver.engine.memoryBytes,
      integrals,
      kineticX,
      kineticY,
      monitors,
      waterBudget,
      errors,
      notes: [...notes, ...run.undefinedCells.notes],
    });
  } finally {
    solver.destroy();
  }
}
