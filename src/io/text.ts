const END_OF_FILE_MARK = '\u001a';

function markedEncoding(bytes: Uint8Array): string | undefined {
  const [first, second] = bytes;
  // Without a byte-order mark, UTF-16 shows in the zero half of its first, ASCII, character.
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return undefined;
}

/** Decodes a text file however it was saved. What is not Unicode is read as Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = markedEncoding(bytes);
  if (encoding) return new TextDecoder(encoding).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // Node's fast path for this encoding mistakes it for Latin-1; streaming avoids it.
    return new TextDecoder('windows-1252').decode(bytes, { stream: true });
  }
}

/** The text with plain line ends, and without the marks that some editors put around it. */
export function tidyText(text: string): string {
  const tidy = text
    .replace(/^\ufeff+/, '')
    .replace(/\r+\n?/g, (end) => (end.endsWith('\n') ? '\n' : '\n'.repeat(end.length)));
  return tidy.endsWith(END_OF_FILE_MARK) ? tidy.slice(0, -1) : tidy;
}

/** Replaces the minus signs and spaces of word processors, one character for one. */
export function plainSymbols(text: string): string {
  return text.replace(/[\u2010-\u2013\u2212]/g, '-').replace(/[\u00a0\u2009\u200b\u202f\u3000]/g, ' ');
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
