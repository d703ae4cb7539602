// What the page starts by itself: when it opens, when its address changes, and after a lost device.

import { GpuError } from '../model/messages/errors.js';
import { isWorthKeeping, withOpen, type Desk } from './open/desk.js';
import { openCase, type OpenCase } from './open/open-case.js';
import type { Page } from './panels/panel.js';
import { findPlatform, type Platform } from './platform.js';
import { galleryConfig, OPENING_CASE } from './run/config.js';
import { describeSave, discardSave, listSaves } from './run/storage/saves.js';
import { releasedLink, TabStore } from './run/storage/tab.js';

/** A device that is lost again within this time is not worth another try. */
const RECOVERY_MILLISECONDS = 10_000;

const demoFor = (platform: Platform): OpenCase => ({
  ...openCase(galleryConfig(OPENING_CASE, platform)),
  isDemo: true,
});

export const firstDesk = (platform: Platform): Desk => ({ open: demoFor(platform), past: [], future: [] });

export async function openLink({ launcher }: Page, hash = location.hash): Promise<void> {
  const link = hash ? (await import('./run/storage/share-link.js')).decodeLink(hash) : undefined;
  if (link) await launcher.start({ ...link.config, view: link.view, until: link.until, isPinned: true });
}

async function offerSaves({ workbench, launcher, notices }: Page, isReload: boolean): Promise<void> {
  // A browser that stores nothing has nothing to offer, and says so when a save fails.
  for (const saved of await listSaves().catch(() => [])) {
    const isOwn = saved.runId !== undefined && saved.runId === workbench.desk.open.runId;
    if (isOwn) workbench.update((desk) => withOpen(desk, { start: saved }));
    const [key, text] = [`save ${saved.id}`, `Saved run: ${describeSave(saved)}`];
    if (isOwn && isReload) {
      notices.show(key, `${text}. It goes on from there.`);
      workbench.on(['session'], () => workbench.desk.open.runId === saved.runId || notices.dismiss(key));
    } else
      notices.show(key, text, {
        Resume: () => launcher.resumeSave(saved),
        Discard: () => discardSave(saved.id),
      });
  }
}

function keepDesk({ workbench }: Page, tab: TabStore): void {
  let isKept = false;
  const remember = (): void => {
    const { desk } = workbench;
    isKept ||= !desk.open.isDemo || isWorthKeeping(desk) || desk.open.until !== undefined;
    // Until a link has opened, a reload must follow the address. So it does in a browser that stores nothing.
    if (isKept && !desk.pending) tab.remember({ desk, address: location.hash }).catch(() => undefined);
  };
  workbench.on(['desk'], remember);
  // The view changes too often to be written each time.
  addEventListener('pagehide', remember);
}

/** Opens the link in the address, or else what the tab had open, or else the page's own case. */
export async function begin(page: Page): Promise<void> {
  const { workbench, launcher } = page;
  watchPlatform(page);
  addEventListener('hashchange', () => workbench.attempt(() => openLink(page)));
  const tab = new TabStore();
  const kept = await tab.recall().catch(() => undefined);
  const isReload = kept?.address === location.hash;
  const isIdle = (): boolean => !workbench.session && !workbench.desk.pending;
  if (kept && isIdle()) workbench.update(() => kept.desk);
  const offering = offerSaves(page, isReload);
  if (kept) await offering;
  keepDesk(page, tab);
  launcher.offerWayBack();
  const errors: unknown[] = [];
  for (const attempt of [
    () => isReload || openLink(page, kept ? undefined : releasedLink()),
    () => kept && launcher.launch({ kind: 'continuation', open: workbench.desk.open }),
    () => launcher.start(demoFor(workbench.platform)),
  ]) {
    try {
      if (isIdle()) await attempt();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors[0];
}

function watchPlatform(page: Page, lastLossAt = -Infinity): void {
  const { workbench, notices } = page;
  const { device, reason } = workbench.platform;
  if (!device)
    return notices.show('platform', `${reason} The CPU backend runs in its place, on a small grid.`);
  void device.lost.then(() => workbench.attempt(() => recover(page, lastLossAt)));
}

async function recover(page: Page, lastLossAt: number): Promise<void> {
  const { workbench, launcher, notices } = page;
  const { session, autosave, isPlaying } = workbench;
  // The loop may have met the loss first, and stopped.
  const wasPlaying = isPlaying || !session || session.failure?.error instanceof GpuError;
  const paused = performance.now() - lastLossAt < RECOVERY_MILLISECONDS || !wasPlaying;
  const lossAt = performance.now();
  workbench.close();
  workbench.platform = await findPlatform();
  watchPlatform(page, lossAt);
  const { open } = workbench.desk;
  const start = autosave?.last ?? open.start;
  notices.show(
    'lost',
    `The GPU device was lost. ${start ? 'The run is back at its last save.' : 'There was no save yet, so the run starts again.'}`,
  );
  await launcher.launch({ kind: 'continuation', open: { ...open, start } }, { paused, isAgreed: true });
}
