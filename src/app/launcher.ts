// Every way to start a run: from a config, a link, a save, or after a lost device.
// What only some of them need is loaded then, to keep the page's first load small.

import { untilRead } from '../io/data-file.js';
import { GpuError, InputError } from '../model/messages/errors.js';
import { formatCells } from '../model/messages/wording.js';
import type { Notices } from './controls/notices.js';
import { findPlatform } from './platform.js';
import { OPENING_CASE, galleryConfig, isLarge, problemsOf, type RunConfig } from './run/config.js';
import type { Session } from './run/session.js';
import { lastOpened, rememberOpened } from './run/storage/last-opened.js';
import { describeSave, discardSave, listSaves, type SavedRun } from './run/storage/saves.js';
import { prepareUndo } from './run/undo.js';
import { DEFAULT_VIEW, type ViewState } from './view-state.js';
import type { Opening, Workbench } from './workbench.js';

/** A device that is lost again within this time is not worth another try. */
const RECOVERY_MILLISECONDS = 10_000;

export class Launcher {
  /** A case that came from outside and did not open. The editor shows it, and dropped files may complete it. */
  draft?: { config: RunConfig; error: InputError };
  onDraft: () => void = () => undefined;
  /** Where a resumed session began: its save, until it has one of its own. */
  private origin?: { session?: Session; checkpoints: readonly Blob[] };
  private lastLossAt = -Infinity;

  constructor(
    private readonly workbench: Workbench,
    private readonly notices: Notices,
  ) {}

  /** Asks first if the run is large. Resolves to whether it started. */
  async start(
    config: RunConfig,
    view?: ViewState,
    more: Pick<Opening, 'until' | 'isDemo'> = {},
  ): Promise<boolean> {
    const { workbench, notices } = this;
    const { platform, rate } = workbench;
    const problems = await untilRead(() => problemsOf(config, platform));
    const { title, grid } = problems[0];
    if (isLarge(problems, platform)) {
      const { describeCost } = await import('./run/estimate.js');
      const cost = await describeCost(problems, config, platform, rate);
      if (
        !(await notices.confirm(
          `Start a run of ${formatCells([grid.nx, grid.ny])} cells?`,
          `${title} needs ${cost}`,
        ))
      )
        return false;
    }
    await this.replace({ config, problems, view, ...more });
    return true;
  }

  /** Opens a run, and offers the way back where work would be lost. */
  private async replace(opening: Opening): Promise<void> {
    const { workbench, notices } = this;
    const undo = await prepareUndo(workbench, opening.config);
    await workbench.open(opening);
    this.draft = undefined;
    if (opening.restored)
      this.origin = { session: workbench.session, checkpoints: opening.restored.map(({ blob }) => blob) };
    if (undo) notices.show('undo', undo.text, { Undo: async () => this.replace(await undo.opening()) });
  }

  startBuiltIn(name: string): Promise<boolean> {
    return this.start(galleryConfig(name, this.workbench.platform), DEFAULT_VIEW);
  }

  async reset(): Promise<void> {
    const { session, isPlaying, until } = this.workbench;
    if (!session) return;
    const paused = !isPlaying && !session.failure && session.time < until;
    await this.replace({
      config: session.config,
      problems: session.runners.map(({ problem }) => problem),
      isDemo: this.workbench.autosave?.isDemo,
      paused,
    });
  }

  /** Goes on from where the run is, with another GPU kernel. */
  async switchKernel(kernel: RunConfig['kernel']): Promise<void> {
    const { session, view, until, isPlaying } = this.workbench;
    if (!session) return;
    const checkpoints = await session.turn(() => session.checkpoints());
    const { restored } = await (await import('./run/storage/restore.js')).restore(checkpoints, 'the run');
    const problems = session.runners.map(({ problem }) => problem);
    const saved = this.workbench.autosave?.last;
    await this.workbench.open({
      config: { ...session.config, kernel },
      problems,
      restored,
      saved,
      view,
      paused: true,
    });
    this.origin = { session: this.workbench.session, checkpoints };
    if (isPlaying) this.workbench.play(until);
  }

