// The app's state and its run loop. Everything on the page shows this, and acts through it.

import { CornerfluxError, GpuError, messageOf } from '../model/messages/errors.js';
import type { Lattice } from './field/field-source.js';
import { FramePacer, watchRefreshRate } from './run/frame-pacer.js';
import type { Platform } from './platform.js';
import { withOpen, type Desk, type Request } from './open/desk.js';
import { DemoPace, type Pace } from './run/demo-pace.js';
import { SessionEnded, type Session, type SessionStart } from './run/session.js';
import { Autosave } from './run/storage/autosave.js';
import type { ViewState } from './view-state.js';

/** What the user asks for waits for one batch at most. */
const LONGEST_BATCH_SECONDS = 0.25;

/** `desk`: the user's work. `session`: another run. `status`: its time or whether it plays. `frame`: it has been drawn. */
export type Change = 'desk' | 'session' | 'status' | 'view' | 'marks' | 'frame';

/** What the panels point out in the picture. */
export interface Marks {
  readonly showsCut?: boolean;
  readonly selection?: { lattice: Lattice; points: readonly number[] };
}

export class Workbench {
  session?: Session;
  autosave?: Autosave;
  marks: Marks = {};
  isPlaying = false;
  /** The share of a new run that is set up, while one is. */
  setupFraction?: number;
  /** Cell updates a second, drawing included. */
  rate?: number;
  /** The frame that is being drawn must not wait for the GPU. */
  isHurried = false;
  /** Holds the run back while the user draws in it. */
  pace?: Pace;
  /** Set by the page. */
  draw: () => Promise<void> = () => Promise.resolve();
  onError: (error: unknown) => void = () => undefined;
  private readonly events = new EventTarget();
  private readonly refreshSeconds = watchRefreshRate();
  private opening?: AbortController;
  private isLooping = false;

  constructor(
    public platform: Platform,
    private work: Desk,
  ) {}

  get desk(): Desk {
    return this.work;
  }

  get view(): ViewState {
    return this.work.open.view;
  }

  /** The time at which playing stops. */
  get until(): number {
    return this.work.open.until ?? this.session?.problem.endTime ?? 0;
  }

  /** The one place where the desk changes. */
  update(change: (desk: Desk) => Desk, event: Change = 'desk'): void {
    this.work = change(this.work);
    this.emit(event);
  }

  on(changes: readonly Change[], listener: () => unknown): void {
    for (const change of changes) this.events.addEventListener(change, () => this.attempt(listener));
  }

  emit(change: Change): void {
    this.events.dispatchEvent(new Event(change));
  }

  /** Runs an action of the page's, and shows the user what goes wrong. */
  attempt(action: () => unknown): void {
    (async () => {
      await action();
    })().catch((error: unknown) => {
      // A lost device is announced, and recovered from, once.
      const isSilent =
        error instanceof SessionEnded ||
        (error instanceof GpuError && error.kind === 'lost') ||
        (error instanceof DOMException && error.name === 'AbortError');
      if (!isSilent) this.onError(error);
    });
  }

  /** Holds the run while `work` sets up another. A later request ends an earlier one. */
  async setUp<T>(
    request: Request,
    work: (progress: Required<Pick<SessionStart, 'signal' | 'onProgress'>>) => Promise<T>,
  ): Promise<T> {
    this.opening?.abort();
    const { signal } = (this.opening = new AbortController());
    const isLatest = (): boolean => this.opening?.signal === signal;
    const onProgress = (fraction: number | undefined): void => {
      if (!isLatest()) return;
      this.setupFraction = fraction;
      this.emit('status');
    };
    this.update((desk) => ({ ...desk, pending: request }));
    onProgress(0);
    try {
      return await work({ signal, onProgress });
    } catch (error) {
      signal.throwIfAborted();
      throw error;
    } finally {
      if (isLatest()) this.update((desk) => ({ ...desk, pending: undefined }));
      onProgress(undefined);
      if (this.isPlaying) this.attempt(() => this.loop());
    }
  }

  /** Replaces the run, and the desk with it. */
  install(session: Session, desk: Desk, isPlaying: boolean): void {
    this.session?.destroy();
    this.session = session;
    this.autosave = new Autosave(session, desk.open);
    this.marks = { showsCut: this.marks.showsCut };
    this.isPlaying = isPlaying;
    this.update(() => desk, 'session');
  }

  cancelOpening(): void {
    this.opening?.abort();
  }

