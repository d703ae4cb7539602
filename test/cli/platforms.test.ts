import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { CLI, cli, cliJson, launch, readOutput, waitUntil } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';
import { SLOW } from '../support/slow.js';

const LIBRARY = pathToFileURL(resolve('dist/lib/node.js')).href;
const SWIFTSHADER_SETTINGS = ['VK_ICD_FILENAMES', 'VK_ADD_DRIVER_FILES'];
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !SWIFTSHADER_SETTINGS.includes(name)),
);

/** Runs the command line after a script of the test's own. */
function cliAfter(script, words, ...more) {
  const preload = join(scratchFolder({ 'first.cjs': script }), 'first.cjs');
  return launch(process.execPath, ['--require', preload, CLI, ...words.split(' '), ...more]).finished;
}

test('a webgpu package that cannot load is named, with the way out', async () => {
  const oldSystem = `const { dlopen } = process;
    process.dlopen = (module, file, ...rest) => {
      if (!file.endsWith('dawn.node')) return dlopen(module, file, ...rest);
      throw new Error("/lib64/libstdc++.so.6: version 'GLIBCXX_3.4.30' not found");
    };`;
  const reason = expect.stringMatching(/cannot be loaded .*GLIBCXX_3.4.30.*LD_LIBRARY_PATH/);
  expect(await cliAfter(oldSystem, 'run lake-at-rest')).toMatchObject({ status: 0, stderr: reason });
  expect(await cliAfter(oldSystem, 'run lake-at-rest --backend gpu')).toMatchObject({
    status: 1,
    stderr: reason,
  });
});

const cliUnder = (limit, words, options) =>
  launch('sh', ['-c', `ulimit ${limit}; exec "$0" "$1" ${words}`, process.execPath, CLI], options).finished;

test('under a limit on the address space, many threads run, and so do monitors', async () => {
  const text = readFileSync('examples/bay.toml', 'utf8');
  const bed = readFileSync('examples/bay.asc');
  const folder = scratchFolder({ 'bay.toml': `${text}\n[monitor]\nwater = "integral(h)"`, 'bay.asc': bed });
  const words = `run ${join(folder, 'bay.toml')} --cells 128 --threads 16 --steps 2 --backend cpu --json`;
  const { status, stdout, stderr } = await cliUnder('-v 16000000', words);
  expect(status, stderr).toBe(0);
  const { threads, monitors, integrals } = JSON.parse(stdout);
  expect([threads, monitors.water / integrals.h]).toEqual([16, expect.closeTo(1, 10)]);
});

test('under a lower one, the note names a remedy that works', SLOW, async () => {
  const words = 'run dam-break --cells 16 --steps 2 --backend cpu --json';
  const { stdout, stderr } = await cliUnder('-v 8000000', words);
  expect(JSON.parse(stdout).backend).toBe('reference');
  const [NODE_OPTIONS] = /(?<=node )--[\w-]+/.exec(stderr);
  const mended = await cliUnder('-v 8000000', words, { env: { ...process.env, NODE_OPTIONS } });
  expect(JSON.parse(mended.stdout).backend).toBe('cpu');
});

test.each(['reference', 'cpu'])(
  'the %s backend says that a grid does not fit a limit on memory',
  SLOW,
  async (backend) => {
    expect(
      await cliUnder('-d 1000000', `run dam-break --cells 16384 --threads 1 --backend ${backend}`),
    ).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^error: a grid of .* needs .* of memory.*; use fewer cells$/m),
    });
  },
);

test('a clone keeps its line ends, whatever git is set to do', async () => {
  const out = scratchFolder();
  const files = ['.ci/run', 'src/index.ts', 'test/fixtures/beds/bed.asc'];
  const git = (...words) => launch('git', ['-c', 'core.autocrlf=true', ...words], { cwd: out }).finished;
  for (const file of ['.gitattributes', ...files]) cpSync(file, join(out, file));
  await git('init');
  await git('add', '.');
  expect((await git('checkout-index', '--all', '--prefix=clone/')).status).toBe(0);
  for (const file of files) expect(readFileSync(join(out, 'clone', file), 'utf8')).not.toContain('\r');
});

