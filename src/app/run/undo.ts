// The way back to a run or a case that another replaces.

import type { Opening, Workbench } from '../workbench.js';
import { isBuiltIn, type RunConfig } from './config.js';
import { describeSave } from './storage/saves.js';

export interface Undo {
  readonly text: string;
  opening(): Promise<Opening>;
}

function isUsersOwn({ source, options }: RunConfig): boolean {
  return !isBuiltIn(source) || Object.keys({ ...options.parameters, ...options.physics }).length > 0;
}

/** Call it before `next` opens. It gives nothing where nothing would be missed. */
export async function prepareUndo(workbench: Workbench, next: RunConfig): Promise<Undo | undefined> {
  const { session, autosave, view } = workbench;
  if (!session || !autosave) return undefined;
  const { config, problem } = session;
  const before = { config, problems: session.runners.map((runner) => runner.problem), view };
  // A save that the browser refuses is still held in memory.
  if (autosave.isLong) await workbench.save().catch(() => undefined);
  const saved = autosave.isLong ? autosave.last : undefined;
  if (saved) {
    const opening = async (): Promise<Opening> => {
      const { restored } = await (await import('./storage/restore.js')).restore(saved.checkpoints, 'the run');
      return { ...before, restored, saved, paused: true };
    };
    return { text: `This replaced ${describeSave(saved)}.`, opening };
  }
  if (!isUsersOwn(config) || (next.source.fileName === config.source.fileName && isUsersOwn(next)))
    return undefined;
  return { text: `This replaced your case ${problem.title}.`, opening: () => Promise.resolve(before) };
}
