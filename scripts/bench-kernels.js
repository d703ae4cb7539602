// The GPU kernels of this checkout against those of another built one, in turns.   npm run bench:kernels -- FOLDER [wgpu]

import { spawnSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import process from 'node:process';
import { pathToFileURL } from 'node:url';
import { medianOf, timeInTurns } from './in-turns.js';
import { DENO_FLAGS, provideWgpu } from './lavapipe.js';

const CELLS = [768, 384];
const REPEATS = 21;
const TURN_SECONDS = 0.05;
const KERNELS = [
  ...['gf', 'gf2', 'gf-shock'].flatMap((scheme) => [
    [scheme, 'two-pass', 'single'],
    [scheme, 'fused', 'single'],
  ]),
  ['gf', 'two-pass', 'extended'],
  ['gf2', 'fused', 'extended'],
  ['fv1', 'fused', 'single'],
  ['fv2', 'fused', 'single'],
];

const [given = '.', where] = process.argv.slice(2);
if (where === 'wgpu') {
  const { deno, env } = provideWgpu();
  process.exit(
    spawnSync(deno, [...DENO_FLAGS, import.meta.filename, given], { env, stdio: 'inherit' }).status,
  );
}

const libraries = await Promise.all(
  [given, '.'].map((folder) => import(pathToFileURL(join(resolve(folder), 'dist', 'lib', 'node.js')))),
);
for (const [scheme, kernel, precision] of KERNELS) {
  const sims = [];
  for (const { createSimulation, loadCase } of libraries) {
    const problem = loadCase('kelvin-helmholtz', { scheme, cells: CELLS });
    sims.push(await createSimulation(problem, { backend: 'gpu', kernel, precision }));
  }
  const [[secondsPerStep]] = await timeInTurns([() => sims[0].advanceSteps(1)], 1);
  const steps = Math.ceil(TURN_SECONDS / secondsPerStep);
  const [other, own] = await timeInTurns(
    sims.map((sim) => () => sim.advanceSteps(steps)),
    REPEATS,
  );
  const gain = medianOf(other.map((seconds, turn) => seconds / own[turn]));
  console.log(`${sims[1].adapter}, ${scheme} ${kernel} ${precision}: ×${gain.toFixed(2)} the other's speed`);
  for (const sim of sims) sim.destroy();
}
