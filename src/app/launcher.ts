// Starts what the desk is asked for, and offers the way back.
// What only some requests need is loaded then, to keep the page's first load small.

import { untilRead } from '../io/data-file.js';
import { InputError } from '../model/messages/errors.js';
import { formatCells } from '../model/messages/wording.js';
import type { Problem } from '../model/problem.js';
import { Turns } from '../simulation/turns.js';
import type { Notices } from './controls/notices.js';
import {
  application,
  failed,
  isWorthKeeping,
  latestCase,
  opened,
  revision,
  withoutDraft,
  type Desk,
  type Request,
} from './open/desk.js';
import { filesOf, readFiles } from './open/files.js';
import { openCase, withChoices, type Choices, type OpenCase, type Start } from './open/open-case.js';
import { galleryConfig, isLarge, problemsOf } from './run/config.js';
import { Session, type Restored } from './run/session.js';
import { filesOfSave, type SavedRun } from './run/storage/saves.js';
import type { Workbench } from './workbench.js';

type Finish = (open: OpenCase) => OpenCase | Promise<OpenCase>;

interface Manner {
  readonly paused?: boolean;
  /** The user has agreed to a run of this size before. */
  readonly isAgreed?: boolean;
  /** The checkpoints of its start, if they have been read. */
  readonly restored?: readonly Restored[];
  /** The last change to the case, made once the run stands still and its files are read. */
  readonly finish?: Finish;
}

const loadRestore = (): Promise<typeof import('./run/storage/restore.js')> =>
  import('./run/storage/restore.js');

/** Each way to start resolves to whether it did. */
export class Launcher {
  /** When a case that did not open has become the draft. */
  onDraft: () => void = () => undefined;
  private readonly steps = new Turns();

  constructor(
    private readonly workbench: Workbench,
    private readonly notices: Pick<Notices, 'show' | 'dismiss' | 'confirm'>,
  ) {}

  start(open: OpenCase): Promise<boolean> {
    return this.launch({ kind: 'another', open });
  }

  startBuiltIn(name: string): Promise<boolean> {
    return this.start(openCase(galleryConfig(name, this.workbench.platform)));
  }

  /** Restarts the case with a change, which may look at the case's problem. */
  async revise(change: (open: OpenCase) => OpenCase, manner?: Manner): Promise<boolean> {
    const { workbench } = this;
    const { source, files } = latestCase(workbench.desk);
    await readFiles(filesOf(source, files));
    return this.launch(await untilRead(() => revision(workbench.desk, change)), manner);
  }

  choose(choices: Choices): Promise<boolean> {
    return this.revise((open) => withChoices(open, choices));
  }

  applyDraft(): Promise<boolean> {
    return this.launch(application(this.workbench.desk));
  }

  discardDraft(): void {
    const { desk } = this.workbench;
    this.notices.dismiss('error');
    this.workbench.update(withoutDraft);
    this.offerWayBack(desk);
  }

  reset(): Promise<boolean> {
    const { session, isPlaying, until, desk } = this.workbench;
    const paused = !desk.pending && !isPlaying && session && !session.failure && session.time < until;
    const { isDemo } = latestCase(desk);
    return this.revise((open) => ({ ...open, isDemo }), { paused, isAgreed: !desk.pending });
  }

  /** Goes on from the present state with a change, such as another text. Changes in quick succession add up. */
  changeByHand(change: Finish): Promise<boolean> {
    return this.steps.take(() =>
      this.goOn('by hand', (open) => change({ ...open, isChangedByHand: true, isDemo: undefined })),
    );
  }

  switchKernel(kernel: OpenCase['kernel']): Promise<boolean> {
    return this.steps.take(() => this.goOn('continuation', (open) => ({ ...open, kernel })));
  }

  private async goOn(kind: Request['kind'], change: Finish): Promise<boolean> {
    const { session, autosave, desk, isPlaying } = this.workbench;
    if (!session || !autosave || session.failure || desk.pending) return false;
    const finish = async (open: OpenCase): Promise<OpenCase> =>
      change({ ...open, start: (autosave.last = await session.turn(() => autosave.present())) });
    return this.launch({ kind, open: desk.open }, { finish, paused: !isPlaying, isAgreed: true });
  }

  undo(): Promise<boolean> {
    return this.steps.take(() => this.travel('undo'));
  }

  redo(): Promise<boolean> {
    return this.steps.take(() => this.travel('redo'));
  }

  private async travel(kind: 'undo' | 'redo'): Promise<boolean> {
    const { workbench } = this;
    const { desk, isPlaying } = workbench;
    const earlier = desk[kind === 'undo' ? 'past' : 'future'].at(0);
    if (!earlier) return false;
    const { open, isQuiet } = earlier;
    if (open.runId !== desk.open.runId || desk.pending)
      return this.launch({ kind, open }, { paused: open.start && !(isQuiet && isPlaying), isAgreed: true });
    // Only a draft was put aside, so the run can go on.
    this.notices.dismiss('error');
    workbench.update(() => opened(desk, { kind, open: desk.open }, { title: this.title }));
    this.offerWayBack(desk, kind);
    return true;
  }

