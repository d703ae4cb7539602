import { InputError } from '../model/messages/errors.js';
import { unknownName } from '../model/messages/wording.js';
import { matchName } from './names.js';

const FILES = import.meta.glob<string>('./built-in/*.toml', {
  eager: true,
  query: '?raw',
  import: 'default',
});

/** Marked as pure, so that a worker, which is handed its case, is bundled without these texts. */
export const BUILT_IN_NAMES: readonly string[] = /* @__PURE__ */ (() =>
  Object.keys(FILES).map((path) => /([^/]+)\.toml$/.exec(path)![1]))();

/** A case file's text, and the name that it goes by. */
export interface CaseSource {
  readonly fileName: string;
  readonly text: string;
}

export function builtInSource(written: string): CaseSource {
  const name = matchName(written, BUILT_IN_NAMES);
  if (!name) throw new InputError(unknownName('case', written, BUILT_IN_NAMES));
  return { fileName: `${name}.toml`, text: FILES[`./built-in/${name}.toml`] };
}