  /** Ends the run, whose device is gone. */
  close(): void {
    this.cancelOpening();
    this.session?.destroy();
    this.autosave = undefined;
    this.pause();
  }

  setView(changes: Partial<ViewState>): void {
    this.update((desk) => withOpen(desk, { view: { ...this.view, ...changes } }), 'view');
  }

  setMarks(changes: Marks): void {
    this.marks = { ...this.marks, ...changes };
    this.emit('marks');
  }

  /** Plays to `until`. At the end already, it goes on for as long again as the case lasts. */
  play(until = this.until): void {
    const { session } = this;
    if (!session || session.failure) return;
    const goal = until > session.time ? until : session.time + session.problem.endTime;
    if (goal !== this.until) this.update((desk) => withOpen(desk, { until: goal }));
    this.isPlaying = true;
    this.emit('status');
    this.attempt(() => this.loop());
  }

  pause(): void {
    this.isPlaying = false;
    this.emit('status');
  }

  async step(): Promise<void> {
    this.pause();
    try {
      if (this.session && !this.session.failure) await this.session.step();
    } finally {
      this.emit('status');
      await this.draw();
    }
  }

  async save(): Promise<void> {
    try {
      await this.autosave?.save(this.view, this.until);
    } catch (error) {
      if (!(error instanceof DOMException) || error.name === 'AbortError') throw error;
      throw new CornerfluxError(
        `The browser did not store the run (${messageOf(error)}). Save a checkpoint under Files.`,
      );
    }
  }

  private get mayAdvance(): boolean {
    return (
      this.isPlaying &&
      this.setupFraction === undefined &&
      this.session !== undefined &&
      !this.session.failure &&
      this.session.time < this.until
    );
  }

  /** It waits for no animation frame or timer, so it goes on in a hidden tab. */
  private async loop(): Promise<void> {
    if (this.isLooping) return;
    this.isLooping = true;
    let session: Session | undefined;
    let pacer: FramePacer;
    let demoPace: DemoPace | undefined;
    const now = (): number => performance.now() / 1000;
    try {
      while (this.mayAdvance) {
        if (session !== this.session) {
          session = this.session!;
          pacer = new FramePacer({
            isHardware: this.platform.isHardware,
            latency: session.runners[0].status.latency,
            refreshSeconds: this.refreshSeconds,
            now,
          });
          demoPace = this.work.open.isDemo ? new DemoPace(session, now) : undefined;
        }
        const pace = this.pace ?? demoPace;
        await this.frame(session!, pacer!, pace);
        await pace?.waitUntilDue();
      }
    } finally {
      this.isLooping = false;
      if (this.setupFraction === undefined) this.settle();
    }
  }

  /** Solves for a while, and draws. */
  private async frame(session: Session, pacer: FramePacer, pace?: Pace): Promise<void> {
    const autosave = this.autosave!;
    const [started, updatesBefore] = [performance.now(), session.cellUpdates];
    const elapsed = (): number => (performance.now() - started) / 1000;
    const isHeldBack = pace !== undefined && pace.stepsDue < Infinity;
    const solve = async (seconds: number): Promise<number | undefined> => {
      const { steps } = session;
      const due = Math.max(1, pace?.stepsDue ?? Infinity);
      await session.advance(this.until, Math.min(seconds, LONGEST_BATCH_SECONDS), due);
      const taken = session.steps - steps;
      return this.mayAdvance && session === this.session && taken < due ? taken : undefined;
    };
    const draw = async (isHurried: boolean): Promise<void> => {
      autosave.computingSeconds += elapsed();
      if (document.hidden) return;
      this.isHurried = isHurried;
      await this.draw().finally(() => (this.isHurried = false));
    };
    try {
      await pacer.frame({ solve, draw });
    } catch (error) {
      if (error instanceof SessionEnded) return;
      throw error;
    }
    const rate = (session.cellUpdates - updatesBefore) / elapsed();
    const weight = Math.min(1, elapsed());
    // A run that is held back says nothing of the machine's speed.
    if (!isHeldBack) this.rate = weight * rate + (1 - weight) * (this.rate ?? rate);
    this.emit('status');
    if (autosave.isDue) this.attempt(() => this.save());
  }

  /** After a pause, the end or a failure. */
  private settle(): void {
    const { session } = this;
    this.pause();
    this.attempt(async () => {
      if (session && !session.failure) await session.turn(() => session.recordHistory(true));
      await this.draw();
      await this.save();
    });
  }
}
