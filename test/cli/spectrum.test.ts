// `cornerflux spectrum`.

import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, cliJson } from '../support/cli.js';
import { expectWithin } from '../support/numbers.js';
import { scratchFolder } from '../support/scratch.js';
import { SLOW } from '../support/slow.js';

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
