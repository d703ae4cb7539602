import { join, resolve } from 'node:path';
import { build } from 'vite';
import { beforeAll, expect, test } from 'vitest';
import { ISOLATION_HEADERS } from '../../src/host/isolation.js';
import { useSite } from '../support/app.js';
import { scratchFolder } from '../support/scratch.js';
import { eachOf, SLOW } from '../support/slow.js';

const library = JSON.stringify(resolve('dist/lib/index.js'));
const root = scratchFolder({
  'index.html': '<script type="module" src="./main.js"></script>',
  'main.js': `import * as cornerflux from ${library};
    window.startWorker = () => new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
    window.cornerflux = cornerflux;`,
  'worker.js': `import { crossCheck, loadCase } from ${library};
    crossCheck(loadCase('dam-break', { cells: [21, 17] }), { steps: 10 }).then(postMessage, (error) => postMessage(String(error)));`,
});
beforeAll(() => build({ root, base: './', configFile: false, logLevel: 'silent' }));
const open = useSite(join(root, 'dist'));
const openIsolated = useSite(join(root, 'dist'), ISOLATION_HEADERS);
const openStrict = useSite(join(root, 'dist'), { 'content-security-policy': "script-src 'self'" });

for (const cells of [
  [37, 23],
  [64, 32],
]) {
  eachOf(
    test,
    [1e-2, 1e-5],
    (mach) => cells[0] > 37 || mach > 1e-5,
  )(`the cross-check holds in Chromium at Mach %f on ${cells.join('×')}`, async (mach) => {
    const { page } = await open();
    await page.waitForFunction(() => window.cornerflux);
    for (const steps of cells[0] > 37 ? [1, 100, 1000] : [1, 100]) {
      const check = (options, count) =>
        window.cornerflux.crossCheck(window.cornerflux.loadCase('kelvin-helmholtz', options), {
          steps: count,
        });
      const report = await page.evaluate(check, { cells, parameters: { mach, contrast: 0.1 * mach } }, steps);
      expect(report.maxScaledUlp).toBeLessThanOrEqual(16 * Math.sqrt(steps));
      expect(report).toMatchObject({ passed: true, steps });
    }
  });
}

test('the GPU and the reference run in a worker', async () => {
  const { page } = await open();
  await page.waitForFunction(() => window.cornerflux);
  const report = await page.evaluate(
    () => new Promise((done) => (window.startWorker().onmessage = ({ data }) => done(data))),
  );
  expect(report).toMatchObject({ passed: true, scheme: 'gf-shock' });
});

test.each([
  ['an isolated page has', openIsolated, 2],
  ['any other has no', open, 1],
])('%s CPU threads', async (_, openPage, threads) => {
  const { page } = await openPage();
  await page.waitForFunction(() => window.cornerflux);
  const run = async (wanted) => {
    const { createSimulation, loadCase } = window.cornerflux;
    const sim = await createSimulation(loadCase('dam-break', { cells: 24 }), {
      backend: 'cpu',
      threads: wanted,
    });
    await sim.advanceSteps(20);
    return { threads: sim.threads, h: [...(await sim.snapshot()).fields.h] };
  };
  expect(await page.evaluate(run, 2)).toEqual({ ...(await page.evaluate(run, 1)), threads });
});

test.each(['single', 'double'])('the CPU backend holds in %s in Chromium', async (precision) => {
  const { page } = await open();
  await page.waitForFunction(() => window.cornerflux);
  const check = (options) =>
    window.cornerflux.crossCheck(window.cornerflux.loadCase('dry-dam-break', { cells: [37, 9] }), options);
  expect(await page.evaluate(check, { backend: 'cpu', precision })).toMatchObject({
    passed: true,
    precision,
  });
});

test('a page whose policy forbids WebAssembly gets the reference, and is told', async () => {
  const { page, errors } = await openStrict();
  const run = async () => {
    while (!window.cornerflux) await new Promise((done) => setTimeout(done, 10));
    // From a timer, since the debugger's own calls are exempt from the policy.
    await new Promise((done) => setTimeout(done));
    const sim = await window.cornerflux.createSimulation(
      window.cornerflux.loadCase('dam-break', { cells: 8 }),
      { backend: 'cpu' },
    );
    await sim.advanceSteps(2);
    return { backend: sim.backend, notes: sim.notes };
  };
  expect(await page.evaluate(run)).toEqual({
    backend: 'reference',
    notes: [expect.stringMatching(/^WebAssembly is not allowed here .* the reference backend runs/)],
  });
  // The browser logs the refusal.
  errors.length = 0;
});

test(
  "an isolated page has threads under the manual's policy, and is told if its policy forbids them",
  SLOW,
  async () => {
    const { page, errors } = await openIsolated();
    await page.waitForFunction(() => window.cornerflux);
    const run = async (content) => {
      // A further policy can only forbid more.
      document.head.append(
        Object.assign(document.createElement('meta'), { httpEquiv: 'content-security-policy', content }),
      );
      Object.defineProperty(navigator, 'hardwareConcurrency', { value: 2, configurable: true });
      await new Promise((done) => setTimeout(done));
      const { createSimulation, loadCase } = window.cornerflux;
      const problem = loadCase('dam-break', { cells: 96, endTime: 1e4 });
      const sim = await createSimulation(problem, { backend: 'cpu' });
      await sim.advanceSteps(2);
      return { backend: sim.backend, threads: sim.threads, notes: sim.notes };
    };
    const policy = "script-src 'self' 'wasm-unsafe-eval'";
    expect(await page.evaluate(run, `${policy}; worker-src blob:`)).toEqual({
      backend: 'cpu',
      threads: 2,
      notes: [],
    });
    expect(await page.evaluate(run, policy)).toEqual({
      backend: 'cpu',
      threads: 1,
      notes: [expect.stringMatching(/worker-src blob:.*one in place of 2/)],
    });
    errors.length = 0;
  },
);
