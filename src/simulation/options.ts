import { KERNEL_CHOICES, type KernelChoice } from '../gpu/state/layout.js';
import { InputError } from '../model/messages/errors.js';
import { quote, unknownName } from '../model/messages/wording.js';
import { PRECISION_CHOICES, type PrecisionChoice } from '../model/precision/precision.js';
import type { AdvanceOptions } from './simulation.js';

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
  /** For the CPU backend in Node. With `false` it stays in WebAssembly, and starts no C compiler. It never changes the result. */
  native?: boolean;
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

/** What a value must be, in words and as a test. */
type Rule = readonly [string, (value: unknown) => boolean];

export const COUNT: Rule = [
  'a positive whole number',
  (value) => Number.isInteger(value) && Number(value) >= 1,
];
const FUNCTION: Rule = ['a function', (value) => typeof value === 'function'];
const SIGNAL: Rule = [
  'an AbortSignal',
  (value) => typeof (value as AbortSignal).throwIfAborted === 'function',
];
const BOOLEAN: Rule = ['true or false', (value) => typeof value === 'boolean'];
const NAME: Rule = ['a name', (value) => typeof value === 'string'];

const RULES: Record<keyof SimulationOptions, Rule> = {
  backend: NAME,
  device: ['a GPUDevice', (value) => typeof (value as GPUDevice).createBuffer === 'function'],
  adapter: [
    'a number from 0, or a part of a name',
    (value) => typeof value === 'string' || value === 0 || COUNT[1](value),
  ],
  kernel: NAME,
  precision: NAME,
  threads: COUNT,
  native: BOOLEAN,
  workgroupSize: COUNT,
  stripLength: COUNT,
  stripWidth: COUNT,
  tune: BOOLEAN,
  signal: SIGNAL,
  onProgress: FUNCTION,
  onNote: FUNCTION,
};
const ADVANCE_RULES: Record<keyof AdvanceOptions, Rule> = {
  signal: SIGNAL,
  onProgress: FUNCTION,
  batchSeconds: ['a number from 0', (value) => typeof value === 'number' && value >= 0],
};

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

/** For the public entries: a misspelt option would silently do nothing, and one that is NaN could loop for ever. */
function checkAgainst(rules: Record<string, Rule>, options: unknown): void {
  if (typeof options !== 'object' || !options)
    throw new InputError(`the options must be an object, not ${String(options)}`);
  for (const [name, value] of Object.entries(options) as [string, unknown][]) {
    checkChoice('option', name, Object.keys(rules));
    const [wanted, holds] = rules[name];
    if (value === undefined || value === null || holds(value)) continue;
    const found =
      typeof value === 'string'
        ? quote(value)
        : typeof value === 'number'
          ? value
          : `of the type ${typeof value}`;
    throw new InputError(`${name} must be ${wanted}, not ${found}`);
  }
}

export function checkOptions(options: SimulationOptions, others: Record<string, Rule> = {}): void {
  checkAgainst({ ...RULES, ...others }, options);
}

export function checkAdvanceOptions(options: AdvanceOptions = {}): void {
  checkAgainst(ADVANCE_RULES, options);
}
