// What a stage of gf4 costs, beside one of gf2.   npm run bench:stages [-- NX NY [cpu|gpu]]

import { createSimulation, loadCase } from '../dist/lib/node.js';
import { medianOf, ratioOf, timeInTurns } from './in-turns.js';

const [nx = 1024, ny = nx] = process.argv.slice(2, 4).map(Number);
const only = process.argv[4];
const REPEATS = 9;
const STAGES_EACH_TURN = 6 * Math.ceil(2e6 / (nx * ny));
const STAGES = { gf2: 2, gf4: 3 };
const ENGINES = [
  { backend: 'gpu', kernel: 'two-pass', precision: 'single' },
  { backend: 'gpu', kernel: 'fused', precision: 'single' },
  { backend: 'cpu', threads: 1, precision: 'single' },
  { backend: 'cpu', threads: 1, precision: 'double' },
];

for (const engine of ENGINES.filter(({ backend }) => backend === (only ?? backend))) {
  const sims = [];
  for (const scheme of Object.keys(STAGES))
    sims.push(await createSimulation(loadCase('kelvin-helmholtz', { scheme, cells: [nx, ny] }), engine));
  const jobs = Object.values(STAGES).map((count, n) => () => sims[n].advanceSteps(STAGES_EACH_TURN / count));
  const [second, fourth] = await timeInTurns(jobs, REPEATS);
  const each = (samples) => `${((1000 * medianOf(samples)) / STAGES_EACH_TURN).toFixed(1)} ms`;
  const ratio = ratioOf(fourth, second);
  console.log(
    `${sims[0].adapter}, ${sims[0].kernel}, ${nx}×${ny}: gf2 ${each(second)}, gf4 ${each(fourth)}, ratio ${ratio.toFixed(2)}`,
  );
  for (const sim of sims) sim.destroy();
}
