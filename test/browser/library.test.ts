import { join, resolve } from 'node:path';
import { build } from 'vite';
import { beforeAll, expect, test } from 'vitest';
import { ISOLATION_HEADERS } from '../../src/host/isolation.js';
import { useSite } from '../support/app.js';
import { scratchFolder } from '../support/scratch.js';
import { slowIf } from '../support/slow.js';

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

for (const cells of [
  [37, 23],
  [64, 32],
]) {
  test.each([1e-2, 1e-5])(
    `the cross-check holds in Chromium at Mach %f on ${cells.join('×')}`,
    slowIf(cells[0] > 37),
    async (mach) => {
      const { page } = await open();
      await page.waitForFunction(() => window.cornerflux);
      for (const steps of [1, 100, 1000]) {
        const check = (options, count) =>
          window.cornerflux.crossCheck(window.cornerflux.loadCase('kelvin-helmholtz', options), {
            steps: count,
          });
        const report = await page.evaluate(
          check,
          { cells, parameters: { mach, contrast: 0.1 * mach } },
          steps,
        );
        expect(report.maxScaledUlp).toBeLessThanOrEqual(16 * Math.sqrt(steps));
        expect(report).toMatchObject({ passed: true, steps });
      }
    },
  );
}

test('both backends run in a worker', async () => {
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
