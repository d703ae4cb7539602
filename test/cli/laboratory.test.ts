// Monitors, figures, spectra and coasts, through the built command line.

import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { palette } from '../../src/io/pictures/colour-maps.js';
import { DECADES } from '../support/decades.js';
import { arraysOf, cli, cliJson, historyOf, readOutput } from '../support/cli.js';
import { expectWithin } from '../support/numbers.js';
import { scratchFolder } from '../support/scratch.js';
import { eachOf, isGpu, SLOW } from '../support/slow.js';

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

test(
  '--history-every adds rows of monitors without frames, and kh-linear grows at its rate',
  SLOW,
  async () => {
    const out = scratchFolder();
    const { monitors, precision } = await cliJson(
      'run kh-linear --cells 78x128 --backend gpu --history-every 1/2 --format npz --out',
      out,
    );
    const rows = historyOf(out);
    expect(rows.map(({ time }) => time)).toEqual(Array.from({ length: 11 }, (_, n) => n / 2));
    expect(readdirSync(out).sort()).toEqual(['checkpoint.npz', 'final.npz', 'history.csv']);
    expect([precision, monitors]).toEqual(['extended', { amplitude: rows[10].amplitude }]);
    expectWithin(Math.log(rows[10].amplitude / rows[8].amplitude), 1.78275, 0.05);
  },
);

test('figures have the size, field and range that were asked for, also after a resume', async () => {
  const out = scratchFolder();
  await cliJson(
    'run kh-lecoanet --cells 16x32 --t-end 0.1 --every 0.1 --format figure,png,vti --field u --range=-2,2 --size 400x500 --out',
    out,
  );
  await cliJson('resume --t-end 0.2', out);
  const { width, height, text, data } = decode(readOutput(out, 'frame_00002.figure.png'));
  expect([width, height, text.Description]).toEqual([400, 500, 'u at t = 0.2, blue-red from -2 to 2']);
  expect(decode(readOutput(out, 'frame_00000.png')).text.Description).toBe(
    'u at t = 0, blue-red from -2 to 2',
  );
  const pixel = (x, y) => [...data.subarray(3 * (y * width + x)).subarray(0, 3)];
  const inkIn = (rows) =>
    data.subarray(...rows.map((y) => 3 * y * width)).filter((value) => value < 100).length;
  expect(pixel(0, 0)).toEqual([255, 255, 255]);
  expect(pixel(180, 250)[0] - pixel(180, 250)[2]).toBeGreaterThan(80);
  expect(Math.min(inkIn([0, 18]), inkIn([478, 500]))).toBeGreaterThan(50);
  expect(readFileSync(join(out, 'final.vti'), 'latin1')).toContain('Name="dye"');

  for (const [flags, message] of [
    ['--field dy', /--field: unknown field "dy"; did you mean "dye"/],
    ['--range 1,0', /the first below the second/],
    ['--range 0,1 --colour-scale log', /a log colour scale needs a range above 0/],
    ['--size 20x20', /from 200 to 8192 pixels/],
  ]) {
    expect(await cli(`run kh-lecoanet --cells 8 ${flags}`)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  }
});

test('a log colour scale gives each decade an equal share, also after a resume', async () => {
  const folder = scratchFolder();
  const [file, out] = [join(folder, 'decades.toml'), join(folder, 'out')];
  writeFileSync(file, DECADES);
  await cliJson(
    'run --t-end 0 --format png --field rho --colour-map viridis --colour-scale log',
    file,
    '--out',
    out,
  );
  const { data, width, channels } = decode(readOutput(out, 'final.png'));
  const colours = palette('viridis');
  [0, 85, 170, 255].forEach((shade, n) => {
    const at = channels * Math.floor(((n + 0.5) * width) / 4);
    expect([...data.subarray(at, at + 3)]).toEqual([...colours.subarray(4 * shade, 4 * shade + 3)]);
  });
  await cliJson('resume --steps 1', out);
  expect(decode(readOutput(out, 'final.png')).text.Description).toMatch(/, logarithmic$/);
});

test('the spectrum of a frame and of a checkpoint adds up to the kinetic energy', async () => {
  const out = scratchFolder();
  const { kineticX, kineticY } = await cliJson('run kh-mcnally --cells 21x30 --t-end 0.2 --out', out);
  const { energy, time } = await cliJson('spectrum', join(out, 'final.npz'), '--out', out);
  expectWithin(
    energy.reduce((sum, value) => sum + value),
    kineticX + kineticY,
    1e-12,
  );
  expect(time).toBe(0.2);
  expect((await cli('spectrum', out)).stdout).toBe(readFileSync(join(out, 'spectrum.csv'), 'utf8'));
  expect(readFileSync(join(out, 'spectrum.svg'), 'utf8')).toMatch(/<polyline points="[\d., ]{100,}"/);
  expect((await cli('spectrum', out, '--out', out)).stderr).toMatch(/already holds a spectrum/);

  const walled = await cliJson('run dam-break --cells 8 --force --out', out);
  const ofFrame = (await cliJson('spectrum', join(out, 'final.npz'))).energy;
  expectWithin(
    ofFrame.reduce((sum, value) => sum + value),
    walled.kineticX + walled.kineticY,
    1e-6,
  );
  expect((await cliJson('spectrum', out)).energy).toEqual(ofFrame);

  await cliJson('run sod-circular --cells 8 --force --out', out);
  expect((await cli('spectrum', join(out, 'final.npz'))).stderr).toMatch(
    /or wall boundaries, and the left boundary is/,
  );
  rmSync(join(out, 'checkpoint.npz'));
  expect((await cli('spectrum', join(out, 'final.npz'))).stderr).toMatch(/note: .*only if they are periodic/);
});

test('an axisymmetric state has no spectrum, with its checkpoint or without', SLOW, async () => {
  const out = scratchFolder();
  writeFileSync(
    join(out, 'pipe.toml'),
    `equation = "acoustics"
geometry = "axisymmetric"
domain = { x = [0, 1], y = [0, 1] }
cells = 4
end_time = 0
initial = { u = 1, v = 0, p = 0 }
boundary = { all = "wall" }`,
  );
  await cliJson('run --backend reference', join(out, 'pipe.toml'), '--out', out);
  expect((await cli('spectrum', join(out, 'final.npz'))).stderr).toMatch(/this case is axisymmetric/);
  rmSync(join(out, 'checkpoint.npz'));
  expect((await cli('spectrum', join(out, 'final.npz'))).stderr).toMatch(/error: .*cell_volume shows/);
});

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
