import { constants } from 'node:os';

export class Interruption extends Error {
  readonly exitStatus: number;

  constructor(signal: 'SIGINT' | 'SIGTERM') {
    super(`Stopped by ${signal}.`);
    this.exitStatus = 128 + constants.signals[signal];
  }
}

/** Aborts on SIGINT or SIGTERM, so that work can stop in good order. A second Ctrl-C does not wait. */
export function interruptionSignal(): AbortSignal {
  const controller = new AbortController();
  let firstAt = Infinity;
  for (const name of ['SIGINT', 'SIGTERM'] as const) {
    process.on(name, () => {
      const interruption = new Interruption(name);
      // npm and schedulers pass one signal on twice, and that is no impatience.
      if (name === 'SIGINT' && performance.now() - firstAt > 1000) process.exit(interruption.exitStatus);
      firstAt = Math.min(firstAt, performance.now());
      controller.abort(interruption);
    });
  }
  return controller.signal;
}
