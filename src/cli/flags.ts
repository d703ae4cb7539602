// The flags that several commands share, and how their text is read.

import { InvalidArgumentError, Option, type Command } from 'commander';
import type { CaseOptions } from '../cases/definition.js';
import { plainExpression } from '../cases/expression/tokens.js';
import { matchName } from '../cases/names.js';
import { KERNEL_CHOICES } from '../gpu/state/layout.js';
import { COLOUR_MAPS, type ColourMap } from '../io/pictures/colour-maps.js';
import { unknownName } from '../model/messages/wording.js';
import { PRECISION_CHOICES } from '../model/precision/precision.js';
import { INTEGRATOR_NAMES, SCHEME_NAMES } from '../model/schemes.js';
import { BACKEND_CHOICES, type SimulationOptions } from '../simulation/options.js';
import { FORMATS, type Format } from '../simulation/schedule.js';
import {
  anyNumber,
  caseNumber,
  caseTime,
  positiveCount,
  positiveNumber,
  wholeNumber,
  type Parser,
} from './numbers.js';

export function oneOf<T extends string>(what: string, choices: readonly T[]): Parser<T> {
  return (text) => {
    const choice = matchName(text.trim(), choices);
    if (!choice) throw new InvalidArgumentError(unknownName(what, text, choices));
    return choice;
  };
}

/** A comma inside brackets belongs to a function. */
const LIST_COMMA = /,(?![^(]*\))/;

export function listOf<T>(item: Parser<T>): Parser<T[]> {
  return (text) => [...new Set(text.split(LIST_COMMA).map(item))];
}

export function cells(text: string): number | [number, number] {
  try {
    const [nx, ny, ...more] = text.split(/(?<=[\d)]\s*)[x×]/i).map(wholeNumber);
    if (more.length === 0) return ny === undefined ? nx : [nx, ny];
  } catch {
    // The shape is the likelier mistake.
  }
  throw new InvalidArgumentError('Expected a size such as 256x128, or 256 for 256x256.');
}

function figureSize(text: string): [number, number] {
  const sides = text.split(/[x×]/i).map(wholeNumber);
  if (sides.length !== 2) throw new InvalidArgumentError('Expected a size such as 1920x1080.');
  return [sides[0], sides[1]];
}

function range(text: string): [number, number] {
  const [low, high, ...more] = text.split(LIST_COMMA).map(anyNumber);
  if (low < high && more.length === 0) return [low, high];
  throw new InvalidArgumentError('Expected two numbers, the first below the second, such as 0,1.');
}

function assignment(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const match = /^([^=]+)=(.+)$/.exec(text);
  if (!match) throw new InvalidArgumentError('Expected name=value.');
  return { ...earlier, [match[1].trim()]: match[2] };
}

const COLOUR_SCALES = ['linear', 'log'] as const;

export interface JsonFlag {
  json?: boolean;
}

export interface CaseFlags extends Pick<CaseOptions, 'cells' | 'scheme' | 'integrator' | 'cfl' | 'dt'> {
  tEnd?: number;
  set?: Record<string, string>;
}

export type BackendFlags = Pick<SimulationOptions, 'backend' | (typeof ENGINE_FLAGS)[number]>;

export interface OutputFlags {
  out?: string;
  every?: number;
  at?: number[];
  historyEvery?: number;
  format?: Format[];
  fields?: string[];
  field?: string;
  range?: [number, number];
  colourMap?: ColourMap;
  colourScale?: (typeof COLOUR_SCALES)[number];
  size?: [number, number];
  checkpointSeconds: number;
  force?: boolean;
}

function option(
  flags: string,
  description: string,
  parser: (text: string, earlier: never) => unknown,
): Option {
  return new Option(flags, description).argParser(parser as (text: string, earlier: unknown) => unknown);
}

