// What a case's own physics adds to a step.   npm run bench:sources [-- NX NY [SCHEME [cpu|gpu]]]

import { createSimulation, loadCase } from '../dist/lib/node.js';
import { medianOf, timeInTurns } from './in-turns.js';

const [nx = 1024, ny = nx] = process.argv.slice(2, 4).map(Number);
const [scheme = 'gf2', only] = process.argv.slice(4);
const REPEATS = 9;
const STEPS = 2 * Math.ceil(2e6 / (nx * ny));
const ENGINES = [
  { backend: 'gpu', kernel: 'two-pass', precision: 'single', tune: false },
  { backend: 'cpu', threads: 1, precision: 'single' },
  { backend: 'cpu', threads: 1, precision: 'double' },
];

const LAYER = {
  scheme,
  equation: 'euler',
  domain: { x: [0, 2], y: [-0.5, 0.5] },
  cells: [nx, ny],
  end_time: 1e3,
  initial: { rho: 1.4, u: '0.1 * cos(2 * pi * y)', v: '0.01 * sin(2 * pi * x)', p: 1 },
};
const FORCE = '0.01 * sin(2 * pi * y) * exp(cos(pi * x))';
const VARIANTS = {
  plain: {},
  'a force under [source]': { source: { rhou: `rho * ${FORCE}` } },
  accel_x: { physics: { accel_x: FORCE } },
  'accel_x and accel_y': { physics: { accel_x: FORCE, accel_y: `-${FORCE}` } },
  'a power-law cooling': { physics: { cooling: '0.01 * rho^2 * temperature^0.7' } },
};

for (const engine of ENGINES.filter(({ backend }) => backend === (only ?? backend))) {
  const sims = [];
  for (const more of Object.values(VARIANTS))
    sims.push(await createSimulation(loadCase({ ...LAYER, ...more }), engine));
  const [plain, ...others] = (
    await timeInTurns(
      sims.map((sim) => () => sim.advanceSteps(STEPS)),
      REPEATS,
    )
  ).map(medianOf);
  const costs = others.map(
    (seconds, n) => `${Object.keys(VARIANTS)[n + 1]} +${Math.round(100 * (seconds / plain - 1))}%`,
  );
  console.log(
    `${sims[0].adapter}, ${nx}×${ny}: a step ${((1000 * plain) / STEPS).toFixed(1)} ms, ${costs.join(', ')}`,
  );
  for (const sim of sims) sim.destroy();
}
