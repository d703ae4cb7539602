// The flags for pictures and figures.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { palette } from '../../src/io/pictures/colour-maps.js';
import { DECADES } from '../support/decades.js';
import { cli, cliJson, readOutput } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';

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
