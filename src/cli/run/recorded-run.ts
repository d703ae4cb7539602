// Drives a solver from output time to output time, and keeps its files up to date.

import { UnphysicalStateError } from '../../model/messages/errors.js';
import { formatCount, formatNumber } from '../../model/messages/wording.js';
import { asOneBand, bandsOf } from '../../model/observing/saved-fields.js';
import { updatesPerStep } from '../../model/problem.js';
import type { Snapshot } from '../../model/state.js';
import type { RunRecords } from '../../simulation/checkpoint/format.js';
import { bandedFields } from '../../simulation/measuring/banded-fields.js';
import { historyRow } from '../../simulation/measuring/diagnostics.js';
import { hasInitialFrame, isPicture, nextOutputTime, nextRowTime } from '../../simulation/schedule.js';
import { fractionDone, type Goal, type Solver } from '../../simulation/solver.js';
import { Interruption } from '../interruption.js';
import { progressBar, sayNote } from '../terminal.js';
import type { OutputFolder } from './output-folder.js';
import { UndefinedCells } from './undefined-cells.js';
import { FINAL, frameName } from './writers/writer.js';

/** Rows without a frame wait this long for others, so that many share one wait for the disk. */
const HISTORY_PAUSE_MILLISECONDS = 1000;

export interface RunSettings {
  readonly folder?: OutputFolder;
  readonly checkpointSeconds: number;
  readonly signal: AbortSignal;
}

export class RecordedRun {
  /** Time spent on steps, and not on files. */
  steppingSeconds = 0;
  readonly undefinedCells: UndefinedCells;
  private readonly end: Goal;
  private lastCheckpointAt = performance.now();
  private nextHistoryAt = 0;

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
    this.undefinedCells = new UndefinedCells(solver.problem, records.schedule, sayNote);
  }

  async toEnd(): Promise<void> {
    const { solver, records, end } = this;
    await this.settings.folder?.begin(solver.problem, records, !solver.hasReached(end));
    await this.record(
      records.frameTimes.length === 0 && solver.time === 0 && hasInitialFrame(records.schedule),
      records.history.length === 0,
    );
    const drawProgress = this.progress();
    try {
      while (!solver.hasReached(end)) {
        const frameTime = nextOutputTime(records.schedule, solver.time, end.time);
        const time = Math.min(nextRowTime(records.schedule, solver.time, end.time), end.time);
        await this.advance({ time, steps: end.steps }, drawProgress);
        const isFrame = solver.time === frameTime;
        await (isFrame || solver.hasReached(end) ? this.record(isFrame, true) : this.recordRow());
      }
    } catch (error) {
      // The rows before a failure may show what led to it.
      if (error instanceof UnphysicalStateError) await this.writeHistory();
      throw error;
    }
  }

  private async advance(goal: Goal, drawProgress: () => void): Promise<void> {
    const { solver } = this;
    const { signal, folder } = this.settings;
    let resumedAt = performance.now();
    const onProgress = async (): Promise<void> => {
      this.steppingSeconds += (performance.now() - resumedAt) / 1000;
      drawProgress();
      // At the goal the checkpoint must wait for the frame, or a resumed run would skip that frame.
      if (this.isCheckpointDue && !solver.hasReached(goal)) await this.checkpoint();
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
    if ((wantsRow || isEnd) && isNew) history.push(historyRow(solver.problem, await solver.diagnostics()));
    const names = [
      ...(isFrame ? [frameName(frameTimes.push(solver.time) - 1)] : []),
      ...(isEnd ? [FINAL] : []),
    ];
    if (names.length > 0) {
      let taken: Promise<Snapshot> | undefined;
      const snapshot = (): Promise<Snapshot> => (taken ??= solver.snapshot());
      const isCopied = schedule.formats.some(isPicture) || bandsOf(solver.problem.grid).length === 1;
      const fields = isCopied ? asOneBand(solver.problem, solver, snapshot) : bandedFields(solver);
      const frame = { ...fields, names, isPerturbed: solver.unperturbed !== undefined, snapshot };
      await this.undefinedCells.watch(frame);
      await folder.append(frame);
    }
    if (isEnd || this.isCheckpointDue || folder.isCheckpointCheap(solver.problem, records))
      await this.checkpoint();
  }

  private async recordRow(): Promise<void> {
    const { solver, records } = this;
    if (!this.settings.folder) return;
    records.history.push(historyRow(solver.problem, await solver.diagnostics()));
    if (this.isCheckpointDue) await this.checkpoint();
    else if (performance.now() > this.nextHistoryAt) await this.writeHistory();
  }

  private async writeHistory(): Promise<void> {
    await this.settings.folder?.append();
    this.nextHistoryAt = performance.now() + HISTORY_PAUSE_MILLISECONDS;
  }

  private get isCheckpointDue(): boolean {
    return performance.now() - this.lastCheckpointAt > 1000 * this.settings.checkpointSeconds;
  }

  private async checkpoint(): Promise<void> {
    await this.writeHistory();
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
