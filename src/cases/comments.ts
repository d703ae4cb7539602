// The comments of a case file's parameters, which the app shows as their meaning.

import type { CaseSource } from './built-in.js';
import { linesOfTable, readDocument } from './document.js';
import { matchName } from './names.js';

const STRING_OR_COMMENT = /"(?:\\.|[^"\\])*"|'[^']*'|(?:#+|\/\/)(.*)/g;
const COMMENT_ALONE = /^\s*(?:#+|\/\/)(.*)/;
/** As in "# mach = 0.1", which is an old value and no explanation. */
const DISABLED_LINE = /^\s*"?\w+"?\s*[=:]\s*(?:[-+.\de]+|".*"),?\s*(?:#.*)?$/;

function commentAt(lines: readonly string[], index: number): string | undefined {
  const trailing = [...lines[index].matchAll(STRING_OR_COMMENT)].find((match) => match[1] !== undefined)?.[1];
  if (trailing?.trim()) return trailing.trim();
  const above: string[] = [];
  for (let n = index - 1, text; n >= 0 && (text = COMMENT_ALONE.exec(lines[n])?.[1]) !== undefined; n--)
    if (!DISABLED_LINE.test(text)) above.unshift(text.trim());
  return above.join(' ').trim() || undefined;
}

/** The comment on a parameter's own line, or else the comment lines just above it. `names` are the problem's. */
export function parameterComments(
  { text, fileName }: CaseSource,
  names: readonly string[],
): Map<string, string> {
  const entries = linesOfTable(readDocument(text, fileName), 'parameters');
  const lines = text.split('\n');
  const comments = new Map<string, string>();
  for (const [written, { location }] of entries) {
    const isAlone = entries.filter(([, other]) => other.location.line === location.line).length === 1;
    const comment = isAlone && commentAt(lines, location.line! - 1);
    if (comment) comments.set(matchName(written, names) ?? written, comment);
  }
  return comments;
}