test('a refused call ends the run, and leaves the last checkpoint whole', async () => {
  const out = scratchFolder();
  // Once the first frame is on the disk, the real device is asked for more workgroups than it allows.
  const overreach = `const { prototype } = require(${JSON.stringify(resolve('node_modules/webgpu/index.js'))}).globals.GPUComputePassEncoder;
    const { dispatchWorkgroups } = prototype;
    prototype.dispatchWorkgroups = function (x, y) {
      const isLate = require('node:fs').existsSync(${JSON.stringify(join(out, 'frame_00000.npz'))});
      dispatchWorkgroups.call(this, isLate ? 2 ** 31 : x, y);
    };`;
  const { status, stderr } = await cliAfter(
    overreach,
    'run dam-break --cells 16 --at 0.1 --backend gpu --out',
    out,
  );
  expect({ status, stderr }).toEqual({
    status: 1,
    stderr: expect.stringMatching(/error: The GPU refused a call \(.*workgroup/),
  });
  expect((await cliJson('resume', out)).integrals).toEqual(
    (await cliJson('run dam-break --cells 16 --at 0.1 --backend gpu')).integrals,
  );
});

test.each([
  ['runs, where the main thread has the library too', `import '${LIBRARY}';`, /^ran on \w/],
  ['runs, or says why a worker cannot', '', /^ran on \w|worker thread .* VK_ICD_FILENAMES=/],
])('in a worker thread the GPU %s', async (_, first, outcome) => {
  const folder = scratchFolder({
    'main.mjs': `${first} import { Worker } from 'node:worker_threads';
      new Worker(new URL('./worker.mjs', import.meta.url)).on('error', ({ message }) => console.log(message));`,
    'worker.mjs': `import { createSimulation, loadCase } from '${LIBRARY}';
      const sim = await createSimulation(loadCase('dam-break', { cells: 16 }), { backend: 'gpu' });
      await sim.advanceSteps(5);
      console.log('ran on', sim.adapter);
      sim.destroy();`,
  });
  expect((await launch(process.execPath, [join(folder, 'main.mjs')], { env }).finished).stdout).toMatch(
    outcome,
  );
});

test.each(['run lake-at-rest --steps 1', 'run lake-at-rest --steps 1 --backend gpu', 'adapters'])(
  '"%s" prints none of Dawn\'s warnings, whatever drivers are installed',
  async (words) => {
    const { status, stderr } = await launch(process.execPath, [CLI, ...words.split(' ')], { env }).finished;
    expect({ status, stderr }).toEqual({
      status: 0,
      stderr: expect.not.stringMatching(/^(Warning|Error):/m),
    });
  },
);

test('adapters lists what --adapter chooses', async () => {
  const { adapters } = await cliJson('adapters');
  const { status, stderr } = await cli(`run lake-at-rest --steps 1 --adapter ${adapters.at(-1).index}`);
  expect({ status, stderr }).toEqual({ status: 0, stderr: expect.stringContaining(adapters.at(-1).name) });
  expect(stderr.includes('This adapter is software')).toBe(adapters.at(-1).software);
});

test('a run saves itself when its terminal closes', async () => {
  const out = scratchFolder();
  const command = `exec "${process.execPath}" "${CLI}" run kelvin-helmholtz --cells 64 --t-end 1e6 --backend cpu --out "${out}"`;
  // `script` lends it a terminal, which goes with that process.
  const { child, output } = launch('script', ['-qc', command, '/dev/null']);
  await waitUntil(() => output.stdout.includes('updates/s'));
  const first = readOutput(out, 'checkpoint.npz');
  child.kill('SIGKILL');
  await waitUntil(() => !Buffer.from(first).equals(readOutput(out, 'checkpoint.npz')));
  expect((await cli('resume --steps 0', out)).stderr).toMatch(/step [1-9]\d*, which is past the end/);
});

test('a refused run leaves no folder', async () => {
  const parent = scratchFolder();
  for (const words of [
    'run dam-break --set outside=-1',
    'run dam-break --backend gpu --workgroup-size 5000',
    'run dam-break --cells 16000',
  ]) {
    expect((await cli(words, '--out', join(parent, 'new', 'run'))).status).toBe(2);
  }
  expect(readdirSync(parent)).toEqual([]);
  expect((await cli('run dam-break --cells 16000 --out', parent)).stderr).toContain(
    'over the limit of 4 GiB',
  );
});

test('a run that goes on has no final files until its new end', async () => {
  const out = scratchFolder();
  await cliJson('run sod-circular --cells 50 --t-end 0.05 --every 0.04 --format npz,vti --out', out);
  await cliJson('resume', out);
  expect(existsSync(join(out, 'final.npz'))).toBe(true);
  expect((await cli('resume --t-end 1 --every 5', out)).status).toBe(1);
  expect(readdirSync(out).filter((name) => name.startsWith('final'))).toEqual([]);
  expect(readFileSync(join(out, 'series.pvd'), 'utf8')).not.toContain('final');
});

test('numeric flags take expressions, of the parameters too', async () => {
  const out = scratchFolder();
  const flags = '--cells 2^4x8 --set mach=0.1 --t-end 0.01/mach --every 1/30 --at min(mach/2,1) --cfl 1/2';
  expect(await cliJson(`run kelvin-helmholtz ${flags} --out`, out)).toMatchObject({
    cells: [16, 8],
    time: 0.01 / 0.1,
  });
  expect(readdirSync(out).filter((name) => /^frame.*npz/.test(name))).toHaveLength(5);
  expect(await cli('run kelvin-helmholtz --dt mch')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/--dt: .*"mach"/),
  });
});

