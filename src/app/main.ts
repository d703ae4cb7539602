import { describeFusedGain } from '../model/messages/wording.js';
import { CornerfluxError, messageOf, UnphysicalStateError } from '../model/messages/errors.js';
import { SAFE_SCHEME } from '../model/schemes.js';
import { element } from './dom.js';
import { Launcher } from './launcher.js';
import { begin, firstDesk } from './beginning.js';
import { Notices } from './controls/notices.js';
import type { App } from './panels/panel.js';
import { findPlatform } from './platform.js';
import { advisedForPage } from './run/advice.js';
import { attachShortcuts } from './controls/shortcuts.js';
import { Sidebar } from './controls/sidebar.js';
import { Stage } from './stage/stage.js';
import { createStatusBar } from './controls/status-bar.js';
import './base.css';
import './style.css';
import { createToolbar } from './controls/toolbar.js';
import { Workbench } from './workbench.js';

function showError({ workbench, launcher, notices }: App, error: unknown): void {
  // Anything that is not one of ours is a bug.
  if (!(error instanceof CornerfluxError)) console.error(error);
  const { session } = workbench;
  if (!(error instanceof UnphysicalStateError) || !session?.failure)
    return notices.show('error', advisedForPage(messageOf(error), workbench.platform.device !== undefined));
  const { scheme } = session.failure.runner.problem;
  const compare = session.config.compare.filter((other) => other !== scheme && other !== SAFE_SCHEME);
  const retry = (): unknown => launcher.choose({ scheme: SAFE_SCHEME, compare });
  notices.show(
    'error',
    `${scheme}: ${error.message}`,
    error.message.includes(SAFE_SCHEME) ? { [`Run with ${SAFE_SCHEME}`]: retry } : {},
  );
  // The panes ring the cell.
  workbench.emit('marks');
}

/** Each of a run's notes is shown once, and goes with the run. */
function showNotes({ workbench, notices }: App): void {
  const shown = new Set<string>();
  workbench.on(['session'], () => {
    for (const note of shown) notices.dismiss(note);
    shown.clear();
  });
  workbench.on(['session', 'status'], () => {
    for (const note of workbench.session?.notes ?? []) {
      if (!shown.has(note)) notices.show(note, `Note: ${note}.`);
      shown.add(note);
    }
  });
}

function offerFusedKernel({ workbench, notices, launcher }: App): void {
  let isOffered = false;
  workbench.on(['session'], () => {
    notices.dismiss('fused');
    isOffered = false;
  });
  workbench.on(['status'], () => {
    const gain = workbench.session?.runners[0].status.fusedGain;
    if (!gain || isOffered) return;
    isOffered = true;
    notices.show('fused', describeFusedGain(gain), { 'Use it': () => launcher.switchKernel('fused') });
  });
}

function acceptDrops(app: App): void {
  addEventListener(
    'dragover',
    (event) => event.dataTransfer?.types.includes('Files') && event.preventDefault(),
  );
  const onDrop = (event: DragEvent): void => {
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length === 0) return;
    event.preventDefault();
    event.stopPropagation();
    app.workbench.attempt(async () => (await import('./dropped-files.js')).openFiles(files, app));
  };
  addEventListener('drop', onDrop, { capture: true });
}

const platform = await findPlatform();
const workbench = new Workbench(platform, firstDesk(platform));
const notices = new Notices((action) => workbench.attempt(action));
const stage = new Stage(workbench);
const app: App = {
  workbench,
  notices,
  stage,
  launcher: new Launcher(workbench, notices),
  showPanel: (name) => sidebar.show(name),
};
const sidebar = new Sidebar(app);

workbench.draw = stage.draw;
workbench.onError = (error) => showError(app, error);
workbench.on(['session'], () => {
  for (const key of ['error', 'starter']) notices.dismiss(key);
  document.title = `${workbench.session!.problem.title} · Cornerflux`;
});
app.launcher.onDraft = () => workbench.attempt(() => sidebar.wanted === 'Edit' || sidebar.show('Edit'));
attachShortcuts(app, () => workbench.attempt(() => sidebar.show()));
acceptDrops(app);
showNotes(app);
offerFusedKernel(app);
// A hidden tab may be discarded without warning, and one that comes back has not been drawn for a while.
document.addEventListener('visibilitychange', () =>
  workbench.attempt(() => (document.hidden ? workbench.save() : stage.draw())),
);

document.body.replaceChildren(
  createToolbar(app),
  sidebar.tabs,
  element('main', {}, notices.root, stage.root),
  sidebar.root,
  createStatusBar(app),
);
workbench.attempt(() => begin(app));
