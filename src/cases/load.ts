import { decodeText, tidyText } from '../io/text.js';
import { InputError } from '../model/errors.js';
import type { Problem } from '../model/problem.js';
import { BUILT_IN_NAMES, builtInSource, type CaseSource } from './built-in.js';
import type { CaseDefinition, CaseOptions } from './definition.js';
import { readDocument } from './document.js';
import { Entry } from './entry.js';
import { resolveCase } from './resolve.js';

const MAX_CASE_BYTES = 1_000_000;

/**
 * A built-in case by name, or a case of your own as an object.
 *
 * @example loadCase('kelvin-helmholtz', { cells: [1024, 512], parameters: { mach: 1e-3 } })
 */
export function loadCase(source: string | CaseDefinition, options: CaseOptions = {}): Problem {
  if (typeof source === 'string') return resolveSource(builtInSource(source), options);
  return resolveCase('custom', Entry.from(source, {}), options);
}

/** A case from the contents of a TOML or JSON file. `fileName` is for messages, and names the case. */
export function parseCase(
  contents: string | Uint8Array,
  { fileName = 'case', ...options }: CaseOptions & { fileName?: string } = {},
): Problem {
  return resolveSource(caseSource(contents, fileName), options);
}

/** The names of the built-in cases. */
export function listCases(): string[] {
  return [...BUILT_IN_NAMES];
}

export function checkCaseSize(bytes: number, file: string): void {
  if (bytes > MAX_CASE_BYTES) {
    throw new InputError('a case file may be 1 MB at most; put large data in a raster or an .npz file', {
      file,
    });
  }
}

export function caseSource(contents: string | Uint8Array, fileName: string): CaseSource {
  checkCaseSize(contents.length, fileName);
  return { fileName, text: tidyText(typeof contents === 'string' ? contents : decodeText(contents)) };
}

export function resolveSource({ fileName, text }: CaseSource, options: CaseOptions): Problem {
  checkCaseSize(text.length, fileName);
  const name = fileName
    .split(/[\\/]/)
    .at(-1)!
    .replace(/\.(toml|json)$/i, '');
  return resolveCase(name, readDocument(text, fileName), options);
}
