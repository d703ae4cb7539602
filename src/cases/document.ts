// Reads the text of a case file, TOML or JSON, into entries that remember their lines.

import {
  parseTree,
  printParseErrorCode,
  type Node as JsonNode,
  type ParseError as JsonError,
} from 'jsonc-parser';
import { ParseError as TomlError, parseTOML, type AST } from 'toml-eslint-parser';
import { decimalCommaHint, lineAt, plainSymbols, savingHint } from '../io/text.js';
import { InputError } from '../model/messages/errors.js';
import { childLocation, Entry } from './entry.js';
import { matchName } from './names.js';

/** A case has two levels. This only keeps the readers off the end of the stack. */
const MAX_NESTING = 16;

const STRING_COMMENT_OR_OTHER = /"""[^]*?"""|'''[^]*?'''|"(?:\\.|[^"\\\n])*"?|'[^'\n]*'?|#.*|([^"'#]+)/g;

export function readDocument(text: string, file: string): Entry {
  let nesting = 0;
  // Titles keep their typography. Expressions are cleaned when they are parsed.
  const plain = text.replace(STRING_COMMENT_OR_OTHER, (piece, other: string | undefined, offset: number) => {
    if (other === undefined) return piece;
    for (const [bracket] of other.matchAll(/[[\]{}]/g)) {
      nesting += '[{'.includes(bracket) ? 1 : -1;
      if (nesting > MAX_NESTING)
        throw new InputError('brackets are nested too deeply', { file, line: lineAt(text, offset) });
    }
    return plainSymbols(other);
  });
  return isJson(plain, file) ? readJson(plain, file) : readToml(plain, file);
}

export function isJson(text: string, file: string): boolean {
  return text.trimStart().startsWith('{') || /\.json$/i.test(file);
}

/** Before a case is checked, its keys may be in any letter case. */
export function entryNamed(document: Entry, name: string): Entry | undefined {
  return [...document.entries()].find(([key]) => matchName(key.trim(), [name]))?.[1];
}

/** The lines of one of a valid case's tables, or none if it has no such table. */
export function linesOfTable(document: Entry, name: string): [string, Entry][] {
  return [...(entryNamed(document, name)?.entries() ?? [])];
}

function syntaxError(text: string, file: string, line: number, reason: string): InputError {
  const written = text.split('\n')[line - 1] ?? '';
  const hint = /[“”‘’„]/.test(written)
    ? '; use straight quotes (")'
    : decimalCommaHint(written) ||
      (/[=:]\s*[^\s"'[{][^"']*$/.test(written) ? '; text and expressions go in quotes' : '');
  return new InputError(`${reason}${savingHint(text, written) || hint}`, { file, line });
}

function addEntry(table: Entry, key: string, line: number, value: unknown): Entry {
  const entry = new Entry(value, childLocation(table.location, key, line));
  if (table.entries().has(key)) throw entry.mistake(`${key} is given twice`);
  table.entries().set(key, entry);
  return entry;
}

function readToml(text: string, file: string): Entry {
  const root = new Entry(new Map(), { file });
  const namesOf = ({ keys }: AST.TOMLKey): string[] =>
    keys.map((key) => (key.type === 'TOMLBare' ? key.name : key.value));
  const descend = (from: Entry, names: string[], line: number): Entry => {
    if (names.length > MAX_NESTING) throw new InputError('the key has too many parts', { file, line });
    return names.reduce(
      (table, name) => table.entries().get(name) ?? addEntry(table, name, line, new Map()),
      from,
    );
  };
  const valueOf = (node: AST.TOMLContentNode): unknown =>
    node.type === 'TOMLValue'
      ? node.value
      : node.type === 'TOMLArray'
        ? node.elements.map(valueOf)
        : new Map();
  const visit = (table: Entry, node: AST.TOMLKeyValue | AST.TOMLTable): void => {
    const { line } = node.loc.start;
    const names = namesOf(node.key);
    if (node.type === 'TOMLTable') {
      if (node.kind === 'array')
        throw new InputError('a table has single brackets', { file, line, key: names.join('.') });
      const inner = descend(table, names, line);
      for (const pair of node.body) visit(inner, pair);
      return;
    }
    const entry = addEntry(
      descend(table, names.slice(0, -1), line),
      names.at(-1)!,
      line,
      valueOf(node.value),
    );
    if (node.value.type === 'TOMLInlineTable') for (const pair of node.value.body) visit(entry, pair);
  };
  try {
    for (const node of parseTOML(text).body[0].body) visit(root, node);
  } catch (error) {
    if (error instanceof TomlError)
      throw syntaxError(text, file, error.lineNumber, `not valid TOML: ${error.message}`);
    throw error;
  }
  return root;
}

function readJson(text: string, file: string): Entry {
  const errors: JsonError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true });
  if (errors.length > 0 || tree?.type !== 'object') {
    const reason = errors[0]
      ? printParseErrorCode(errors[0].error)
          .replace(/\B(?=[A-Z])/g, ' ')
          .toLowerCase()
      : 'expected { … }';
    throw syntaxError(text, file, lineAt(text, errors[0]?.offset ?? 0), `not valid JSON: ${reason}`);
  }
  // Keys come in the order of the text, so the lines are counted once.
  let [line, counted] = [1, 0];
  const valueOf = (node: JsonNode): unknown =>
    node.type === 'object' ? new Map() : node.type === 'array' ? node.children!.map(valueOf) : node.value;
  const fill = (table: Entry, object: JsonNode): Entry => {
    for (const [key, value] of object.children!.map((property) => property.children!)) {
      for (; counted < key.offset; counted++) if (text[counted] === '\n') line++;
      const entry = addEntry(table, key.value as string, line, valueOf(value));
      if (value.type === 'object') fill(entry, value);
    }
    return table;
  };
  return fill(new Entry(new Map(), { file }), tree);
}
