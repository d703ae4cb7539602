// Runs slabs in workers. The calling thread only waits, so it stays free for signals and for a page.

import { host } from '../../host/host.js';
import type { Thread } from '../../host/threads.js';
import { CornerfluxError, messageOf } from '../../model/messages/errors.js';
import type { Problem } from '../../model/problem.js';
import type { SlabPlan } from './plan.js';
import type { Batch, BatchResult } from './slab.js';

/** With less, a thread spends more on meeting the others than it saves. */
const LEAST_PER_THREAD = { cells: 4096, rows: 8 };
const MOST_THREADS = 256;
/** A slab must hold the rows that its neighbours' ghosts copy. */
const THINNEST_SLAB = 2;

/**
 * How many workers to start, or 0 to work on the calling thread. Even one pays on all but a small grid: an
 * engine compiles the scheme's loops for their rows' addresses only while it has made no other scheme.
 */
export function workerCount({ grid }: Problem, threads?: number): number {
  const byCells = (grid.nx * grid.ny) / LEAST_PER_THREAD.cells;
  const suited = Math.min(host().cores(), byCells, grid.ny / LEAST_PER_THREAD.rows);
  const count = Math.floor(Math.min(threads ?? suited, grid.ny / THINNEST_SLAB, MOST_THREADS));
  if (!host().startThread) return 0;
  return count > 1 ? count : Number(byCells >= 1);
}

export class ThreadError extends CornerfluxError {}

export interface Crew {
  /** One result for each slab. */
  advance(batch: Batch): Promise<BatchResult[]>;
  stop(): void;
}

/** Stops the threads of a simulation that was dropped without `destroy`. */
const abandoned = new FinalizationRegistry<Thread[]>((threads) => threads.forEach((thread) => thread.stop()));

export async function startCrew(plans: readonly SlabPlan[]): Promise<Crew> {
  const { default: script } = await import('virtual:cpu-worker');
  const threads: Thread[] = [];
  const stop = (): void => threads.forEach((thread) => thread.stop());
  // The others would wait for ever for one that has failed.
  const askAll = async (messageFor: (index: number) => unknown): Promise<unknown[]> => {
    try {
      while (threads.length < plans.length) threads.push(host().startThread!(script));
      return await Promise.all(threads.map((thread, index) => thread.ask(messageFor(index))));
    } catch (error) {
      stop();
      throw new ThreadError(`A CPU thread failed (${messageOf(error)}). Try it with one thread.`);
    }
  };
  await askAll((index) => plans[index]);
  const crew: Crew = { advance: (batch) => askAll(() => batch) as Promise<BatchResult[]>, stop };
  abandoned.register(crew, threads);
  return crew;
}
