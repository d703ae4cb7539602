import { plainSymbols } from '../../io/text.js';
import { InputError } from '../../model/messages/errors.js';
import { quote } from '../../model/messages/wording.js';

export interface Token {
  readonly kind: 'number' | 'name' | 'symbol' | 'end';
  readonly text: string;
  /** Counts from 1. */
  readonly column: number;
}

const TOKEN =
  /(\s+)|((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)|([A-Za-z_]\w*|π)|(\*\*|[<>=!]=|&&|\|\||[-+*/^()<>!?:,×·≤≥≠])/y;

const SPELLINGS = new Map([
  ['π', 'pi'],
  ['**', '^'],
  ['×', '*'],
  ['·', '*'],
  ['≤', '<='],
  ['≥', '>='],
  ['≠', '!='],
]);

const ADVICE = new Map([
  ['=', '; compare with =='],
  ['%', '; use mod(a, b)'],
  ['&', '; use &&'],
  ['|', '; use || or abs()'],
  ['²', '; write ^2'],
]);

/** The same expression in ASCII and on one line, for labels. */
export function plainExpression(expression: string): string {
  return [...SPELLINGS]
    .reduce((text, [symbol, plain]) => text.replaceAll(symbol, plain), plainSymbols(expression))
    .replace(/\s+/g, ' ')
    .trim();
}

export function tokenize(expression: string): Token[] {
  const text = plainSymbols(expression);
  const tokens: Token[] = [];
  for (let at = 0; at < text.length; at = TOKEN.lastIndex) {
    TOKEN.lastIndex = at;
    const match = TOKEN.exec(text);
    if (!match) {
      const character = String.fromCodePoint(text.codePointAt(at)!);
      throw new InputError(
        `unexpected ${quote(character)} at character ${at + 1}${ADVICE.get(character) ?? ''}`,
      );
    }
    const [word, space, number, name] = match;
    if (space) continue;
    const kind = number ? 'number' : name ? 'name' : 'symbol';
    tokens.push({ kind, text: SPELLINGS.get(word) ?? word, column: at + 1 });
  }
  return [...tokens, { kind: 'end', text: '', column: text.length + 1 }];
}