test('the site and the library carry the licenses of what they bundle', () => {
  const [site, library] = ['site', 'lib'].map((folder) =>
    readFileSync(`dist/${folder}/third-party-licenses.txt`, 'utf8'),
  );
  for (const name of ['mediabunny', 'uplot', 'comlink', 'gl-matrix'])
    expect(site).toMatch(new RegExp(`^${name} \\d`, 'm'));
  expect(site).toContain('Mozilla Public License');
  expect(library).toMatch(/^wgsl-preprocessor \d[^]*Permission is hereby granted/m);
});

test('a script that ends is not kept alive by the threads of its simulation', async () => {
  const script = `import { createSimulation, loadCase } from '${LIBRARY}';
    const sim = await createSimulation(loadCase('dam-break', { cells: 32 }), { backend: 'cpu', threads: 3 });
    await sim.advanceSteps(5);
    console.log(sim.threads, sim.steps);`;
  expect(await launch(process.execPath, ['--input-type=module', '-e', script]).finished).toMatchObject({
    status: 0,
    stdout: '3 5\n',
  });
});

test('bench writes a report to paste, with the adapter and the settings', SLOW, async () => {
  const { stdout } = await cli(
    'bench --cells 48 --kernel fused,cpu --scheme gf2 --precision extended --threads 2 --report',
  );
  expect(stdout).toMatch(/^- Cornerflux \d.* on Node .*\n- Adapter: \w/);
  expect(stdout).toMatch(/\| gf2 fused extended \| 48² .* \d+, \d+×\d+ .*\n\| gf2 cpu \| 48² .*\| 2 \|/);
});

test('the shaders of a large run are written as whole files', SLOW, async () => {
  const folder = scratchFolder();
  expect((await launch(process.execPath, ['scripts/write-shaders.js', folder]).finished).status).toBe(0);
  const source = readFileSync(join(folder, 'euler_gf2_fused_single_fused-2.wgsl'), 'utf8');
  expect(source).toMatch(/const NX = 4096;[^]*@compute @workgroup_size\(64\)/);
  expect(readdirSync(folder)).toContain('shallow-water_gf4_two-pass_extended_corners-1.wgsl');
});
