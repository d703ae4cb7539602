import { KERNEL_CHOICES, type KernelChoice } from '../gpu/state/layout.js';
import { InputError } from '../model/messages/errors.js';
import { unknownName } from '../model/messages/wording.js';
import { PRECISION_CHOICES, type PrecisionChoice } from '../model/precision/precision.js';

export const BACKEND_CHOICES = ['auto', 'gpu', 'cpu', 'reference'] as const;

export interface SimulationOptions {
  /**
   * `auto`, the default, takes a hardware GPU or the given device, else the CPU. `gpu` never falls back.
   * `reference` is the plain and slow f64 code that the other two are checked against.
   */
  backend?: (typeof BACKEND_CHOICES)[number];
  /** A device of your own. It stays yours to destroy. */
  device?: GPUDevice;
  /** Which GPU to use: its number in `cornerflux adapters`, or a part of its name. */
  adapter?: number | string;
  /** For the `gf` schemes on the GPU. The default is `two-pass`; with `auto` a long run times both. */
  kernel?: KernelChoice;
  /**
   * `auto`, the default, takes `single` unless f32 would lose the flow, and then `extended` on the GPU or `double` on
   * the CPU. With the backend `cpu` it is always `double`.
   */
  precision?: PrecisionChoice;
  /** For the CPU backend. The default suits the grid and the cores. It never changes the result. */
  threads?: number;
  /** GPU tuning. A long run tries for better values of those that are not given. */
  workgroupSize?: number;
  stripLength?: number;
  stripWidth?: number;
  /** With `false` a run makes no trials of other values, which may round otherwise. It then has the same bits every time. */
  tune?: boolean;
  /** Stops the set-up. */
  signal?: AbortSignal;
  /** Follows the set-up, from 0 to 1. */
  onProgress?: (fraction: number) => void;
  /** Gets each remark on a run that is valid, but may not be right. By default they go to `console.warn`. */
  onNote?: (note: string) => void;
}

const OPTION_NAMES: readonly (keyof SimulationOptions)[] = [
  'backend',
  'device',
  'adapter',
  'kernel',
  'precision',
  'threads',
  'workgroupSize',
  'stripLength',
  'stripWidth',
  'tune',
  'signal',
  'onProgress',
  'onNote',
];

function checkChoice(what: string, value: string, choices: readonly string[]): void {
  if (!choices.includes(value)) throw new InputError(unknownName(what, String(value), choices));
}

/** Gives the GPU's two choices, with their defaults. */
export function checkChoices({
  backend = 'auto',
  device,
  adapter,
  kernel = 'two-pass',
  precision = 'auto',
  threads = 1,
}: SimulationOptions): {
  kernel: KernelChoice;
  precision: PrecisionChoice;
} {
  checkChoice('backend', backend, BACKEND_CHOICES);
  checkChoice('kernel', kernel, KERNEL_CHOICES);
  checkChoice('precision', precision, PRECISION_CHOICES);
  if (!Number.isInteger(threads) || threads < 1)
    throw new InputError(`threads must be a positive whole number, not ${threads}`);
  if (device && adapter !== undefined) throw new InputError('give either a device or an adapter');
  return { kernel, precision };
}

/** For the public entries: a misspelt option would silently do nothing. */
export function checkOptionNames(options: object, others: readonly string[] = []): void {
  for (const name of Object.keys(options)) checkChoice('option', name, [...OPTION_NAMES, ...others]);
}
