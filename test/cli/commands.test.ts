import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { verificationMatrix } from '../../src/simulation/cross-check/matrix.js';
import {
  arraysOf,
  cli,
  cliJson,
  historyOf,
  readOutput,
  startCli,
  waitUntil,
  CLI,
  launch,
} from '../support/cli.js';
import { expectWithin } from '../support/numbers.js';
import { scratchFolder } from '../support/scratch.js';
import { SLOW } from '../support/slow.js';

describe('run', () => {
  test.each(['cpu', 'gpu'])('writes frames, the history and the final state on the %s', async (backend) => {
    const out = scratchFolder();
    const result = await cliJson(
      `run kelvin-helmholtz --cells 64x32 --t-end 10 --every 4 --at 1 --format npz,vti,png --backend ${backend} --out`,
      out,
    );
    expect(result).toMatchObject({
      case: 'kelvin-helmholtz',
      scheme: 'gf',
      backend,
      cells: [64, 32],
      time: 10,
      kernel: backend === 'gpu' ? 'two-pass' : 'cpu',
      precision: backend === 'gpu' ? 'single' : 'double',
    });
    expect(result.wallSeconds).toBeGreaterThan(0);
    const stems = ['final', 'frame_00000', 'frame_00001', 'frame_00002', 'frame_00003'];
    expect(readdirSync(out).sort()).toEqual([
      'checkpoint.npz',
      ...stems.flatMap((stem) => ['npz', 'png', 'vti'].map((format) => `${stem}.${format}`)),
      'history.csv',
      'series.pvd',
    ]);
    const history = historyOf(out);
    expect(Object.keys(history[0])).toEqual([
      'time',
      'step',
      'rho',
      'rhou',
      'rhov',
      'rhoE',
      'kinetic_x',
      'kinetic_y',
    ]);
    expect(history.map(({ time }) => time)).toEqual([0, 1, 4, 8, 10]);
    expect(history.at(-1).step).toBe(result.steps);
    expectWithin(history.at(-1).kinetic_y, 0.0074857e-4, 0.002);
    expect(arraysOf(readOutput(out, 'frame_00002.npz'))).toMatchObject({
      t: { values: Float64Array.of(4) },
      rho: { shape: [32, 64] },
    });
    expect(readFileSync(join(out, 'series.pvd'), 'utf8')).toMatch(
      /timestep="8" file="frame_00003.vti".*timestep="10" file="final.vti"/s,
    );
  });

  test('gives errors where there is an exact solution, and says where it runs', async () => {
    const { stdout, stderr } = await cli('run isentropic-vortex --cells 20 --backend cpu --json');
    expectWithin(JSON.parse(stdout).errors.rho.l2, 0.01658889, 1e-5);
    expect(stderr).toContain('on the CPU (f64)');
  });

  test('--steps, --dt and --set', async () => {
    const { steps, time, kineticY } = await cliJson(
      'run kelvin-helmholtz --cells 16 --steps 8 --dt 0.001 --set mach=0.1 --set seed=0.2',
    );
    expect(steps).toBe(8);
    expect(time).toBeCloseTo(0.008, 14);
    expectWithin(kineticY, 0.7 * 0.02 ** 2, 0.02);
  });

  test('a printed case runs as a file, with the same result', async () => {
    const folder = scratchFolder({ 'mine.toml': (await cli('cases lake-at-rest')).stdout });
    const [mine, builtIn] = await Promise.all(
      [join(folder, 'mine.toml'), 'lake-at-rest'].map((name) => cliJson('run --scheme fv1', name)),
    );
    expect(mine.errors).toEqual(builtIn.errors);
  });

  test('a file comes before a built-in case of its name, unless that case has always come first', async () => {
    const text = (await cli('cases lake-at-rest')).stdout;
    const cwd = scratchFolder({ 'shear-layer': text, sedov: text, 'lake-at-rest': 'a log, and no case' });
    for (const name of ['shear-layer', 'sedov', 'lake-at-rest']) {
      const { stdout } = await launch(process.execPath, [CLI, 'run', name, '--json'], { cwd }).finished;
      expect(JSON.parse(stdout).cells).toEqual([40, 40]);
    }
  });

  test('a folder with results is refused, and --force replaces only results', async () => {
    const out = scratchFolder({ 'notes.txt': 'mine' });
    await cliJson('run lake-at-rest --every 0.05 --out', out);
    expect(await cli('run lake-at-rest --out', out)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--force'),
    });
    expect((await cli('run lake-at-rest --set gravity=0 --force --out', out)).status).toBe(2);
    expect(existsSync(join(out, 'frame_00002.npz'))).toBe(true);
    await cliJson('run lake-at-rest --force --out', out);
    expect(readdirSync(out).sort()).toEqual([
      'checkpoint.npz',
      'final.npz',
      'final.png',
      'history.csv',
      'notes.txt',
    ]);
  });

  test.each([
    ['run kelvin-helmoltz', 'did you mean "kelvin-helmholtz"'],
    ['run missing.toml', 'cannot read missing.toml: there is no such file'],
    ['run dam-break --scheme gf-shok', 'did you mean "gf-shock"'],
    ['run dam-break --cells 64by32', 'such as 256x128'],
    ['run dam-break --cells 0', 'must be greater than 0'],
    ['run dam-break --cfl 0,5', 'decimals with a point'],
    ['run dam-break --steps 1 --t-end 1', 'cannot be used with'],
    ['run dam-break --set insde=3', 'did you mean "inside"'],
    ['run dam-break --set outside=0 --scheme fv2', 'fv2 has no wetting and drying'],
    ['run dam-break --every 1e-9', 'more than 1000000 frames'],
    ['run dam-break --backend gpu --workgroup-size 5000', 'from 1 to 256'],
    ['run dam-break --out package.json/results', 'cannot write to the folder'],
    ['run results/checkpoint.npz', 'cornerflux resume'],
    ['converge dam-break', 'has no [exact] solution'],
    ['rnu', 'Did you mean run?'],
  ])('%s is bad input', async (words, message) => {
    const { status, stdout, stderr } = await cli(words);
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  test.each([
    ['run dam-break --cells 20x1 --t-end 0', 'make bottom and top periodic'],
    ['run lake-at-rest --every 0.05', 'without --out nothing is written'],
    ['run lake-at-rest --cfl 1.5 --steps 1', 'above the stable limit'],
    ['run lake-at-rest --backend gpu', 'Precision: extended, since the first step'],
    ['run lake-at-rest --backend gpu --precision single', 'note: single precision may give a wrong result'],
    ['run vortex-perturbation --t-end 0', 'before the perturbation at 50'],
  ])('%s runs, with a note', async (words, note) => {
    expect(await cli(words)).toMatchObject({ status: 0, stderr: expect.stringContaining(note) });
  });
});

test('cases lists them all', async () => {
  expect((await cliJson('cases')).cases).toHaveLength(42);
  expect((await cli('cases')).stdout).toMatch(/^dam-break +shallow-water +gf-shock +200×200/m);
});

test('verify checks a case, or the matrix', SLOW, async () => {
  const one = await cliJson('verify kelvin-helmholtz --cells 37x23 --steps 1,25 --kernel fused');
  expect(one).toMatchObject({
    passed: true,
    checks: [16, 80].map((budget) => ({ case: 'kelvin-helmholtz', scheme: 'gf', kernel: 'fused', budget })),
  });
  const { status, stdout } = await cli('verify --scheme fv1 --steps 4');
  expect(status).toBe(0);
  const { length } = verificationMatrix({ scheme: 'fv1' });
  expect(length).toBeGreaterThanOrEqual(17);
  expect(stdout).toContain(`${length} of ${length} checks passed`);
});

test('verify --backend cpu checks both precisions, or the one that is named', async () => {
  const precisionsOf = async (words) => {
    const { passed, checks } = await cliJson(`verify --backend cpu --steps 4 ${words}`);
    expect(passed).toBe(true);
    return [...new Set(checks.map(({ precision, adapter }) => `${precision} on ${adapter}`))];
  };
  expect(await precisionsOf('--scheme fv1')).toEqual(['single on CPU (f32)', 'double on CPU (f64)']);
  expect(await precisionsOf('dam-break --cells 20')).toEqual(['single on CPU (f32)', 'double on CPU (f64)']);
  expect(await precisionsOf('dam-break --cells 20 --precision double')).toEqual(['double on CPU (f64)']);
  expect((await cli('verify --backend reference')).status).toBe(2);
});

test('verify fails when rounding errors grow, as they do in an unstable run', async () => {
  const { status, stdout } = await cli('verify acoustic-vortex --cells 64 --cfl 3 --steps 12 --json');
  expect({ status, passed: JSON.parse(stdout).passed }).toEqual({ status: 1, passed: false });
});

test('verify prints the checks that it has made when it is stopped', async () => {
  // On a terminal it names the problem that it is at.
  const asTerminal = '--import=data:text/javascript,process.stderr.isTTY=true';
  const { child, output, finished } = launch(process.execPath, [
    asTerminal,
    CLI,
    'verify',
    '--backend',
    'cpu',
  ]);
  await waitUntil(() => new Set(output.stderr.match(/\w+\/\w+, \w+/g)).size > 1);
  child.kill('SIGTERM');
  const { status, stdout } = await finished;
  const [passed, made, left] = stdout
    .match(/(\d+) of (\d+) checks passed .*, and (\d+) more were not made/)
    .slice(1)
    .map(Number);
  expect({ status, passed, rows: stdout.match(/ ok$/gm).length }).toEqual({
    status: 143,
    passed: made,
    rows: made,
  });
  expect(made + left).toBe(2 * verificationMatrix({}, { backend: 'cpu' }).length);
});

test('converge prints the coarser grids when a finer one fails', async () => {
  const { status, stdout } = await cli(
    'converge isentropic-vortex --cells 10,20,160 --dt 0.1 --t-end 2 --backend cpu',
  );
  expect({ status, grids: stdout.match(/^\d+/gm) }).toEqual({ status: 1, grids: ['10', '20'] });
});

test('converge gives orders beside the published errors', async () => {
  const { rows } = await cliJson('converge potential-flow --cells 20,40 --backend cpu');
  expect(rows[1].orders.h).toBeCloseTo(2.08, 2);
  expect(rows[1].published.h).toBe(2.69e-5);
  expect((await cliJson('converge potential-flow --cells 20 --t-end 0.1')).rows[0].published).toBeUndefined();
});

test('reproduce writes its page and figures', async () => {
  const out = scratchFolder();
  expect((await cli('reproduce --cells 20,40 --only lake-at-rest --backend cpu --out', out)).status).toBe(0);
  const page = readFileSync(join(out, 'validation.md'), 'utf8');
  expect(page).toMatch(/\| `fv2` \| 40² \| 6.25e-4 \| 1.99 \| 6.76e-4 \|/);
  const figures = [...page.matchAll(/\]\((validation\/[^)]+)\)/g)].map(([, path]) =>
    existsSync(join(out, path)),
  );
  expect(figures).toEqual([true, true, true]);
});

