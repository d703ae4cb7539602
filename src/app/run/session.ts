import { PairTrialError } from '../../model/messages/errors.js';
import { clamp } from '../../model/grid.js';
import type { PrecisionChoice } from '../../model/precision/precision.js';
import { updatesPerStep, type Problem } from '../../model/problem.js';
import type { SchemeName } from '../../model/schemes.js';
import type { RunRecords } from '../../simulation/checkpoint/format.js';
import type { Checkpoint } from '../../simulation/checkpoint/reader.js';
import { DEFAULT_SCHEDULE } from '../../simulation/schedule.js';
import type { Goal } from '../../simulation/solver.js';
import { Turns } from '../../simulation/turns.js';
import type { Lattice } from '../field/field-source.js';
import { viewFields, type ViewField } from '../field/view-fields.js';
import type { Platform } from '../platform.js';
import { advisedForPage } from './advice.js';
import { fitsWithoutGpu, type RunConfig } from './config.js';
import { History, rowInterval } from './history.js';
import type { Runner } from './runners/runner.js';

/** Compared schemes meet after about this many cell updates of the first, and for each row of a monitor. */
const UPDATES_BETWEEN_MEETINGS = { hardware: 64e6, other: 3e5 };
const STEPS_BETWEEN_MEETINGS = { least: 4, most: 256 };

/** A checkpoint, both as a file and as read. */
export interface Restored {
  readonly blob: Blob;
  readonly checkpoint: Checkpoint;
}

export interface SessionStart {
  readonly config: RunConfig;
  readonly problems: readonly Problem[];
  readonly platform: Platform;
  /** One per problem. */
  readonly restored?: readonly Restored[];
  /** Draw is open, so a stroke may follow. */
  readonly isDrawing?: boolean;
  readonly signal?: AbortSignal;
  readonly onProgress?: (fraction: number) => void;
}

/** Looks at a run after each batch of steps, as tracers do. */
export interface Follower {
  /** No batch goes past this step count. */
  readonly nextStep: number;
  follow(): Promise<void>;
}

/** Work was asked of a session that another has replaced. Nobody needs to hear of it. */
export class SessionEnded extends Error {}

/** The runner of the nth problem: on the GPU, unless there is none, it lacks the precision, or it is too slow to draw in. */
async function createRunner(start: SessionStart, n: number, notes: string[]): Promise<Runner> {
  const { config, problems, platform, signal } = start;
  const restored = start.restored?.[n];
  // A restored run goes on in its checkpoint's precision.
  let precision: PrecisionChoice | undefined = restored ? undefined : config.precision;
  const isDrawnIn =
    start.isDrawing ||
    problems[n].solid?.parts.polygons !== undefined ||
    restored?.checkpoint.changedByHandAt !== undefined;
  // A software adapter takes many seconds to compile the shaders for a solid.
  if (platform.device && (platform.isHardware || !isDrawnIn || !fitsWithoutGpu(problems[n]))) {
    const onProgress = (fraction: number): void => start.onProgress?.((n + fraction) / problems.length);
    const options = {
      backend: 'gpu',
      device: platform.device,
      kernel: config.kernel,
      precision,
      signal,
      onProgress,
    } as const;
    const { GpuRunner } = await import('./runners/gpu-runner.js');
    try {
      return await GpuRunner.create(problems[n], options, restored?.checkpoint);
    } catch (error) {
      if (!(error instanceof PairTrialError) || !fitsWithoutGpu(problems[n])) throw error;
      notes.push(error.fallbackNote);
      precision = 'double';
    }
  }
  const { WorkerRunner } = await import('./runners/worker-runner.js');
  return WorkerRunner.create(
    config.source,
    problems[n],
    precision,
    restored?.blob,
    isDrawnIn ? n : undefined,
  );
}

/** A case under one scheme, or under several that keep the same time. */
export class Session {
  readonly config: RunConfig;
  readonly problem: Problem;
  readonly problems: readonly Problem[];
  readonly schemes: readonly SchemeName[];
  readonly fields: readonly ViewField[];
  readonly histories: readonly History[];
  /** Set once a scheme has failed. The states can then be looked at, but not advanced. */
  failure?: { error: Error; runner: Runner };
  /** Change it only in a turn. */
  readonly followers = new Map<Runner, Follower>();
  private readonly inherited: (RunRecords | undefined)[];
  private readonly hasGpu: boolean;
  private readonly meetingInterval: number;
  private readonly turns = new Turns();
  private isEnded = false;

  static async create(start: SessionStart): Promise<Session> {
    const { problems, signal } = start;
    const runners: Runner[] = [];
    const notes: string[] = [];
    try {
      for (const n of problems.keys()) runners.push(await createRunner(start, n, notes));
      const session = new Session(runners, notes, start);
      await session.recordHistory(true);
      signal?.throwIfAborted();
      return session;
    } catch (error) {
      for (const runner of runners) runner.destroy();
      throw error;
    }
  }

