// Drives a solver from output time to output time, and keeps its files up to date.

import { updatesPerStep } from '../model/problem.js';
import { formatCount, formatNumber } from '../model/wording.js';
import type { RunRecords } from '../simulation/checkpoint-format.js';
import { historyRow } from '../simulation/diagnostics.js';
import { hasInitialFrame, nextOutputTime } from '../simulation/schedule.js';
import { fractionDone, type Goal, type Solver } from '../simulation/solver.js';
import { Interruption } from './interruption.js';
import { frameName, type OutputFolder } from './output-folder.js';
import { progressBar } from './terminal.js';

export interface RunSettings {
  readonly folder?: OutputFolder;
  readonly checkpointSeconds: number;
  readonly signal: AbortSignal;
}

export class RecordedRun {
  /** Time spent on steps, and not on files. */
  steppingSeconds = 0;
  private readonly end: Goal;
  private lastCheckpointAt = performance.now();

  constructor(
    private readonly solver: Solver,
    private readonly records: RunRecords,
    private readonly settings: RunSettings,
  ) {
    const { stepLimit } = records.schedule;
    this.end =
      stepLimit === undefined
        ? { time: solver.problem.endTime, steps: Infinity }
        : { time: Infinity, steps: stepLimit };
    solver.horizon = this.end;
  }

  async toEnd(): Promise<void> {
    const { solver, records, end } = this;
    this.settings.folder?.begin(records, !solver.hasReached(end));
    await this.record(
      records.frameTimes.length === 0 && solver.time === 0 && hasInitialFrame(records.schedule),
      records.history.length === 0,
    );
    const drawProgress = this.progress();
    while (!solver.hasReached(end)) {
      const outputTime = nextOutputTime(records.schedule, solver.time, end.time);
      await this.advance({ time: Math.min(outputTime, end.time), steps: end.steps }, drawProgress);
      await this.record(solver.time === outputTime, true);
    }
  }

  private async advance(goal: Goal, drawProgress: () => void): Promise<void> {
    const { solver } = this;
    const { signal, checkpointSeconds, folder } = this.settings;
    let resumedAt = performance.now();
    const onProgress = async (): Promise<void> => {
      this.steppingSeconds += (performance.now() - resumedAt) / 1000;
      drawProgress();
      // At the goal the checkpoint must wait for the frame, or a resumed run would skip that frame.
      const isDue = performance.now() - this.lastCheckpointAt > 1000 * checkpointSeconds;
      if (isDue && !solver.hasReached(goal)) await this.checkpoint();
      resumedAt = performance.now();
    };
    try {
      await solver.advance(goal, { signal, onProgress });
    } catch (error) {
      if (!(error instanceof Interruption) || !folder) throw error;
      await this.checkpoint();
      error.message += ` Saved t = ${formatNumber(solver.time)}, step ${solver.steps}. To go on: cornerflux resume ${folder.checkpointPath}`;
      throw error;
    }
  }

  /** The checkpoint comes last, so that whatever it counts as written is on the disk. */
  private async record(isFrame: boolean, wantsRow: boolean): Promise<void> {
    const { solver, records } = this;
    const { folder } = this.settings;
    if (!folder) return;
    const { history, frameTimes, schedule } = records;
    const isEnd = solver.hasReached(this.end);
    const [lastTime, lastStep] = history.at(-1) ?? [];
    const isNew = lastTime !== solver.time || lastStep !== solver.steps;
    if ((wantsRow || isEnd) && isNew) history.push(historyRow(await solver.diagnostics()));
    const names = [
      ...(isFrame ? [frameName(frameTimes.push(solver.time) - 1)] : []),
      ...(isEnd ? ['final'] : []),
    ];
    if (names.length > 0) {
      folder.writeFields(names, solver.problem, await solver.snapshot(), schedule.formats);
      if (schedule.formats.includes('vti')) folder.writeSeries(records, isEnd ? solver.time : undefined);
    }
    folder.writeHistory(solver.problem, records);
    await this.checkpoint();
  }

  private async checkpoint(): Promise<void> {
    await this.settings.folder?.writeCheckpoint(this.solver, this.records);
    this.lastCheckpointAt = performance.now();
  }

  private progress(): () => void {
    const { solver, end } = this;
    const start = solver.engine.clock;
    const draw = progressBar();
    return () => {
      const rate = ((solver.steps - start.steps) * updatesPerStep(solver.problem)) / this.steppingSeconds;
      draw(
        fractionDone(start, solver, end),
        `t = ${formatNumber(solver.time, 4)}, ${formatCount(rate)} updates/s`,
      );
    };
  }
}