test('reproduce --first-field tabulates one field', async () => {
  const out = scratchFolder();
  await cli('reproduce --first-field --cells 20 --only lake-at-rest --backend cpu --out', out);
  expect(readFileSync(join(out, 'validation.md'), 'utf8')).toContain(
    '| `fv2` | 20² | 2.49e-3 |  | 2.92e-3 |\n',
  );
});

test('bench measures both kernels, the copy and the CPU', SLOW, async () => {
  const { adapter, results } = await cliJson('bench --cells 48');
  expect(adapter).toMatch(/\w/);
  expect(results.map(({ kernel, precision }) => `${kernel} ${precision}`)).toEqual([
    'copy single',
    'two-pass single',
    'fused single',
    'cpu double',
    'cpu single',
  ]);
  for (const result of results)
    expectWithin(result.cellUpdatesPerSecond, 48 ** 2 / (result.millisecondsPerStep / 1000), 1e-9);
  expect(Object.keys(results[1].passes)).toEqual(['corners', 'assembly']);
});

test('a sweep ends with the flags of the best setting', SLOW, async () => {
  const { stdout } = await cli('bench --cells 48 --kernel fused --workgroup-size 8,32');
  expect(stdout).toMatch(
    /Best for gf fused at 48²: --kernel fused --workgroup-size (8|32) --strip-length \d+/,
  );
});

test('serve serves the site on loopback, and nothing beside it', async () => {
  const { child, output, finished } = startCli('serve --port 0 --json');
  try {
    await waitUntil(() => output.stdout.includes('}'));
    const { app, bench } = JSON.parse(output.stdout);
    expect(app).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    expect(await (await fetch(bench)).text()).toContain('Cornerflux benchmark');
    for (const path of ['manual', 'bench?cells=96'])
      expect((await fetch(app + path)).url).toBe(app + path.replace(/\w+/, '$&/'));
    expect((await fetch(app)).headers.get('cross-origin-embedder-policy')).toBe('require-corp');
    expect((await fetch(`${app}..%2flib/cli.js`)).status).toBe(404);
    expect(await cli('serve --port', new URL(app).port)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('it is in use'),
    });
  } finally {
    child.kill();
    await finished;
  }
});
