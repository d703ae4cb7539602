import { formatCells, formatNumber } from '../../../model/messages/wording.js';
import { Throttle } from '../../throttle.js';
import type { ViewState } from '../../view-state.js';
import type { Session } from '../session.js';
import { storeSave, type SavedRun } from './saves.js';

const WORTH_SAVING_SECONDS = 5;
const LONG_DEMO_SECONDS = 60;
/** Or longer, where saving would take more than a small share of the time. */
const SECONDS_BETWEEN_SAVES = 15;

/** Saves one session from time to time, always under the same name. */
export class Autosave {
  computingSeconds: number;
  /** Kept here too, for a lost device in a browser that refuses to store. */
  last?: SavedRun;
  private readonly id: string;
  private readonly throttle = new Throttle(SECONDS_BETWEEN_SAVES);
  private savedSteps: number;

  constructor(
    private readonly session: Session,
    resumed?: SavedRun,
    /** What the page opened by itself takes no place among the user's runs, unless it is run past its end. */
    readonly isDemo = false,
  ) {
    this.id = resumed?.id ?? `${Date.now()}-${Math.random()}`;
    this.computingSeconds = resumed?.computingSeconds ?? 0;
    this.last = resumed;
    this.savedSteps = session.steps;
  }

  private get isWorthSaving(): boolean {
    return this.computingSeconds >= WORTH_SAVING_SECONDS;
  }

  /** Whether the user would miss the run. */
  get isLong(): boolean {
    return this.computingSeconds >= (this.isDemo ? LONG_DEMO_SECONDS : WORTH_SAVING_SECONDS);
  }

  get isDue(): boolean {
    return this.isWorthSaving && this.throttle.isDue;
  }

  async save(view: ViewState, until: number): Promise<void> {
    const { session, id, computingSeconds } = this;
    const { title, grid } = session.problem;
    const save = await session.turn(async () => {
      if (!this.isWorthSaving || session.failure || session.steps === this.savedSteps) return undefined;
      const checkpoints = await this.throttle.run(() => session.checkpoints());
      this.savedSteps = session.steps;
      const summary = `${title}, ${formatCells([grid.nx, grid.ny])}, at t = ${formatNumber(session.time, 4)}`;
      const schemes = session.runners.map(({ problem }) => problem.scheme);
      return { id, summary, schemes, savedAt: Date.now(), computingSeconds, checkpoints, view, until };
    });
    if (!save) return;
    this.last = save;
    if (!this.isDemo || until > session.problem.endTime) await storeSave(save);
  }
}
