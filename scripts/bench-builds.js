// The CPU backend of this checkout against that of another built one, in turns.   npm run bench:builds -- FOLDER

import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { medianOf, ratioOf, timeInTurns } from './in-turns.js';

const CELLS = [1024, 512];
const REPEATS = 15;
const STEPS = 24;

const folders = [process.argv[2] ?? '.', '.'].map((folder) => join(resolve(folder), 'dist', 'lib'));
const [other, own] = await Promise.all(
  folders.map((folder) => import(pathToFileURL(join(folder, 'node.js')))),
);

/** A narrow pulse in still air. Its front falls through every order of magnitude. */
const PULSE = {
  equation: 'euler',
  domain: { x: [0, 2], y: [0, 1] },
  cells: CELLS,
  end_time: 1,
  initial: { rho: 1, u: 0, v: 0, p: '1 + 1e-3 * (hypot(x - 1, y - 0.5) < 0.01) * sign(x - 1)' },
};

/** Prints each run's rate, and its ratio to the first one's in the same turn. */
async function compare(title, runs) {
  const sims = [];
  for (const { library, problem, options } of runs)
    sims.push(
      await library.createSimulation(problem, { backend: 'cpu', threads: 1, onNote() {}, ...options }),
    );
  const samples = await timeInTurns(
    sims.map((sim) => () => sim.advanceSteps(STEPS)),
    REPEATS,
  );
  const updates = CELLS[0] * CELLS[1] * (runs[0].problem.integrator === 'rk2' ? 2 : 1);
  const rates = samples.map((seconds) => seconds.map((taken) => (STEPS * updates) / taken));
  const cells = runs.map(({ label }, n) => {
    const ratio = ratioOf(rates[n], rates[0]);
    return `${label} ${(medianOf(rates[n]) / 1e6).toFixed(1)} M/s${n > 0 ? ` (×${ratio.toFixed(2)})` : ''}`;
  });
  console.log(`${title}: ${cells.join(', ')}`);
  for (const sim of sims) sim.destroy();
}

const layer = (library, scheme) => ({
  library,
  problem: library.loadCase('kelvin-helmholtz', { scheme, cells: CELLS }),
});
const PRECISIONS = ['single', 'double'];

for (const scheme of ['gf', 'gf2']) {
  await compare(`${scheme}, one thread`, [
    { label: 'other', ...layer(other, scheme) },
    ...PRECISIONS.map((precision) => ({ label: precision, ...layer(own, scheme), options: { precision } })),
  ]);
}
for (const precision of PRECISIONS) {
  await compare(
    `gf, ${precision}`,
    [1, 2].map((threads) => ({
      label: `${threads} threads`,
      ...layer(own, 'gf'),
      options: { precision, threads },
    })),
  );
  await compare(`gf, ${precision}`, [
    { label: 'shear layer', ...layer(own, 'gf'), options: { precision } },
    { label: 'faint pulse', library: own, problem: own.loadCase(PULSE), options: { precision } },
  ]);
}
