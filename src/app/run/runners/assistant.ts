import { releaseProxy, wrap, type Remote } from 'comlink';
import { CornerfluxError } from '../../../model/messages/errors.js';
import type { Assistant } from './worker.js';
import './worker-errors.js';

/** A worker of its own. Calls made through `ask` reject, and do not hang, once it has stopped or crashed. */
export class AssistantWorker {
  private readonly worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  private readonly assistant = wrap<Assistant>(this.worker);
  private readonly waiting = new Set<(error: Error) => void>();
  ended?: Error;

  constructor() {
    this.worker.onerror = () => this.stop('The background worker failed. Reload the page.');
  }

  ask<T>(call: (assistant: Remote<Assistant>) => Promise<T>): Promise<T> {
    if (this.ended) return Promise.reject(this.ended);
    return new Promise((resolve, reject) => {
      this.waiting.add(reject);
      call(this.assistant)
        .then(resolve, reject)
        .finally(() => this.waiting.delete(reject));
    });
  }

  stop(reason = 'The work was stopped.'): void {
    this.worker.terminate();
    this.ended ??= new CornerfluxError(reason);
    for (const reject of this.waiting) reject(this.ended);
  }
}

export type Assistance = Pick<AssistantWorker, 'ask' | 'stop'>;

/** One for each compared scheme. */
const lasting: AssistantWorker[] = [];

/** An assistant in a worker that outlasts it, and so keeps the programs that it has compiled. */
export async function lastingAssistant(n: number): Promise<Assistance> {
  if (!lasting[n] || lasting[n].ended) lasting[n] = new AssistantWorker();
  const worker = lasting[n];
  const own = await worker.ask((assistant) => assistant.another());
  return {
    ask: (call) => worker.ask(() => call(own)),
    stop: () => void own.end().finally(() => own[releaseProxy]()),
  };
}

export async function askOnce<T>(
  call: (assistant: Remote<Assistant>) => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  const worker = new AssistantWorker();
  signal?.addEventListener('abort', () => worker.stop());
  try {
    return await worker.ask(call);
  } finally {
    worker.stop();
  }
}
