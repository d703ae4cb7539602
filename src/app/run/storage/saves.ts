// Runs saved in the browser, as ordinary checkpoints.

import { createStore, del, get, set, values } from 'idb-keyval';
import type { Files } from '../../open/files.js';
import type { OpenCase, Start } from '../../open/open-case.js';

const MOST_SAVES = 3;
const store = createStore('cornerflux', 'runs');
/** Apart from the runs, since they are written once. */
export const shelf = createStore('cornerflux-files', 'files');

/** Released saves must open for ever, so new keys are optional. */
export interface SavedRun
  extends Start, Pick<OpenCase, 'view' | 'runId' | 'isChangedByHand'>, Partial<Pick<OpenCase, 'precision'>> {
  readonly id: string;
  readonly schemes?: readonly string[];
  readonly savedAt: number;
  readonly time?: number;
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

/**
 * Of two copies of one run, the one that is further stays. Otherwise the cheapest of the others makes room, so
 * that a glance at the page never pushes out a night's run. Resolves to whether it was stored.
 */
export async function storeSave(save: SavedRun): Promise<boolean> {
  const others = (await listSaves()).filter(({ id }) => id !== save.id);
  const isCopy = ({ recipe }: SavedRun): boolean => recipe !== undefined && recipe === save.recipe;
  if (others.some((other) => isCopy(other) && other.time! > save.time!)) return false;
  await set(save.id, save, store);
  const rivals = others
    .filter((other) => !isCopy(other))
    .sort((a, b) => b.computingSeconds - a.computingSeconds);
  for (const { id } of [...others.filter(isCopy), ...rivals.slice(MOST_SAVES - 1)]) await discardSave(id);
  return true;
}

/** A checkpoint goes on without them, so a browser that has no room for them is no cause for alarm. */
export function storeFiles(id: string, files: Files): Promise<void> {
  return set(`save ${id}`, files, shelf).catch(() => undefined);
}

export async function filesOfSave(id: string): Promise<Files> {
  return (await get<Files>(`save ${id}`, shelf).catch(() => undefined)) ?? new Map();
}

export async function discardSave(id: string): Promise<void> {
  await del(id, store);
  await del(`save ${id}`, shelf);
}
