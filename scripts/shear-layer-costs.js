// What bench-terms.js and bench-sources.js share: a shear layer, and what variants of it add to a step.

import { createSimulation, loadCase } from '../dist/lib/node.js';
import { medianOf, timeInTurns } from './in-turns.js';

const [nx = 1024, ny = nx] = process.argv.slice(2, 4).map(Number);
const [scheme = 'gf2', only] = process.argv.slice(4);
const REPEATS = 9;
const STEPS = 2 * Math.ceil(3e6 / (nx * ny));
const ENGINES = [
  { backend: 'gpu', kernel: 'two-pass', precision: 'single', tune: false },
  { backend: 'gpu', kernel: 'fused', precision: 'single', tune: false },
  { backend: 'cpu', threads: 1, precision: 'single' },
  { backend: 'cpu', threads: 1, precision: 'double' },
];

export const LAYER = {
  scheme,
  equation: 'euler',
  domain: { x: [0, 2], y: [-0.5, 0.5] },
  cells: [nx, ny],
  end_time: 1e3,
  initial: { rho: 1.4, u: '0.1 * cos(2 * pi * y)', v: '0.01 * sin(2 * pi * x)', p: 1 },
};

/** Prints what each variant's tables add to a step of `layer`, and what a history row costs if it has monitors. */
export async function printCosts(layer, variants) {
  for (const engine of ENGINES.filter(({ backend }) => backend === (only ?? backend))) {
    const sims = [];
    for (const tables of [{}, ...Object.values(variants)])
      sims.push(await createSimulation(loadCase({ ...layer, ...tables }), engine));
    const jobs = sims.map((sim) => () => sim.advanceSteps(STEPS));
    if (layer.monitor) jobs.push(() => sims[0].diagnostics());
    const [plain, ...others] = (await timeInTurns(jobs, REPEATS)).map(medianOf);
    const costs = Object.keys(variants).map(
      (name, n) => `${name} +${Math.round(100 * (others[n] / plain - 1))}%`,
    );
    if (layer.monitor) costs.push(`a history row ${((STEPS * others.at(-1)) / plain).toFixed(1)} steps`);
    const step = `a step ${((1000 * plain) / STEPS).toFixed(1)} ms`;
    console.log(`${sims[0].adapter}, ${sims[0].kernel}, ${nx}×${ny}: ${[step, ...costs].join(', ')}`);
    for (const sim of sims) sim.destroy();
  }
}
