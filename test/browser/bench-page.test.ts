import { expect, test } from 'vitest';
import { useSite, withoutWebGpu } from '../support/app.js';
import { SLOW } from '../support/slow.js';

const open = useSite();

test('the bench page measures, can be stopped, and exports', SLOW, async () => {
  const bench = await open('bench/');
  await bench.waitForText('#adapter', /Adapter: /);
  expect(await bench.text('#adapter')).toMatch(
    process.env.CORNERFLUX_TEST_GPU === 'hardware' ? /\w/ : /SwiftShader.*runs on the CPU/,
  );
  for (const id of ['size-1024', 'size-2048', 'size-4096', 'fv2-fused']) await bench.click(`#${id}`);
  await bench.click('#start');
  await bench.waitForText('#bench-status', /512²/);
  await bench.click('#stop');
  await bench.waitForText('#bench-status', /Stopped/);

  const labels = ['copy', 'gf two-pass', 'gf fused', 'fv1 fused', 'gf cpu', 'gf cpu single'];
  expect(
    await bench.page.$$eval('#results td:first-child', (cells) => cells.map((cell) => cell.textContent)),
  ).toEqual(labels);
  expect(await bench.page.$$('#chart polyline')).toHaveLength(labels.length);
  const { results } = JSON.parse(Buffer.from((await bench.download('#export-json')).bytes));
  expect(results[1]).toMatchObject({
    kernel: 'two-pass',
    cells: [256, 256],
    shareOfCopy: results[1].cellUpdatesPerSecond / results[0].cellUpdatesPerSecond,
  });
  expect(results[1].maxScaledUlp).toBeLessThan(16 * Math.sqrt(10));
  const csv = Buffer.from((await bench.download('#export-csv')).bytes)
    .toString()
    .trim()
    .split('\n');
  await bench.click('#export-report');
  expect(await bench.value('#report')).toMatch(/- Adapter: [^]*\| gf two-pass \| 256² \|/);
  expect(csv).toHaveLength(1 + labels.length);
  expect(csv[2]).toContain(`two-pass,gf,256,256,${results[1].cellUpdatesPerSecond}`);
});

test('without WebGPU it measures the CPU', async () => {
  const bench = await open('bench/', { prepare: withoutWebGpu });
  await bench.waitForText('#adapter', /Only the CPU/);
  for (const id of ['size-512', 'size-1024', 'size-2048', 'size-4096', 'gf-cpu', 'start'])
    await bench.click(`#${id}`);
  await bench.waitForText('#bench-status', /Done/);
  expect(await bench.text('#results td:first-child')).toBe('gf cpu single');
  await bench.click('#export-report');
  await bench.page.waitForSelector('#report:not([hidden])');
  const svg = Buffer.from((await bench.download('#export-svg')).bytes).toString();
  for (const label of ['<svg', 'cell updates per second', '256²', 'gf cpu single'])
    expect(svg).toContain(label);
  await bench.click('#start');
  expect(await bench.value('#report')).toBe('');
});

test('what does not fit is skipped, with the reason', async () => {
  const bench = await open('bench/', {
    prepare: () => Object.defineProperty(navigator, 'deviceMemory', { value: 0.25 }),
  });
  // This line moves the controls down as it appears, and the report's button to where the sizes were.
  await bench.waitForText('#adapter', /Adapter: /);
  for (const id of ['size-256', 'size-512', 'size-1024', 'size-2048', 'fv1-fused', 'fv2-fused', 'start'])
    await bench.click(`#${id}`);
  await bench.waitForText('#bench-status', /Done/);
  expect(await bench.text('#notes')).toMatch(/Skipped gf two-pass at 4096²: .* needs \d+ MiB/);
});

/** Gives the last status. The page's timeout holds for each stage, so only work that stalls fails here. */
async function statusAtEnd({ page, text }) {
  while (await page.$('#stop:enabled')) {
    const doing = await text('#bench-status');
    await page
      .waitForFunction(
        (old) =>
          document.querySelector('#stop').disabled ||
          document.querySelector('#bench-status').textContent !== old,
        { polling: 250 },
        doing,
      )
      .catch((cause) => Promise.reject(new Error(`The page stalled at "${doing}"`, { cause })));
  }
  return text('#bench-status');
}

test('one button gives a whole hardware report', SLOW, async () => {
  const bench = await open('bench/?cells=96');
  await bench.waitForText('#adapter', /Adapter: /);
  await bench.click('#hardware-report');
  expect(await statusAtEnd(bench)).toMatch(/^The report is copied|^Copy the report/);
  expect(await bench.page.$('#report:not([hidden])')).not.toBeNull();
  const report = await bench.value('#report');
  expect(report).toMatch(
    /Adapter: [^]*maxBufferSize[^]*large \| gf4 .* ok[^]*gf2 fused \| 96²[^]*chooses `--kernel/,
  );
  expect(report).not.toMatch(/FAILED|NO/);
});
