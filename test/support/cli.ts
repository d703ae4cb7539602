import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect } from 'vitest';
import { readNpz } from '../../src/io/numpy/npz.js';

export const CLI = resolve('dist/lib/cli.js');

export function launch(command, args, options = {}) {
  const child = spawn(command, args, options);
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'])
    child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text));
  return {
    child,
    output,
    finished: once(child, 'close').then(([status, signal]) => ({ status, signal, ...output })),
  };
}

/** Starts the built command line. Words are split at spaces; paths go in `more`. */
export const startCli = (words, ...more) => launch(process.execPath, [CLI, ...words.split(' '), ...more]);

export const cli = (words, ...more) => startCli(words, ...more).finished;

export async function cliJson(words, ...more) {
  const { status, stdout, stderr } = await cli(words, ...more, '--json');
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

export const readOutput = (folder, name) => new Uint8Array(readFileSync(join(folder, name)));

export function arraysOf(bytes) {
  return Object.fromEntries([...readNpz(bytes, 'test')].map(([name, array]) => [name, array.read()]));
}

export function historyOf(folder) {
  const [header, ...lines] = readFileSync(join(folder, 'history.csv'), 'utf8').trim().split('\n');
  return lines.map((line) =>
    Object.fromEntries(line.split(',').map((value, n) => [header.split(',')[n], Number(value)])),
  );
}

export async function waitUntil(holds) {
  for (const deadline = Date.now() + 120_000; !holds(); await new Promise((done) => setTimeout(done, 2))) {
    if (Date.now() > deadline) throw new Error(`never came true: ${holds}`);
  }
}
