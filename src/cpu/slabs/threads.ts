// Runs slabs in workers. The calling thread only waits, so it stays free for signals and for a page.

import { host } from '../../host/host.js';
import type { Thread } from '../../host/threads.js';
import { CornerfluxError, messageOf } from '../../model/messages/errors.js';
import { yieldToEventLoop } from '../../model/pacer.js';
import { ghostDepth, updatesPerStep, type Problem } from '../../model/problem.js';
import type { Bind } from './library.js';
import type { WorkPlan } from './plan.js';
import { SlabStepper, type CpuBatch, type CpuResult } from './stepper.js';

/** With less, a thread spends more on meeting the others than it saves. */
const LEAST_PER_THREAD = { cells: 4096, rows: 8 };
/** In updates of `gf`, about a quarter of a second. With less, a thread takes longer to start than it saves. */
const LEAST_WORK_PER_THREAD = 2e7;
/** On more cells, a step would keep a signal waiting. */
const MOST_BLOCKING_CELLS = 2 ** 18;
const MOST_THREADS = 256;

export interface ThreadOptions {
  readonly threads?: number;
  /** The calling thread has nothing else to do, so a lone worker would only delay the start. */
  readonly mayBlock?: boolean;
}

/** How many workers to start, or 0 to work on the calling thread. */
export function workerCount(
  problem: Problem,
  expectedSteps: number,
  { threads, mayBlock }: ThreadOptions = {},
): number {
  const { nx, ny } = problem.grid;
  const byCells = (nx * ny) / LEAST_PER_THREAD.cells;
  // The stencil's reach stands for the cost of an update: gf4 has 5.
  const byWork = (expectedSteps * updatesPerStep(problem) * ghostDepth(problem)) / LEAST_WORK_PER_THREAD;
  const suited = Math.min(host().cores(), byWork, byCells, ny / LEAST_PER_THREAD.rows);
  // A slab must hold the rows that its neighbours' ghosts copy.
  const thinnest = Math.max(2, ghostDepth(problem));
  const count = Math.floor(Math.min(threads ?? suited, ny / thinnest, MOST_THREADS));
  if (!host().startThread) return 0;
  return count > 1 ? count : Number(mayBlock ? nx * ny > MOST_BLOCKING_CELLS : byCells >= 1);
}

export class ThreadError extends CornerfluxError {
  constructor(readonly reason: string) {
    super(`A CPU thread failed (${reason}). Try it with one thread.`);
  }
}

export interface Crew {
  /** 0 if it works on the calling thread. */
  readonly workers: number;
  /** With one plan for each thread. */
  begin(plans: readonly WorkPlan[]): Promise<void>;
  /** One result for each thread. A worker has its own `bind`. */
  take(batch: CpuBatch, bind?: Bind): Promise<CpuResult[]>;
  stop(): void;
}

function workAlone(): Crew {
  let stepper: SlabStepper;
  return {
    workers: 0,
    begin: async ([plan]) => void (stepper = await SlabStepper.create(plan)),
    async take(batch, bind): Promise<CpuResult[]> {
      const result = stepper.take(batch, bind);
      await yieldToEventLoop();
      return [result];
    },
    stop: () => undefined,
  };
}

/** Stops the threads of a simulation that was dropped without `destroy`. */
const abandoned = new FinalizationRegistry<Thread[]>((threads) => threads.forEach((thread) => thread.stop()));

/** The workers start at once, and so beside the rest of the set-up. */
export async function startCrew(workers: number): Promise<Crew> {
  if (workers === 0) return workAlone();
  const { default: script } = await import('virtual:cpu-worker');
  const threads: Thread[] = [];
  const stop = (): void => threads.forEach((thread) => thread.stop());
  // The others would wait for ever for one that has failed.
  const fail = (error: unknown): never => {
    stop();
    throw new ThreadError(messageOf(error));
  };
  const askAll = (messageFor: (index: number) => unknown): Promise<unknown[]> =>
    Promise.all(threads.map((thread, index) => thread.ask(messageFor(index)))).catch(fail);
  try {
    while (threads.length < workers) threads.push(host().startThread!(script));
  } catch (error) {
    fail(error);
  }
  const crew: Crew = {
    workers,
    begin: async (plans) => void (await askAll((index) => plans[index])),
    take: (batch) => askAll(() => batch) as Promise<CpuResult[]>,
    stop,
  };
  abandoned.register(crew, threads);
  return crew;
}
