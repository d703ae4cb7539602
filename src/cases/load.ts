import { untilRead } from '../io/data-file.js';
import { decodeText, tidyText } from '../io/text.js';
import { InputError } from '../model/messages/errors.js';
import type { Problem } from '../model/problem.js';
import { BUILT_IN_NAMES, builtInSource, type CaseSource } from './built-in.js';
import { fetchFiles } from './data-files.js';
import type { CaseDefinition, CaseOptions } from './definition.js';
import { readDocument } from './document.js';
import { Entry } from './entry.js';
import { resolveCase } from './resolve.js';

const MAX_CASE_BYTES = 1_000_000;

export interface ReadCaseOptions extends Omit<CaseOptions, 'readFile'> {
  fileName?: string;
  /** Of a large GeoTIFF or NetCDF file that comes as a `Blob`, only the part under the domain is read. */
  readFile?: (path: string) => Uint8Array | Blob | Promise<Uint8Array | Blob>;
}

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

/**
 * Like `parseCase`, or `loadCase` for an object, but it can wait: for a `readFile` that fetches, and for the
 * readers of GeoTIFF and NetCDF, which are loaded only when a bed needs them.
 *
 * @example await readCase(text, { fileName: 'bay.toml', readFile: (path) => fs.promises.readFile(path) })
 */
export async function readCase(
  source: string | Uint8Array | CaseDefinition,
  { fileName = 'case', readFile, ...options }: ReadCaseOptions = {},
): Promise<Problem> {
  const isText = typeof source === 'string' || source instanceof Uint8Array;
  const document = isText
    ? readDocument(caseSource(source, fileName).text, fileName)
    : Entry.from(source, {});
  const fetched = readFile && (await fetchFiles(document, readFile));
  return untilRead(() =>
    resolveCase(isText ? nameOf(fileName) : 'custom', document, { ...options, readFile: fetched }),
  );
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
  return resolveCase(nameOf(fileName), readDocument(text, fileName), options);
}

function nameOf(fileName: string): string {
  return fileName
    .split(/[\\/]/)
    .at(-1)!
    .replace(/\.(toml|json)$/i, '');
}
