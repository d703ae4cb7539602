// The CPU backend's rates on one thread, and their share of the core's peak arithmetic.   npm run bench:peak [-- SCHEME...]

import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runnerImport } from 'vite';
import { createSimulation, loadCase } from '../dist/lib/node.js';
import { inTurns, medianOf } from './in-turns.js';

const CELLS = [1024, 512];
const WARM_UP_TURNS = 2;
const REPEATS = 7;
const STAGES = { euler: 1, rk2: 2, rk3: 3 };
const STAGES_EACH_TURN = 12;
const schemes = process.argv.length > 2 ? process.argv.slice(2) : ['gf', 'gf2', 'gf4', 'fv2'];

async function cpuSeconds(job) {
  const before = process.cpuUsage();
  await job();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

function measurePeak() {
  const folder = mkdtempSync(join(tmpdir(), 'cornerflux-peak-'));
  try {
    const [source, program] = [join(import.meta.dirname, 'peak.c'), join(folder, 'peak')];
    execFileSync('cc', ['-O2', '-march=native', '-ffp-contract=off', source, '-o', program]);
    const single = Number(execFileSync(program));
    return { single, double: single / 2 };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const { operationsPerUpdate } = (await runnerImport(join(import.meta.dirname, '../bench/operations.ts')))
  .module;
const peak = measurePeak();
console.log(
  `Peak: ${(peak.single / 1e9).toFixed(0)} billion operations per second in f32, and half that in f64.\n`,
);
console.log(
  '| scheme | operations per update | native, `single` | native, `double` | WebAssembly, `single` | WebAssembly, `double` |',
);
console.log(`${'| --- '.repeat(6)}|`);

for (const scheme of schemes) {
  const problem = loadCase('kelvin-helmholtz', { scheme, cells: CELLS });
  const sims = [];
  for (const native of [true, false]) {
    for (const precision of ['single', 'double']) {
      const sim = await createSimulation(problem, {
        backend: 'cpu',
        threads: 1,
        precision,
        native,
        onNote() {},
      });
      if (native) await sim.engine.changeOver.hurry();
      sims.push(sim);
    }
  }
  const jobs = sims.map(
    (sim) => () => cpuSeconds(() => sim.advanceSteps(STAGES_EACH_TURN / STAGES[problem.integrator])),
  );
  await inTurns(jobs, WARM_UP_TURNS);
  const seconds = (await inTurns(jobs, REPEATS)).map(medianOf);
  const stayed = sims.slice(0, 2).find(({ vectors }) => vectors.code !== 'native');
  if (stayed) throw new Error(`${scheme} stayed in WebAssembly: ${stayed.vectors.reason}`);
  const operations = {
    single: await operationsPerUpdate(scheme, 'single'),
    double: await operationsPerUpdate(scheme, 'double'),
  };
  const cells = sims.map(({ precision }, n) => {
    const rate = (CELLS[0] * CELLS[1] * STAGES_EACH_TURN) / seconds[n];
    return `${(rate / 1e6).toFixed(0)} (${Math.round((100 * rate * operations[precision]) / peak[precision])}%)`;
  });
  console.log(`| \`${scheme}\` | ${Math.round(operations.single)} | ${cells.join(' | ')} |`);
  for (const sim of sims) sim.destroy();
}