  private constructor(
    readonly runners: readonly Runner[],
    private readonly setupNotes: readonly string[],
    { config, problems, platform, restored }: SessionStart,
  ) {
    this.config = config;
    this.hasGpu = platform.device !== undefined;
    this.problem = problems[0];
    this.problems = problems;
    this.schemes = problems.map(({ scheme }) => scheme);
    this.fields = viewFields(problems);
    this.inherited = problems.map((_, n) => restored?.[n].checkpoint.records);
    this.histories = this.inherited.map((records) => new History(records?.history));
    const steps =
      UPDATES_BETWEEN_MEETINGS[platform.isHardware ? 'hardware' : 'other'] / updatesPerStep(this.problem);
    const { timeStep } = runners[0].status;
    this.meetingInterval = clamp(
      Math.min(steps * timeStep, rowInterval(runners[0])),
      STEPS_BETWEEN_MEETINGS.least * timeStep,
      STEPS_BETWEEN_MEETINGS.most * timeStep,
    );
  }

  get time(): number {
    return this.runners[0].status.time;
  }

  get steps(): number {
    return this.runners[0].status.steps;
  }

  get isChangedByHand(): boolean {
    return this.runners[0].status.changedByHandAt !== undefined;
  }

  /** What the names of its files start with. */
  get fileStem(): string {
    return this.problem.name + (this.isChangedByHand ? '_changed-by-hand' : '');
  }

  get notes(): string[] {
    const notes = this.runners.flatMap(({ status }) =>
      status.notes.map((note) => advisedForPage(note, this.hasGpu)),
    );
    return [...new Set([...this.setupNotes, ...notes])];
  }

  get cellUpdates(): number {
    return this.runners.reduce((sum, { problem, status }) => sum + status.steps * updatesPerStep(problem), 0);
  }

  /** Runs `work` while all schemes are at the same time and nothing else touches them. */
  turn<T>(work: () => Promise<T>): Promise<T> {
    return this.turns.take(async () => {
      try {
        if (!this.isEnded) return await work();
      } catch (error) {
        if (!this.isEnded) throw error;
      }
      throw new SessionEnded();
    });
  }

  /** The named field, or the case's main one. Before the perturbation, its difference stands for the field. */
  fieldNamed(name?: string): ViewField {
    const field =
      this.fields.find((known) => known.name === name) ??
      this.fields.find((known) => known.name === this.problem.mainField)!;
    return field.recipe.kind === 'delta' && !this.runners[0].status.isPerturbed
      ? this.fields[field.recipe.index]
      : field;
  }

  /** Call it only in a turn. It changes the runner's current field. */
  async sample(runner: Runner, name: string, lattice: Lattice): Promise<Float64Array> {
    await runner.field.load(this.fieldNamed(name));
    return runner.field.sample(lattice);
  }

  /** Works towards `until` for about `seconds`. Where compared schemes meet does not depend on the clock. */
  advance(until: number, seconds: number, mostSteps = Infinity): Promise<void> {
    return this.turn(async () => {
      const steps = clamp(
        this.histories[0].nextRowStep(this.runners[0]),
        this.steps + 1,
        this.steps + mostSteps,
      );
      if (this.runners.length === 1) await this.batch(this.runners[0], { time: until, steps }, seconds);
      else
        await this.meetAt(
          Math.min(until, (Math.floor(this.time / this.meetingInterval + 1e-6) + 1) * this.meetingInterval),
          seconds,
        );
      await this.recordHistory(this.time >= until);
    });
  }

  step(): Promise<void> {
    return this.turn(async () => {
      await this.batch(this.runners[0], { time: Infinity, steps: this.steps + 1 }, 0);
      await this.meetAt(this.time, 0);
      await this.recordHistory(true);
    });
  }

  private async meetAt(time: number, seconds: number): Promise<void> {
    for (const runner of this.runners) {
      while (runner.status.time < time) await this.batch(runner, { time, steps: Infinity }, seconds);
    }
  }

  private async batch(runner: Runner, goal: Goal, seconds: number): Promise<void> {
    const follower = this.followers.get(runner);
    try {
      await runner.batch({ ...goal, steps: Math.min(goal.steps, follower?.nextStep ?? Infinity) }, seconds);
    } catch (error) {
      this.failure ??= { error: error as Error, runner };
      throw error;
    }
    await follower?.follow();
  }

  /** Call it only in a turn. */
  async recordHistory(isWanted: boolean): Promise<void> {
    const { runners, histories, steps, time } = this;
    // Compared schemes take steps of their own, so their rows go by the time.
    const isRowDue =
      runners.length === 1
        ? steps >= histories[0].nextRowStep(runners[0])
        : time - (histories[0].rows.at(-1)?.[0] ?? 0) >= (1 - 1e-6) * rowInterval(runners[0]);
    for (const [n, runner] of runners.entries()) await histories[n].record(runner, isWanted, isRowDue);
  }

  /** Call it only in a turn. What the command line kept in a checkpoint goes back into it. */
  checkpoint(index: number): Promise<Blob> {
    const { schedule = DEFAULT_SCHEDULE, frameTimes = [] } = this.inherited[index] ?? {};
    return this.runners[index].checkpoint({
      source: this.config.source,
      schedule,
      frameTimes,
      history: this.histories[index].rows,
    });
  }

  /** Call it only in a turn. One for each compared scheme. */
  async checkpoints(): Promise<Blob[]> {
    const blobs: Blob[] = [];
    for (const index of this.runners.keys()) blobs.push(await this.checkpoint(index));
    return blobs;
  }

  destroy(): void {
    this.isEnded = true;
    // Work in progress finishes first, so that it never meets a destroyed buffer.
    void this.turns.take(() => Promise.resolve(this.runners.forEach((runner) => runner.destroy())));
  }
}
