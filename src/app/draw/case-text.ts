// Small edits to a valid case's text, in TOML or JSON. All else in it stays as it was written.

import { parseTree, type Node as JsonNode } from 'jsonc-parser';
import { parseTOML, type AST } from 'toml-eslint-parser';
import type { CaseSource } from '../../cases/built-in.js';
import { isJson } from '../../cases/document.js';
import { plainSymbols } from '../../io/text.js';

interface Value {
  readonly start: number;
  readonly end: number;
  readonly items?: readonly Value[];
}

/** A key of a table, with its value. */
interface Pair extends Value {
  readonly table: string;
  readonly key: string;
}

/** Where a table takes another key, and how that is written there. */
interface Ending {
  readonly at: number;
  write(key: string, value: string): string;
}

interface Layout {
  readonly pairs: readonly Pair[];
  endingOf(table: string): Ending;
}

const COMMENT = /#.*|\/\/.*|\/\*[^]*?\*\//g;
const INDENT = '\n  ';

const plainName = (name: string): string => name.trim().toLowerCase();

function tomlLayout(text: string): Layout {
  const [pairs, endings] = [[] as Pair[], new Map<string, Ending>()];
  const namesOf = ({ keys }: AST.TOMLKey): string[] =>
    keys.map((key) => (key.type === 'TOMLBare' ? key.name : key.value));
  const valueOf = (node: AST.TOMLContentNode): Value => ({
    start: node.range[0],
    end: node.range[1],
    items: node.type === 'TOMLArray' ? node.elements.map(valueOf) : undefined,
  });
  const belowLine = ({ range }: AST.TOMLNode, prefix = ''): Ending => ({
    at: `${text}\n`.indexOf('\n', range[1]),
    write: (key, value) => `\n${prefix}${key} = ${value}`,
  });
  const addPairs = (table: string, body: AST.TOMLKeyValue[]): void => {
    for (const { key, value } of body)
      pairs.push({ table, key: plainName(namesOf(key)[0]), ...valueOf(value) });
  };
  for (const node of parseTOML(text).body[0].body) {
    const [written, inner] = namesOf(node.key);
    const table = plainName(written);
    if (node.type === 'TOMLTable') {
      if (inner !== undefined) continue;
      addPairs(table, node.body);
      endings.set(table, belowLine(node.body.at(-1) ?? node.key));
    } else if (inner !== undefined) {
      pairs.push({ table, key: plainName(inner), ...valueOf(node.value) });
      endings.set(table, belowLine(node, `${written}.`));
    } else if (node.value.type === 'TOMLInlineTable') {
      const last = node.value.body.at(-1);
      addPairs(table, node.value.body);
      endings.set(table, {
        at: last?.range[1] ?? node.value.range[0] + 1,
        write: (key, value) => `${last ? ',' : ''} ${key} = ${value}`,
      });
    }
  }
  const newTable = (table: string): Ending => ({
    at: text.trimEnd().length,
    write: (key, value) => `\n\n[${table}]\n${key} = ${value}`,
  });
  return { pairs, endingOf: (table) => endings.get(table) ?? newTable(table) };
}

function jsonLayout(text: string): Layout {
  const valueOf = ({ offset, length, type, children }: JsonNode): Value => ({
    start: offset,
    end: offset + length,
    items: type === 'array' ? children!.map(valueOf) : undefined,
  });
  const membersOf = (object: JsonNode): [string, JsonNode][] =>
    object.type === 'object'
      ? object.children!.map(({ children }) => [plainName(children![0].value as string), children![1]])
      : [];
  const endingIn = (object: JsonNode, write: Ending['write']): Ending => {
    const last = object.children!.at(-1);
    return last
      ? { at: valueOf(last).end, write: (key, value) => `,${write(key, value)}` }
      : { at: object.offset + 1, write };
  };
  const root = parseTree(text, [], { allowTrailingComma: true })!;
  const tables = new Map(membersOf(root));
  return {
    pairs: [...tables].flatMap(([table, object]) =>
      membersOf(object).map(([key, value]) => ({ table, key, ...valueOf(value) })),
    ),
    endingOf: (table) =>
      tables.has(table)
        ? endingIn(tables.get(table)!, (key, value) => ` "${key}": ${value}`)
        : endingIn(root, (key, value) => `${INDENT}"${table}": { "${key}": ${value} }`),
  };
}

function layoutOf({ text, fileName }: CaseSource): Layout {
  const plain = plainSymbols(text);
  return isJson(plain, fileName) ? jsonLayout(plain) : tomlLayout(plain);
}

function spliced(source: CaseSource, start: number, end: number, piece: string): CaseSource {
  return { ...source, text: source.text.slice(0, start) + piece + source.text.slice(end) };
}

function find(source: CaseSource, table: string, key: string): Value | undefined {
  return layoutOf(source).pairs.find((pair) => pair.table === table && pair.key === key);
}

/** A key that the table has already keeps its value. */
export function withKey(source: CaseSource, table: string, key: string, value: string): CaseSource {
  if (find(source, table, key)) return source;
  const ending = layoutOf(source).endingOf(table);
  return spliced(source, ending.at, ending.at, ending.write(key, value));
}

/** A list of polygons under [solid]. It is added if it is missing, and a lone polygon gets its outer brackets. */
function polygonList(
  written: CaseSource,
  key: string,
): { source: CaseSource; list: Value; items: readonly Value[] } {
  const source = withKey(written, 'solid', key, '[]');
  const list = find(source, 'solid', key)!;
  const { start, end, items = [] } = list;
  if (items.length === 0 || items[0].items![0].items) return { source, list, items };
  return polygonList(spliced(source, start, end, `[${source.text.slice(start, end)}]`), key);
}

/** Where the comma between two positions is, or −1. */
function commaIn(text: string, start: number, end: number): number {
  const gap = text.slice(start, end).replace(COMMENT, (comment) => ' '.repeat(comment.length));
  return gap.includes(',') ? start + gap.indexOf(',') : -1;
}

export function withItemAdded(written: CaseSource, key: string, item: string): CaseSource {
  const { source, list, items } = polygonList(written, key);
  const close = list.end - 1;
  const added = spliced(source, source.text.slice(0, close).trimEnd().length, close, `${INDENT}${item}\n`);
  const last = items.at(-1);
  return last && commaIn(source.text, last.end, close) < 0 ? spliced(added, last.end, last.end, ',') : added;
}

/** Puts any number of items in the place of the nth. */
export function withItemReplaced(
  written: CaseSource,
  key: string,
  n: number,
  others: readonly string[],
): CaseSource {
  const { source, list, items } = polygonList(written, key);
  const [{ text }, { start, end }] = [source, items[n]];
  if (others.length > 0) return spliced(source, start, end, others.join(`,${INDENT}`));
  const inside = text.slice(list.start + 1, start) + text.slice(end, list.end - 1);
  if (/^[\s,]*$/.test(inside)) return spliced(source, list.start, list.end, '[]');
  const after = commaIn(text, end, items[n + 1]?.start ?? list.end);
  const rest = after < 0 ? source : spliced(source, after, after + 1, '');
  const indent = /\n[ \t]*$/.exec(text.slice(list.start, start))?.[0].length ?? 0;
  const isAlone = /^[ \t]*\n/.test(rest.text.slice(end));
  const removed = spliced(rest, isAlone ? start - indent : start, end, '');
  const before = after < 0 && n > 0 ? commaIn(text, items[n - 1].end, start) : -1;
  return before < 0 ? removed : spliced(removed, before, before + 1, '');
}