  /** What the page does when it opens. */
  async begin(): Promise<void> {
    const { workbench } = this;
    this.watchPlatform();
    workbench.attempt(() => this.offerSaves());
    addEventListener('hashchange', () => workbench.attempt(() => this.openLink()));
    workbench.on(['session'], () => rememberOpened(workbench));
    try {
      await this.openLink(lastOpened());
    } finally {
      if (!workbench.session && workbench.setupFraction === undefined) {
        const { draft } = this;
        await this.start(galleryConfig(OPENING_CASE, workbench.platform), DEFAULT_VIEW, { isDemo: true });
        this.setDraft(draft);
      }
    }
  }

  private async openLink(hash = location.hash): Promise<void> {
    const link = hash ? (await import('./run/storage/share-link.js')).decodeLink(hash) : undefined;
    if (link) await this.startForeign(link.config, link.view, link.until);
  }

  /** A case from outside, which becomes the draft if it has a mistake. */
  async startForeign(config: RunConfig, view: ViewState, until?: number): Promise<void> {
    try {
      await this.start(config, view, { until });
    } catch (error) {
      if (error instanceof InputError) this.setDraft({ config, error });
      throw error;
    }
  }

  private setDraft(draft: Launcher['draft']): void {
    this.draft = draft;
    if (draft) this.onDraft();
  }

  async resume(
    checkpoints: readonly Blob[],
    name: string,
    saved?: SavedRun,
    { paused, isDemo }: Pick<Opening, 'paused' | 'isDemo'> = {},
  ): Promise<void> {
    const { restore } = await import('./run/storage/restore.js');
    const { config, restored } = await restore(checkpoints, name);
    const problems = problemsOf(config, this.workbench.platform);
    await this.replace({
      config,
      problems,
      restored,
      saved,
      view: saved?.view ?? DEFAULT_VIEW,
      paused,
      isDemo,
    });
  }

  private async offerSaves(): Promise<void> {
    // A browser that stores nothing has nothing to offer, and says so when a save fails.
    for (const saved of await listSaves().catch(() => [])) {
      this.notices.show(`save ${saved.id}`, `Saved run: ${describeSave(saved)}`, {
        Resume: () => this.resume(saved.checkpoints, 'the saved run', saved),
        Discard: () => discardSave(saved.id),
      });
    }
  }

  private watchPlatform(): void {
    const { device, reason } = this.workbench.platform;
    if (!device)
      return this.notices.show('platform', `${reason} The CPU backend runs in its place, on a small grid.`);
    void device.lost.then(() => this.workbench.attempt(() => this.recover()));
  }

  private async recover(): Promise<void> {
    const { workbench, notices } = this;
    const { session, autosave, view, until, isPlaying } = workbench;
    // The loop may have met the loss first, and stopped.
    const wasPlaying = isPlaying || session?.failure?.error instanceof GpuError;
    workbench.close();
    const isRepeat = performance.now() - this.lastLossAt < RECOVERY_MILLISECONDS;
    this.lastLossAt = performance.now();
    workbench.platform = await findPlatform();
    this.watchPlatform();
    const saved = autosave?.last;
    const [paused, isDemo] = [isRepeat || !wasPlaying, autosave?.isDemo];
    const checkpoints =
      saved?.checkpoints ?? (this.origin?.session === session ? this.origin?.checkpoints : undefined);
    notices.show(
      'lost',
      `The GPU device was lost. ${checkpoints ? 'The run is back at its last save.' : 'There was no save yet, so the run starts again.'}`,
    );
    if (checkpoints)
      await this.resume(checkpoints, 'the saved run', saved && { ...saved, view, until }, { paused, isDemo });
    else if (session)
      await workbench.open({
        config: session.config,
        problems: problemsOf(session.config, workbench.platform),
        paused,
        isDemo,
      });
  }
}
