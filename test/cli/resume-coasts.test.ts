// A coast's checkpoint holds its bed, its series and its layers.

import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { arraysOf, cliJson, historyOf, readOutput } from '../support/cli.js';
import { expectWithin } from '../support/numbers.js';
import { scratchFolder } from '../support/scratch.js';
import { eachOf, isGpu } from '../support/slow.js';

const HARBOUR = `equation = "shallow-water"
end_time = 4
[physics]
manning = 0.02
[bed]
file = "bed.tif"
nodata = 100
[initial]
eta = 0
u = 0
v = 0
dye = "x < 500010"
[boundary]
all = "wall"
left = { kind = "level", file = "tide.csv" }
[monitor]
"=gauge, west" = "at(eta, 500005, 5000020)"
undefined = "integral(log(h))"
`;

function harbour() {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'harbour.toml'), HARBOUR);
  writeFileSync(join(folder, 'tide.csv'), 'time;level\n0;0\n1;2,5\n3;-1\n');
  copyFileSync('test/fixtures/beds/lzw.tif', join(folder, 'bed.tif'));
  return folder;
}

test('a stored checkpoint of format 3 goes on with its bed, series, dye, greatest depth and monitors', async () => {
  const folder = harbour();
  const [whole, resumed] = ['whole', 'resumed'].map((name) => join(folder, name));
  await cliJson('run --backend cpu --history-every 0.5', join(folder, 'harbour.toml'), '--out', whole);
  const ended = await cliJson(
    'resume test/fixtures/checkpoint-v3-gpu.npz --backend cpu --t-end 4 --out',
    resumed,
  );
  const [actual, expected] = [resumed, whole].map((out) => arraysOf(readOutput(out, 'final.npz')));
  expect(actual.b.values).toEqual(expected.b.values);
  // What the release that wrote it makes of it, and what the present shoreline does. A fresh run differs, since its
  // level lets no jet in as it rises.
  const sumOf = (name) => actual[name].values.reduce((sum, value) => sum + value);
  for (const [value, released, present] of [
    [sumOf('h'), 15819.997996428305, 15815.761791206658],
    [sumOf('h_max'), 16551.479549626318, 16554.30858323507],
    [ended.integrals.hu, -95420.1311382573, -95451.30504945951],
    [ended.monitors['=gauge, west'], -1.1776654088224925, -1.1927327590468781],
  ]) {
    expectWithin(value, present, 1e-11);
    expectWithin(value, released, Math.abs(value) < 2 ? 0.015 : 4e-4);
  }
  // The stored dye was not conserved until then. From there on the clear water, which stays inside, keeps its volume.
  const opened = await cliJson(
    'resume test/fixtures/checkpoint-v3-gpu.npz --backend cpu --steps 63 --out',
    join(folder, 'opened'),
  );
  const clearWater = ({ integrals }) => integrals.h - integrals.hdye;
  expectWithin(clearWater(ended), clearWater(opened), 1e-6);
  expect(historyOf(resumed).map(({ time }) => time)).toEqual(historyOf(whole).map(({ time }) => time));
  expect(decode(readOutput(resumed, 'final.png')).text.Description).toMatch(/^h_max at t = 4, .* 0 to 5$/);
});

eachOf(
  test,
  ['cpu', 'gpu'],
  isGpu,
)('on the %s a coast resumes bit for bit, without its bed and its series', async (backend) => {
  const folder = harbour();
  const [whole, parted] = ['whole', 'parted'].map((name) => join(folder, name));
  const flags = `run --backend ${backend} --history-every 0.5`;
  const { notes } = await cliJson(flags, join(folder, 'harbour.toml'), '--out', whole);
  expect(notes.join('\n')).toMatch(
    /harbour.toml:15: boundary.left.file: the series ends at t = 3, before the run does/,
  );
  await cliJson(`${flags} --steps 41`, join(folder, 'harbour.toml'), '--out', parted);
  for (const name of ['bed.tif', 'tide.csv', 'harbour.toml']) rmSync(join(folder, name));
  await cliJson('resume --t-end 4', parted);
  const { h, h_max, dye } = arraysOf(readOutput(whole, 'final.npz'));
  expect(readOutput(parted, 'final.npz')).toEqual(readOutput(whole, 'final.npz'));
  expect(
    h_max.values.filter((most, cell) => most > 0.1 && h.values[cell] < 0.5 * most).length,
  ).toBeGreaterThan(0);
  expect(dye.shape).toEqual([18, 20]);
  expect(readFileSync(join(parted, 'history.csv'), 'utf8')).toMatch(
    /^time,.*,kinetic_y,"'=gauge, west",undefined,hdye\n0,.*,-Infinity,31017.1875\n/,
  );
});
