import { formatCells, formatNumber } from '../../../model/messages/wording.js';
import { filesOf, MOST_KEPT_BYTES } from '../../open/files.js';
import type { OpenCase, Start } from '../../open/open-case.js';
import { Throttle } from '../../throttle.js';
import type { ViewState } from '../../view-state.js';
import type { Session } from '../session.js';
import { storeFiles, storeSave } from './saves.js';

const WORTH_SAVING_SECONDS = 5;
const LONG_DEMO_SECONDS = 60;
/** Or longer, where saving would take more than a small share of the time. */
const SECONDS_BETWEEN_SAVES = 15;
const SETTINGS = [
  'grid',
  'scheme',
  'integrator',
  'cfl',
  'dt',
  'longerSteps',
  'parameters',
  'physicsOverrides',
] as const;

/** All that decides the result of a run from t = 0. */
function recipeOf(
  { source, files, standIns, precision }: OpenCase,
  { problems }: Session,
): string | undefined {
  if (standIns?.length) return undefined;
  const settings = problems.map((problem) => SETTINGS.map((key) => problem[key]));
  const data = [...filesOf(source, files)].map(([name, { size, lastModified }]) => [
    name,
    size,
    lastModified,
  ]);
  return JSON.stringify([source.text, settings, precision, data]);
}

/** Saves one session from time to time, always under the same name. */
export class Autosave {
  computingSeconds: number;
  /** Kept here too, for a lost device in a browser that refuses to store. */
  last?: Start;
  private readonly throttle = new Throttle(SECONDS_BETWEEN_SAVES);
  private savedSteps: number;
  private hasStoredFiles = false;

  constructor(
    private readonly session: Session,
    private readonly open: OpenCase,
  ) {
    this.last = open.start;
    this.computingSeconds = open.start?.computingSeconds ?? 0;
    // A change by hand is not in the save that it began from.
    this.savedSteps = open.isChangedByHand ? NaN : session.steps;
  }

  private get isWorthSaving(): boolean {
    return this.computingSeconds >= WORTH_SAVING_SECONDS;
  }

  /** Whether the user would miss the run. */
  get isLong(): boolean {
    return this.computingSeconds >= (this.open.isDemo ? LONG_DEMO_SECONDS : WORTH_SAVING_SECONDS);
  }

  get isDue(): boolean {
    return this.isWorthSaving && this.throttle.isDue;
  }

  /** The state as it is now. Call it only in a turn. */
  async present(): Promise<Start & { id: string }> {
    const { session, open, computingSeconds } = this;
    const { title, grid } = session.problem;
    return {
      id: open.start?.id ?? open.runId!,
      recipe: open.isChangedByHand ? undefined : open.start ? open.start.recipe : recipeOf(open, session),
      summary: `${title}, ${formatCells([grid.nx, grid.ny])}, at t = ${formatNumber(session.time, 4)}${open.isChangedByHand ? ', changed by hand' : ''}`,
      computingSeconds,
      checkpoints: await session.checkpoints(),
    };
  }

  async save(view: ViewState, until: number): Promise<void> {
    const { session } = this;
    const { source, files, runId, precision, isChangedByHand, isDemo } = this.open;
    const save = await session.turn(async () => {
      if (!this.isWorthSaving || session.failure || session.steps === this.savedSteps) return undefined;
      const start = (this.last = await this.throttle.run(() => this.present()));
      this.savedSteps = session.steps;
      const { schemes, time } = session;
      return { ...start, schemes, savedAt: Date.now(), time, view, until, runId, precision, isChangedByHand };
    });
    // What the page opened by itself takes no place among the user's runs, unless it is run past its end.
    if (!save || (isDemo && until <= session.problem.endTime)) return;
    if (!(await storeSave(save)) || this.hasStoredFiles) return;
    this.hasStoredFiles = true;
    const kept = [...filesOf(source, files)].filter(([, { size }]) => size <= MOST_KEPT_BYTES);
    if (kept.length > 0) await storeFiles(save.id, new Map(kept));
  }
}
