// Results go to stdout, and messages to stderr.

import { formatAssignments, formatDuration } from '../model/messages/wording.js';
import type { Problem } from '../model/problem.js';

const BAR_WIDTH = 24;
const REDRAW_MILLISECONDS = 100;
/** In a log file, a line now and then shows that the run is alive. */
const LOG_MILLISECONDS = 60_000;
const CLEAR_LINE = '\r\u001b[K';

/** Text from a case file must not be able to steer the terminal. */
function harmless(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
}

export function say(message: string): void {
  process.stderr.write(`${process.stderr.isTTY ? CLEAR_LINE : ''}${harmless(message)}\n`);
}

export function sayPhysics({ physicsOverrides }: Problem): void {
  if (physicsOverrides) say(`Changed in [physics]: ${formatAssignments(physicsOverrides).join(', ')}`);
}

const saidNotes = new Set<string>();

/** Once, however many runs a command makes. */
export function sayNote(note: string): void {
  if (!saidNotes.has(note)) say(`note: ${note}`);
  saidNotes.add(note);
}

export function print(text: string): void {
  clearStatus();
  process.stdout.write(`${harmless(text)}\n`);
}

export function printJson(value: unknown): void {
  clearStatus();
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

export function printTable(rows: readonly (readonly string[])[]): void {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  print(
    rows
      .map((row) =>
        row
          .map((cell, column) => cell.padEnd(widths[column]))
          .join('  ')
          .trimEnd(),
      )
      .join('\n'),
  );
}

/** A line on a terminal that the next message replaces. */
export function showStatus(text: string): void {
  if (process.stderr.isTTY)
    process.stderr.write(CLEAR_LINE + harmless(text).slice(0, (process.stderr.columns || 80) - 1));
}

function clearStatus(): void {
  showStatus('');
}

/** Returns the function that draws a progress bar, with the time remaining. */
export function progressBar(): (fraction: number, detail: string) => void {
  const started = performance.now();
  let drawn = started;
  return (fraction, detail) => {
    const now = performance.now();
    if (now - drawn < (process.stderr.isTTY ? REDRAW_MILLISECONDS : LOG_MILLISECONDS)) return;
    drawn = now;
    const remaining =
      fraction > 0 ? `, ${formatDuration((((now - started) / 1000) * (1 - fraction)) / fraction)} left` : '';
    const text = `${Math.floor(100 * fraction)}%  ${detail}${remaining}`;
    if (process.stderr.isTTY)
      showStatus(`${'█'.repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, '░')} ${text}`);
    else say(text);
  };
}
