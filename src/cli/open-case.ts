import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { assignedOptions } from '../cases/assignments.js';
import { builtInSource, type CaseSource } from '../cases/built-in.js';
import { fetchFiles } from '../cases/data-files.js';
import type { CaseOptions } from '../cases/definition.js';
import { readDocument } from '../cases/document.js';
import { caseSource, checkCaseSize, resolveSource } from '../cases/load.js';
import { InputError } from '../model/messages/errors.js';
import type { Problem } from '../model/problem.js';
import { openDataFile, readBytes } from './files.js';
import type { CaseFlags } from './flags.js';
import { settle, type Unsettled } from './numbers.js';

/**
 * A user's file comes before a built-in case of its name, so a new case changes no command that worked. Only these
 * have always come first, and this list never grows.
 */
const FIRST_CASES = `
  acoustic-vortex bump-1d dam-break dry-dam-break geostrophic-vortex gresho isentropic-vortex
  kelvin-helmholtz kh-lecoanet kh-linear kh-mcnally lake-at-rest low-mach-vortex macdonald-channel
  moving-vortex potential-flow rayleigh-taylor riemann-2d shock-tube sod-circular solitary-beach
  supercritical-bump supercritical-crooked supercritical-perturbation thacker-bowl vortex-perturbation`;

export interface OpenedCase {
  readonly source: CaseSource;
  readonly isBuiltIn: boolean;
  resolve(options: CaseOptions): Problem;
}

/** Works out the flags that are expressions of the case's parameters. */
export function settleFor<Flags>(opened: OpenedCase, flags: Unsettled<Flags>): Flags {
  const { cells } = flags as CaseFlags;
  return settle(flags, () => opened.resolve({ cells }).parameters);
}

/** A built-in case by its name, or else a file. The files that it names are relative to it, and `--set` changes it. */
export async function openCase(
  nameOrPath: string,
  { set }: Unsettled<Pick<CaseFlags, 'set'>> = {},
): Promise<OpenedCase> {
  if (/\.npz$/i.test(nameOrPath))
    throw new InputError(
      `${nameOrPath} is not a case file; restart from a checkpoint with "cornerflux resume"`,
    );
  const looksLikePath = /[./\\]/.test(nameOrPath);
  const isBuiltIn =
    FIRST_CASES.split(/\s+/).includes(nameOrPath) ||
    (!looksLikePath && !statSync(nameOrPath, { throwIfNoEntry: false })?.isFile());
  const source = isBuiltIn
    ? builtInSource(nameOrPath)
    : caseSource(readBytes(nameOrPath, checkCaseSize), nameOrPath);
  const document = readDocument(source.text, source.fileName);
  const assigned = assignedOptions(document, set as CaseFlags['set']);
  // Backslashes, so that a case written on Windows opens anywhere.
  const readFile = await fetchFiles(document, (path) =>
    openDataFile(resolve(dirname(nameOrPath), path.replaceAll('\\', '/'))),
  );
  return {
    source,
    isBuiltIn,
    resolve: (options) => resolveSource(source, { ...assigned, ...options, readFile }),
  };
}
