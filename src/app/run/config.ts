// What to run: plain data, so that a link can carry it and the browser can store it.

import { BUILT_IN_NAMES, builtInSource, type CaseSource } from '../../cases/built-in.js';
import type { CaseOptions } from '../../cases/definition.js';
import { resolveSource } from '../../cases/load.js';
import type { KernelName } from '../../gpu/state/layout.js';
import type { DataFile } from '../../io/data-file.js';
import { InputError } from '../../model/messages/errors.js';
import { formatCells } from '../../model/messages/wording.js';
import { PRECISIONS } from '../../model/precision/precision.js';
import type { Problem } from '../../model/problem.js';
import type { SchemeName } from '../../model/schemes.js';
import { findFile, MissingFileError, type Files } from '../open/files.js';
import { standInsOf, type StandIn } from '../open/stand-ins.js';
import type { Platform } from '../platform.js';

export const OPENING_CASE = 'shear-layer';
export const PAPERS_SHEAR_CASE = 'kelvin-helmholtz';
const PAPERS_SHEAR_CASE_ON_HARDWARE: [number, number] = [1024, 512];
/** Without a hardware GPU, a case's grid is halved until it has no more cells than this. */
const LIVELY_CELLS = 160 * 160;
/** The picture is one f32 per cell, in one storage binding. */
const MOST_CELLS = 2 ** 25;
const MOST_CELLS_WITHOUT_GPU = 2 ** 20;
/** A run with more cells than this asks before it starts. */
const LARGE_CELLS = { hardware: 2 ** 21, other: 2 ** 19 };

/** Without a GPU, `extended` runs in `double`. So a link means the same wherever it is opened. */
export const PAGE_PRECISIONS = ['auto', ...PRECISIONS] as const;

export interface RunConfig {
  readonly source: CaseSource;
  readonly options: Omit<CaseOptions, 'readFile'>;
  readonly kernel: KernelName;
  readonly precision: (typeof PAGE_PRECISIONS)[number];
  /** Schemes to run beside the case's own. */
  readonly compare: readonly SchemeName[];
  readonly files: Files;
  /** What a checkpoint has brought in place of files. */
  readonly standIns?: readonly StandIn[];
}

export function configFor(source: CaseSource, files: Files = new Map()): RunConfig {
  return { source, options: {}, kernel: 'two-pass', precision: 'auto', compare: [], files };
}

export function isBuiltIn({ text }: CaseSource): boolean {
  // Links and saves from earlier releases hold the same cases without a subject.
  const gist = (whole: string): string => whole.replace(/^subject = .*\n/m, '');
  return BUILT_IN_NAMES.some((name) => gist(builtInSource(name).text) === gist(text));
}

/** A built-in case on a grid that suits the platform. */
export function galleryConfig(name: string, { isHardware }: Platform): RunConfig {
  const config = configFor(builtInSource(name));
  const { grid } = problemOf(config);
  let { nx, ny } = grid;
  if (isHardware)
    return name === PAPERS_SHEAR_CASE
      ? withOptions(config, { cells: PAPERS_SHEAR_CASE_ON_HARDWARE })
      : config;
  while (nx * ny > LIVELY_CELLS) [nx, ny] = [Math.ceil(nx / 2), Math.ceil(ny / 2)];
  return nx * ny < grid.nx * grid.ny ? withOptions(config, { cells: [nx, ny] }) : config;
}

export function withOptions<Config extends RunConfig>(config: Config, options: RunConfig['options']): Config {
  return { ...config, options: { ...config.options, ...options } };
}

/** Another scheme brings its own time stepping. */
export function withScheme<Config extends RunConfig>(config: Config, scheme: SchemeName): Config {
  const compare = config.compare.filter((other) => other !== scheme);
  return {
    ...withOptions(config, {
      scheme,
      integrator: undefined,
      cfl: undefined,
      longerSteps: undefined,
      coriolisLimit: undefined,
    }),
    compare,
  };
}

/** Its files must have been read. */
export function problemOf(config: RunConfig): Problem {
  const { source, options, files, standIns = [] } = config;
  const readFile = (path: string): DataFile => {
    const contents = findFile(files, path);
    if (contents) return contents;
    const wasHeld = standIns.some(({ paths }) => paths.includes(path));
    const why = wasHeld ? ', and what the checkpoint kept of it does not fit this change' : '';
    throw new MissingFileError(`the page does not have ${path}${why}; drop it in, or open it under Files`);
  };
  const held = standInsOf(config).reduce((all, { arrays }) => ({ ...all, ...arrays }), {});
  return resolveSource(source, { ...options, ...held, readFile });
}

export function fitsWithoutGpu({ grid }: Problem): boolean {
  return grid.nx * grid.ny <= MOST_CELLS_WITHOUT_GPU;
}

export function isLarge(problems: readonly Problem[], { isHardware }: Platform): boolean {
  const { nx, ny } = problems[0].grid;
  return problems.length * nx * ny > LARGE_CELLS[isHardware ? 'hardware' : 'other'];
}

/** The case's own problem, then one for each compared scheme. */
export function problemsOf(config: RunConfig, platform: Platform): Problem[] {
  const own = problemOf(config);
  const others = config.compare.filter((scheme) => scheme !== own.scheme);
  const problems = [own, ...others.map((scheme) => problemOf(withScheme(config, scheme)))];
  const { nx, ny } = problems[0].grid;
  if (platform.device ? nx * ny <= MOST_CELLS : fitsWithoutGpu(problems[0])) return problems;
  const where = platform.device ? 'a page can show' : 'a page can run without WebGPU';
  throw new InputError(`a grid of ${formatCells([nx, ny])} is more than ${where}; use the command line`);
}