  /** `open` gives what the checkpoints do not hold. */
  async resume(start: Start, open: Partial<OpenCase> = {}): Promise<boolean> {
    const { config, restored } = await (await loadRestore()).restore(start.checkpoints, start.summary);
    const isChangedByHand = restored[0].checkpoint.changedByHandAt !== undefined;
    const resumed = { ...openCase(config), isChangedByHand, ...open, start };
    return this.launch({ kind: 'another', open: resumed }, { restored });
  }

  async resumeSave(saved: SavedRun): Promise<boolean> {
    const { id, view, until, isChangedByHand, precision = 'auto' } = saved;
    return this.resume(saved, { view, until, isChangedByHand, precision, files: await filesOfSave(id) });
  }

  /** If the new run cannot be set up, the old one stays as it was. */
  async launch(request: Request, manner: Manner = {}): Promise<boolean> {
    const { workbench } = this;
    const { platform } = workbench;
    try {
      return await workbench.setUp(request, async (progress) => {
        const { open, problems } = await this.resolve((await manner.finish?.(request.open)) ?? request.open);
        progress.signal.throwIfAborted();
        if (!manner.isAgreed && !open.start && !(await this.confirmCost(open, problems))) return false;
        const start = request.kind === 'continuation' ? undefined : await this.stateToKeep(request);
        const restored =
          manner.restored ??
          (open.start && (await (await loadRestore()).readCheckpoints(open.start.checkpoints)));
        const isDrawing = workbench.pace !== undefined;
        const session = await Session.create({
          config: open,
          problems,
          restored,
          platform,
          isDrawing,
          ...progress,
        });
        const { desk } = workbench;
        const runId = (request.kind === 'continuation' && open.runId) || `${Date.now()}-${Math.random()}`;
        const next = opened(desk, { ...request, open: { ...open, runId } }, { title: this.title, start });
        workbench.install(session, next, !manner.paused);
        this.offerWayBack(desk, request.kind);
        return true;
      });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const { desk } = workbench;
      workbench.update(() => failed(desk, request, error));
      this.offerWayBack(desk);
      if (workbench.desk.draft?.error === error) this.onDraft();
      throw error;
    }
  }

  private get title(): string {
    return this.workbench.session?.problem.title ?? this.workbench.desk.open.source.fileName;
  }

  private async resolve(open: OpenCase): Promise<{ open: OpenCase; problems: Problem[] }> {
    await readFiles(filesOf(open.source, open.files));
    const problems = await untilRead(() => problemsOf(open, this.workbench.platform));
    const options = open.isPinned
      ? (await import('./open/unpin.js')).unpinned(open.source, open.options, problems[0])
      : open.options;
    const compare = problems.slice(1).map(({ scheme }) => scheme);
    return { open: { ...open, options, compare, isPinned: undefined }, problems };
  }

  private async confirmCost(open: OpenCase, problems: readonly Problem[]): Promise<boolean> {
    const { platform, rate } = this.workbench;
    if (!isLarge(problems, platform)) return true;
    const { title, grid } = problems[0];
    const cost = await (await import('./run/estimate.js')).describeCost(problems, open, platform, rate);
    return this.notices.confirm(
      `Start a run of ${formatCells([grid.nx, grid.ny])} cells?`,
      `${title} needs ${cost}`,
    );
  }

  private async stateToKeep({ kind }: Request): Promise<Start | undefined> {
    const { autosave } = this.workbench;
    if (kind === 'by hand') return autosave?.last;
    if (!autosave?.isLong) return undefined;
    // A save that the browser refuses is still held in memory.
    await this.workbench.save().catch(() => undefined);
    return autosave.last;
  }

  /** Says what a change from `before` has put aside. Without `before`, what Undo would bring back. */
  offerWayBack(before?: Desk, kind?: Request['kind']): void {
    const { past, future } = this.workbench.desk;
    if (past === before?.past && future === before.future) return;
    const undone = kind === 'undo' && isWorthKeeping(future[0]) ? future[0] : undefined;
    const earlier = undone ?? past.at(0);
    if (!earlier || earlier.isQuiet) return this.notices.dismiss('undo');
    const isNew = before && ![...before.past, ...before.future].includes(earlier);
    const hasEdits = !undone && earlier.draft && !earlier.draft.error;
    this.notices.show('undo', `${isNew ? 'This replaced' : 'Undo brings back'} ${earlier.label}.`, {
      ...(past.length > 0 && { Undo: () => this.undo() }),
      ...(undone && { Redo: () => this.redo() }),
      ...(hasEdits && { 'Apply them': () => this.start(application({ ...earlier, past, future }).open) }),
    });
  }
}
