import { closest, distance } from 'fastest-levenshtein';

/** A list of names is worth more room where there is no good guess. */
const MOST_NAMES_LISTED = { besideGuess: 12, alone: 30 };
const LONGEST_QUOTE = 60;

/** Quotes a piece of the user's input, shortened if it would swamp the message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

/** A third of the letters differ at most, or only their order does. */
function isTypoOf(written: string, name: string): boolean {
  const letters = (word: string): string => [...word].sort().join('');
  return (
    3 * distance(written, name) <= Math.max(written.length, name.length) || letters(written) === letters(name)
  );
}

/** "unknown scheme "gf-shok"; did you mean "gf-shock"? …" */
export function unknownName(what: string, name: string, valid: readonly string[]): string {
  const unknown = `unknown ${what} ${quote(name)}`;
  if (valid.length === 0) return `${unknown}; there are none to choose from`;
  const written = name.slice(0, LONGEST_QUOTE).toLowerCase();
  const nearest = closest(written, valid);
  const choices = ` (valid: ${valid.join(', ')})`;
  if (!isTypoOf(written, nearest.toLowerCase()) && valid.length <= MOST_NAMES_LISTED.alone)
    return unknown + choices;
  const listsChoices = valid.length > 1 && valid.length <= MOST_NAMES_LISTED.besideGuess;
  return `${unknown}; did you mean ${quote(nearest)}?${listsChoices ? choices : ''}`;
}

/** "viscosity = 0.01", for each name. */
export function formatAssignments(values: Readonly<Record<string, number | string>> = {}): string[] {
  return Object.entries(values).map(([name, value]) => `${name} = ${value}`);
}

/** At most `digits` significant digits, without trailing zeros. */
export function formatNumber(value: number, digits = 6): string {
  if (!Number.isFinite(value) || value === 0) return String(value);
  const rounded = Number(value.toPrecision(digits));
  return Math.abs(rounded) < 1e-3 || Math.abs(rounded) >= 1e7 ? rounded.toExponential() : String(rounded);
}

/** With the digits that tell cells of size `spacing` apart, however far they are from the origin. */
export function formatPosition(value: number, spacing: number): string {
  const digits = Math.min(15, Math.max(6, 3 + Math.ceil(Math.log10(Math.abs(value) / spacing))));
  return digits > 6 && Math.abs(value) >= 1
    ? String(Number(value.toPrecision(digits)))
    : formatNumber(value, digits);
}

export function formatBytes(bytes: number): string {
  const units = ['bytes', 'KiB', 'MiB', 'GiB'];
  const power = Math.min(units.length - 1, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  return `${formatNumber(bytes / 1024 ** power, 3)} ${units[power]}`;
}

export function formatDuration(seconds: number): string {
  if (seconds < 10) return `${seconds.toFixed(1)} s`;
  if (seconds < 120) return `${Math.round(seconds)} s`;
  if (seconds < 7200) return `${Math.round(seconds / 60)} min`;
  if (seconds < 172_800) return `${(seconds / 3600).toFixed(1)} h`;
  return `${Math.round(seconds / 86_400)} days`;
}

/** 1.5 M, 20 G */
export function formatCount(count: number): string {
  const prefixes = ['', ' k', ' M', ' G', ' T'];
  const power = Math.min(prefixes.length - 1, Math.floor(Math.log10(Math.max(count, 1)) / 3));
  return `${formatNumber(count / 1000 ** power, 3)}${prefixes[power]}`;
}

export function formatCells(cells: readonly [number, number]): string {
  return cells.join('×');
}

export function describeFusedGain(gain: number): string {
  return `The fused kernel runs this case ${Math.round(100 * (gain - 1))}% faster on this adapter.`;
}

export function describeHandChange(time: number): string {
  return `this run was changed by hand, last at t = ${formatNumber(time)}, so its case alone does not give the same result`;
}