/** Each makes a fresh option, since commander keeps them. */
const FLAGS = {
  cells: () => option('--cells <NXxNY>', 'the grid, such as 256x128, or 256 for 256x256', cells),
  scheme: () => option('--scheme <name>', SCHEME_NAMES.join(', '), oneOf('scheme', SCHEME_NAMES)),
  integrator: () =>
    option('--integrator <name>', INTEGRATOR_NAMES.join(', '), oneOf('integrator', INTEGRATOR_NAMES)),
  cfl: () =>
    option('--cfl <number>', 'the CFL number, which scales the time step', caseNumber).conflicts('dt'),
  dt: () => option('--dt <number>', 'a fixed time step', caseNumber),
  set: () =>
    option('--set <name=value>', 'change a parameter, or a key of [physics]; repeatable', assignment),
  tEnd: () => option('--t-end <time>', 'the end time', caseTime),
  steps: () =>
    option(
      '--steps <count>',
      'end after exactly this many steps, in place of the end time',
      wholeNumber,
    ).conflicts('tEnd'),
  backend: () =>
    option(
      '--backend <name>',
      'auto (a hardware GPU, else the CPU), gpu, cpu or reference',
      oneOf('backend', BACKEND_CHOICES),
    ),
  threads: () =>
    option('--threads <count>', 'CPU threads (default: what suits the grid and the cores)', positiveCount),
  native: () => new Option('--no-native', 'keep the CPU backend in WebAssembly, and start no C compiler'),
  adapter: () => new Option('--adapter <number or name>', 'which GPU, from "cornerflux adapters"'),
  kernel: () =>
    option(
      '--kernel <name>',
      'the GPU kernel: two-pass, fused, or auto (run and resume then time both)',
      oneOf('kernel', KERNEL_CHOICES),
    ),
  precision: () =>
    option(
      '--precision <name>',
      'auto (what the run needs), single, extended (GPU) or double (CPU, and the default of --backend cpu)',
      oneOf('precision', PRECISION_CHOICES),
    ),
  workgroupSize: () => option('--workgroup-size <count>', 'GPU invocations per workgroup', positiveCount),
  stripLength: () => option('--strip-length <rows>', 'rows per GPU invocation', positiveCount),
  stripWidth: () => option('--strip-width <columns>', 'columns per GPU invocation', positiveCount),
  tune: () => new Option('--no-tune', 'try no other GPU settings, so that results repeat bit for bit'),
  out: () => new Option('--out <folder>', 'where to write; without it nothing is written'),
  every: () => option('--every <interval>', 'a frame at 0 and at each multiple of this time', caseNumber),
  at: () => option('--at <t1,t2>', 'frames at these times', listOf(caseTime)),
  historyEvery: () =>
    option('--history-every <interval>', 'a row of history.csv at each multiple of this time', caseNumber),
  format: () =>
    option(
      '--format <list>',
      `of ${FORMATS.join(', ')} (default: npz,png)`,
      listOf(oneOf('format', FORMATS)),
    ),
  fields: () =>
    option(
      '--fields <list>',
      'what nc, tif and vti hold, such as h_max,speed',
      listOf((name) => name.trim()),
    ),
  field: () =>
    option(
      '--field <name or expression>',
      "what png and figure show (default: the case's main field)",
      plainExpression,
    ),
  range: () =>
    option('--range <low,high>', "one colour range for all frames (default: each frame's own)", range),
  colourMap: () => option('--colour-map <name>', COLOUR_MAPS.join(', '), oneOf('colour map', COLOUR_MAPS)),
  colourScale: () =>
    option('--colour-scale <name>', 'linear (the default) or log', oneOf('colour scale', COLOUR_SCALES)),
  size: () => option('--size <WxH>', 'of a figure, in pixels', figureSize),
  checkpointSeconds: () =>
    option('--checkpoint-seconds <seconds>', 'the longest time between checkpoints', positiveNumber).default(
      300,
    ),
  force: () => new Option('--force', 'replace the results that the folder holds'),
  json: () => new Option('--json', 'print the result as one JSON object'),
};

export const METHOD_FLAGS = ['scheme', 'integrator', 'cfl', 'dt', 'set'] as const;
export const ENGINE_FLAGS = [
  'threads',
  'native',
  'adapter',
  'kernel',
  'precision',
  'workgroupSize',
  'stripLength',
  'stripWidth',
  'tune',
] as const;
const OUTPUT_FLAGS = [
  'out',
  'every',
  'at',
  'historyEvery',
  'format',
  'fields',
  'field',
  'range',
  'colourMap',
  'colourScale',
  'size',
  'checkpointSeconds',
  'force',
] as const;

/** Those that `run` and `resume` both have. */
export const RUN_FLAGS = ['tEnd', 'steps', 'backend', ...ENGINE_FLAGS, ...OUTPUT_FLAGS, 'json'] as const;

export function withFlags(command: Command, names: readonly (keyof typeof FLAGS)[]): Command {
  for (const name of names) command.addOption(FLAGS[name]());
  return command;
}

/** Without `set`, which `openCase` takes. */
export function caseOptions({ cells, scheme, integrator, cfl, dt, tEnd }: CaseFlags): CaseOptions {
  return { cells, scheme, integrator, cfl, dt, endTime: tEnd };
}

export function backendOptions(flags: BackendFlags): BackendFlags {
  return Object.fromEntries((['backend', ...ENGINE_FLAGS] as const).map((name) => [name, flags[name]]));
}
