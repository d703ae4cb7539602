import { closeSync } from 'node:fs';
import { constants } from 'node:os';
import { isatty } from 'node:tty';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** On its way out Node resets the terminal, and aborts if that has gone. It leaves closed descriptors alone. */
function forgetTerminal(descriptors: readonly number[]): void {
  for (const descriptor of descriptors) if (!isatty(descriptor)) closeSync(descriptor);
}

export class Interruption extends Error {
  readonly exitStatus: number;

  constructor(signal: (typeof SIGNALS)[number]) {
    super(`Stopped by ${signal}.`);
    this.exitStatus = 128 + constants.signals[signal];
  }
}

/** Aborts on a signal to end, so that work can stop in good order. A second Ctrl-C does not wait. */
export function interruptionSignal(): AbortSignal {
  const controller = new AbortController();
  const terminals = [0, 1, 2].filter(isatty);
  process.once('exit', () => forgetTerminal(terminals));
  let firstAt = Infinity;
  for (const name of SIGNALS) {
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
