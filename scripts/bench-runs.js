// Whole runs of the command on one thread, against those of another built checkout, in turns.
//
//   npm run bench:runs -- FOLDER [NAME...] [--repeats COUNT] [--fine-cells 512x256]
//
// It needs a POSIX shell, which counts the CPU time. A native build counts only if it ends before its run does.

import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { inTurns, medianOf, ratioOf } from './in-turns.js';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { repeats: { type: 'string' }, 'fine-cells': { type: 'string', default: '256x128' } },
});
const [otherFolder = '.', ...names] = positionals;
const [other, own] = [otherFolder, '.'].map((folder) => join(resolve(folder), 'dist', 'lib'));

async function shearLayer(build, scheme, cells) {
  const { createSimulation, loadCase } = await import(pathToFileURL(join(build, 'node.js')));
  const problem = loadCase('kelvin-helmholtz', { scheme, cells });
  const sim = await createSimulation(problem, { backend: 'cpu', precision: 'single', onNote() {} });
  await sim.advanceTo(problem.endTime);
  const { rho, rhov } = (await sim.snapshot()).fields;
  sim.destroy();
  return rhov.map((momentum, at) => momentum / rho[at]);
}

const fineCells = flags['fine-cells'].split('x').map(Number);
let fineLayer;

/** The RMS error of v as a share of the RMS of v, against cell averages of the other build's `gf4` on a fine grid. */
async function shearLayerError(build, { scheme, cells }) {
  const fine = await (fineLayer ??= shearLayer(other, 'gf4', fineCells));
  const coarsening = fineCells[0] / cells[0];
  const means = new Float64Array(cells[0] * cells[1]);
  fine.forEach((v, at) => {
    const [i, j] = [at % fineCells[0], at / fineCells[0]].map((index) => Math.floor(index / coarsening));
    means[j * cells[0] + i] += v / coarsening ** 2;
  });
  const v = await shearLayer(build, scheme, cells);
  const norm = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0));
  return { 'error of v': norm(means.map((mean, at) => v[at] - mean)) / norm(means) };
}

const monitors = (_build, _run, summary) => summary.monitors;

/** `check` gives numbers that show whether both builds solved the problem equally well. */
const RUNS = {
  'kh-gf': { name: 'kelvin-helmholtz', scheme: 'gf', cells: [256, 128], repeats: 1, check: shearLayerError },
  'kh-gf4': { name: 'kelvin-helmholtz', scheme: 'gf4', cells: [128, 64], repeats: 1, check: shearLayerError },
  vortex: {
    name: 'moving-vortex',
    scheme: 'gf4',
    cells: [80, 80],
    repeats: 5,
    hasFirstRun: true,
    check: (_build, _run, { errors }) => ({ 'L2 error of ρ': errors.rho.l2 }),
  },
  lecoanet: { name: 'kh-lecoanet', scheme: 'gf4', cells: [128, 256], repeats: 1, check: monitors },
  flood: { name: 'scripts/reservoir.toml', scheme: 'gf2', cells: [400, 400], repeats: 1, check: monitors },
  ...Object.fromEntries(
    ['gf2', 'gf-shock', 'fv1', 'fv2'].map((scheme) => [
      scheme,
      { name: 'sod-circular', scheme, cells: [256, 256], repeats: 1, isOnlyWebAssembly: true },
    ]),
  ),
};

const unknown = names.find((name) => !Object.hasOwn(RUNS, name));
if (unknown) throw new Error(`there is no run "${unknown}"; choose from ${Object.keys(RUNS).join(', ')}`);

const scratch = mkdtempSync(join(tmpdir(), 'cornerflux-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
const emptyCache = () => mkdtempSync(join(scratch, 'cache-'));
process.env.XDG_CACHE_HOME = emptyCache();

/** A build may outlast its run. It must neither slow the next run nor be missing from the cache. */
async function waitForBuilds(cache) {
  const folder = join(cache, 'cornerflux', 'native');
  while (existsSync(folder) && readdirSync(folder).some((name) => name.includes('.work-')))
    await setTimeout(50);
}

async function runProcess(build, args, cache = process.env.XDG_CACHE_HOME) {
  const command = [process.execPath, join(build, 'cli.js'), ...args];
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync('sh', ['-c', '"$@" && times >&2', 'sh', ...command], {
    encoding: 'utf8',
    env: { ...process.env, XDG_CACHE_HOME: cache },
  });
  const wall = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(`${command.join(' ')} failed:\n${stderr}`);
  const [user, system] = [...stderr.matchAll(/(\d+)m([\d.]+)s/g)]
    .slice(-2)
    .map(([, minutes, seconds]) => 60 * minutes + Number(seconds));
  await waitForBuilds(cache);
  const summary = JSON.parse(stdout);
  return { wall, cpu: user + system, rate: summary.cellUpdatesPerSecond / 1e6, summary };
}

for (const name of names.length > 0 ? names : Object.keys(RUNS)) {
  const run = RUNS[name];
  const args = ['run', run.name, '--scheme', run.scheme, '--cells', run.cells.join('x'), '--threads', '1'];
  const start = (build, more = [], cache) => runProcess(build, [...args, ...more, '--json'], cache);
  const variants = {
    other: () => start(other),
    ...(run.isOnlyWebAssembly ? {} : { this: () => start(own) }),
    ...(run.hasFirstRun ? { 'this, empty cache': () => start(own, [], emptyCache()) } : {}),
    'this, --no-native': () => start(own, ['--no-native']),
  };
  // This fills the cache.
  await variants.this?.();
  const samples = await inTurns(Object.values(variants), Number(flags.repeats ?? run.repeats));

  console.log(`\n${name}: ${args.join(' ')}`);
  Object.keys(variants).forEach((label, n) => {
    const [before, after] = [0, n].map((k) => (key) => samples[k].map((sample) => sample[key]));
    const figure = (key, unit, gain = ratioOf(before(key), after(key))) =>
      `${medianOf(after(key)).toFixed(2)} ${unit}${n > 0 ? ` (×${gain.toFixed(2)})` : ''}`.padEnd(24);
    const rate = figure('rate', 'M/s', ratioOf(after('rate'), before('rate')));
    const { steps, precision, vectors } = samples[n][0].summary;
    console.log(
      `  ${label.padEnd(19)}${figure('wall', 's wall')}${figure('cpu', 's CPU')}${rate}${steps} steps, ${precision}, ${vectors?.code ?? 'webassembly'}`,
    );
  });
  if (!run.check) continue;
  const before = await run.check(other, run, samples[0][0].summary);
  const after = await run.check(own, run, samples[1][0].summary);
  await waitForBuilds(process.env.XDG_CACHE_HOME);
  for (const key of Object.keys(before))
    console.log(`  ${key}: other ${before[key].toPrecision(5)}, this ${after[key].toPrecision(5)}`);
}
