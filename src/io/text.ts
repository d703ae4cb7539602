import { InputError } from '../model/messages/errors.js';

const END_OF_FILE_MARK = '\u001a';

function markedEncoding(bytes: Uint8Array): string | undefined {
  const [first, second] = bytes;
  // Without a byte-order mark, UTF-16 shows in the zero half of its first, ASCII, character.
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return undefined;
}

function decodeStrictly(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/**
 * Western text can pass for Shift-JIS, as "é" and a letter make a kanji. So it must also have the bytes of a kana,
 * or of two common characters in a row, which in Windows-1252 would be stray punctuation.
 */
function decodeJapanese(bytes: Uint8Array, western: string): string | undefined {
  const isLead = (byte: number): boolean => byte >= 0x81 && byte <= 0x9f;
  const text = decodeStrictly(bytes, 'shift_jis');
  if (text === undefined || text.length === western.length) return undefined;
  const isRun =
    /[\u3000-\u9fff]{2}/.test(text) && bytes.some((byte, at) => isLead(byte) && isLead(bytes[at + 2]));
  return isRun || /[\u3000-\u30ff\uff01-\uff5e]/.test(text) ? text : undefined;
}

/** Decodes a text file however it was saved. What is neither Unicode nor Japanese is read as Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = markedEncoding(bytes);
  if (encoding) return new TextDecoder(encoding).decode(bytes);
  const unicode = decodeStrictly(bytes, 'utf-8');
  if (unicode !== undefined) return unicode;
  // Node's fast path for this encoding mistakes it for Latin-1; streaming avoids it.
  const western = new TextDecoder('windows-1252').decode(bytes, { stream: true });
  return decodeJapanese(bytes, western) ?? western;
}

/** Blanks a Markdown fence around the whole text, so that its lines keep their numbers. */
function unfence(text: string): string {
  const opening = /^\s*(```+|~~~+)[^\n]*/.exec(text);
  const body = text.trimEnd();
  if (!opening || !body.endsWith(opening[1]) || body.length <= opening[0].length) return text;
  return opening[0].replace(/[^\n]/g, '') + body.slice(opening[0].length, body.lastIndexOf('\n') + 1);
}

/** Advice to append to a message about a text that does not parse, if the way that it was saved may be the cause. */
export function savingHint(text: string, line = ''): string {
  if (/^\s*(```|~~~)/m.test(text))
    return '; the file has a Markdown fence (```), so keep only the text inside it';
  // The second byte of a Shift-JIS character can be a backslash.
  return /\P{ASCII}\\/u.test(line)
    ? '; if the file is in Shift-JIS or another local encoding, save it as UTF-8'
    : '';
}

/** The text with plain line ends, and without the marks that some editors put around it. */
export function tidyText(text: string): string {
  const tidy = text
    .replace(/^\ufeff+/, '')
    .replace(/\r+\n?/g, (end) => (end.endsWith('\n') ? '\n' : '\n'.repeat(end.length)));
  return unfence(tidy.endsWith(END_OF_FILE_MARK) ? tidy.slice(0, -1) : tidy);
}

/** Replaces the minus signs and spaces of word processors, one character for one. */
export function plainSymbols(text: string): string {
  return text.replace(/[\u2010-\u2013\u2212]/g, '-').replace(/[\u00a0\u2009\u200b\u202f\u3000]/g, ' ');
}

/** The longest string that JavaScript engines can hold. */
const MAX_TEXT_BYTES = 2 ** 29 - 24;

/** The plain text of a data file. */
export function readText(bytes: Uint8Array, file: string): string {
  if (bytes.length > MAX_TEXT_BYTES)
    throw new InputError('a text file may be 512 MiB at most; crop it, or save it in a binary format', {
      file,
    });
  return plainSymbols(tidyText(decodeText(bytes)));
}

const DECIMAL_NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i;

/** A decimal number, with Fortran's `d` exponent allowed, or NaN. `Number` would also take '' and hex. */
export function parseDecimal(text: string): number {
  const plain = plainSymbols(text).trim();
  return DECIMAL_NUMBER.test(plain) ? Number(plain.replace(/d/i, 'e')) : NaN;
}

export const DECIMAL_COMMA_ADVICE = 'write decimals with a point, not a comma';

/** Advice to append to a message about `text`, if a decimal comma may be the cause. */
export function decimalCommaHint(text: string): string {
  return /\d,\d/.test(text) ? `; ${DECIMAL_COMMA_ADVICE}` : '';
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}
