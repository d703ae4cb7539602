// Runs saved in the browser, as ordinary checkpoints.

import { createStore, del, set, values } from 'idb-keyval';
import type { ViewState } from '../../view-state.js';

const MOST_SAVES = 3;
const store = createStore('cornerflux', 'runs');

export interface SavedRun {
  readonly id: string;
  /** For the offer to resume. */
  readonly summary: string;
  /** Older saves have none. */
  readonly schemes?: readonly string[];
  readonly savedAt: number;
  /** What it would cost to lose. */
  readonly computingSeconds: number;
  /** One per compared scheme. */
  readonly checkpoints: readonly Blob[];
  readonly view: ViewState;
  readonly until: number;
}

export function describeSave({ summary, schemes, savedAt }: SavedRun): string {
  const date = new Date(savedAt).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
  return `${summary}${schemes ? `, under ${schemes.join(', ')}` : ''} (${date})`;
}

/** The newest first. */
export async function listSaves(): Promise<SavedRun[]> {
  return (await values<SavedRun>(store)).sort((a, b) => b.savedAt - a.savedAt);
}

/** The cheapest of the others makes room, so that a glance at the page never pushes out a night's run. */
export async function storeSave(save: SavedRun): Promise<void> {
  await set(save.id, save, store);
  const others = (await listSaves())
    .filter(({ id }) => id !== save.id)
    .sort((a, b) => b.computingSeconds - a.computingSeconds);
  for (const { id } of others.slice(MOST_SAVES - 1)) await discardSave(id);
}

export function discardSave(id: string): Promise<void> {
  return del(id, store);
}
