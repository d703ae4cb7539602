// The package as a user gets it: packed, and installed in an empty folder.

import { cpSync, existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { build } from 'vite';
import { beforeAll, describe, expect, test } from 'vitest';
import { ISOLATION_HEADERS } from '../src/host/isolation.js';
import { launchBrowser, openPage, serveFolder } from './support/browser.js';
import { launch } from './support/cli.js';
import { expectWithin } from './support/numbers.js';
import { scratchFolder } from './support/scratch.js';
import { SLOW } from './support/slow.js';

const project = scratchFolder({ 'package.json': '{ "type": "module", "private": true }' });
const installed = join(project, 'node_modules', 'cornerflux');
const inProject = (command, ...args) => launch(command, args, { cwd: project }).finished;
const cornerflux = (words) =>
  inProject(join(project, 'node_modules', '.bin', 'cornerflux'), ...words.split(' '));

async function succeeds(running) {
  const { status, stdout, stderr } = await running;
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

beforeAll(async () => {
  // Packing runs `prepare`, which must not rebuild dist/ under the other tests.
  const source = scratchFolder();
  const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
  for (const name of [...manifest.files, 'README.md', 'LICENSE'])
    cpSync(name, join(source, name), { recursive: true });
  writeFileSync(join(source, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  const tarball = (await succeeds(inProject('npm', 'pack', source, '--silent'))).trim();
  await succeeds(inProject('npm', 'install', `./${tarball}`, '--prefer-offline', '--no-audit', '--no-fund'));
  cpSync(join(installed, 'examples'), join(project, 'examples'), { recursive: true });
});

test("a checkout's built command is executable", async () => {
  expect(await succeeds(inProject(resolve('dist/lib/cli.js'), '--version'))).toMatch(/^\d+\.\d+\.\d+/);
});

test('the command runs Kelvin–Helmholtz on the GPU', async () => {
  const result = JSON.parse(
    await succeeds(cornerflux('run kelvin-helmholtz --cells 64x32 --t-end 10 --backend gpu --json')),
  );
  expect(result.backend).toBe('gpu');
  expectWithin(result.kineticY, 0.0074857e-4, 0.002);
  expect(existsSync(join(installed, 'dist', 'site', 'bench', 'index.html'))).toBe(true);
});

test('the example script and the example case run', async () => {
  expect(await succeeds(inProject(process.execPath, 'examples/node-script.js'))).toContain(
    't = 80: vertical kinetic energy / mach² = 0.487',
  );
  expect(await succeeds(cornerflux('run examples/bay.toml --cells 40x30'))).toContain('Reached t = 45');
});

test("the example page works in a user's Vite project, and pulls in no front end", async () => {
  const outDir = join(project, 'site');
  const { output } = await build({
    root: join(project, 'examples', 'own-page'),
    base: './',
    configFile: false,
    logLevel: 'silent',
    build: { outDir },
  });
  expect(
    output
      .flatMap((chunk) => chunk.moduleIds ?? [])
      .filter((id) => /commander|sirv|comlink|node:|browser-external|node_modules\/webgpu|cli\.js/.test(id)),
  ).toEqual([]);
  const [browser, site] = [await launchBrowser(), await serveFolder(outDir)];
  try {
    const { page, errors, waitForText } = await openPage(browser, site.url);
    await waitForText('p', /t = 1.00 on /);
    expect(
      await page.$eval(
        'canvas',
        (canvas) => new Set(canvas.getContext('2d').getImageData(0, 0, 128, 128).data).size,
      ),
    ).toBeGreaterThan(50);
    expect(errors).toEqual([]);
  } finally {
    await browser.close();
    site.close();
  }
});

describe('threads, extended precision, a GeoTIFF bed, and gf4 with a dye on every backend', () => {
  const folder = join(project, 'lake');
  const PROGRAM = `import { createSimulation, loadCase, readCase } from 'cornerflux';
    async function dyeOn(backend) {
      const sim = await createSimulation(loadCase('shear-layer', { scheme: 'gf4', cells: [24, 12] }), { backend });
      await sim.advanceTo(0.1);
      return sim.diagnostics().then(({ integrals }) => integrals.rhodye).finally(() => sim.destroy());
    }
    export async function compare(readFile) {
      const problem = await readCase({
        equation: 'shallow-water', cells: [40, 36], end_time: 0.5, boundary: { all: 'wall' },
        bed: { file: 'bed.tif', nodata: 0 }, initial: { eta: '60 + sin(x / 10)', u: 0, v: 0 },
      }, { readFile });
      const sims = [
        await createSimulation(problem, { backend: 'cpu', threads: 2 }),
        await createSimulation(problem, { backend: 'gpu', precision: 'extended' }),
      ];
      for (const sim of sims) await sim.advanceTo(0.5);
      const [cpu, gpu] = await Promise.all(sims.map(async (sim) => (await sim.snapshot()).fields.h));
      for (const sim of sims) sim.destroy();
      const gap = Math.max(...cpu.map((h, cell) => Math.abs(h - gpu[cell])));
      const dyes = [await dyeOn('gpu'), await dyeOn('cpu'), await dyeOn('reference')];
      return JSON.stringify({ threads: sims[0].threads, precision: sims[1].precision, west: problem.grid.x[0], gap, dyes });
    }`;
  const expectToAgree = (text) => {
    const { gap, dyes, ...facts } = JSON.parse(text);
    expect(facts).toEqual({ threads: 2, precision: 'extended', west: 500_000 });
    expect(gap).toBeLessThan(1e-5);
    // The dye fills half of a channel of area 2.
    expect(dyes).toEqual([6, 12, 12].map((digits) => expect.closeTo(1, digits)));
  };

  beforeAll(() => {
    cpSync('test/fixtures/beds/zstd-bigtiff.tif', join(folder, 'public', 'bed.tif'));
    writeFileSync(join(folder, 'program.js'), PROGRAM);
    writeFileSync(
      join(folder, 'index.html'),
      `<p></p><script type="module">import { compare } from './program.js';
        document.querySelector('p').textContent =
          await compare(async (path) => new Uint8Array(await (await fetch(path)).arrayBuffer())).catch(String);
      </script>`,
    );
  });

  test('work in Node', async () => {
    const script = `import { readFile } from 'node:fs/promises'; import { compare } from './lake/program.js';
      console.log(await compare((path) => readFile('lake/public/' + path)));`;
    writeFileSync(join(project, 'lake.js'), script);
    expectToAgree(await succeeds(inProject(process.execPath, 'lake.js')));
  });

  test("work in a user's Vite project", SLOW, async () => {
    await build({ root: folder, base: './', configFile: false, logLevel: 'silent' });
    const site = await serveFolder(join(folder, 'dist'), ISOLATION_HEADERS);
    const browser = await launchBrowser();
    try {
      const { text, errors, waitForText } = await openPage(browser, site.url);
      await waitForText('p', /./);
      expectToAgree(await text('p'));
      expect(errors).toEqual([]);
    } finally {
      await browser.close();
      site.close();
    }
  });
});

test('the types check a right call and refuse a wrong one', async () => {
  const program = `import { createSimulation, loadCase } from 'cornerflux';
    const sim = await createSimulation(loadCase('dam-break', { initial: { h: (x, y) => 2 + x * y } }), { backend: 'gpu' });
    export const depth: Float64Array = (await sim.snapshot()).fields.h;
    // @ts-expect-error
    loadCase('dam-break', { scheme: 'fv3' });`;
  writeFileSync(join(project, 'program.ts'), program);
  await succeeds(
    inProject(
      process.execPath,
      resolve('node_modules/typescript/bin/tsc'),
      ...'--noEmit --strict --target es2022 --module nodenext program.ts'.split(' '),
    ),
  );
});

test('without the webgpu package the CPU works, and the message says how to get the GPU', async () => {
  const dawn = join(dirname(installed), 'webgpu');
  renameSync(dawn, `${dawn}-away`);
  try {
    expect(JSON.parse(await succeeds(cornerflux('run lake-at-rest --json'))).backend).toBe('cpu');
    expect(await cornerflux('run lake-at-rest --backend gpu')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('npm install webgpu'),
    });
  } finally {
    renameSync(`${dawn}-away`, dawn);
  }
});
