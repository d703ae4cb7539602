// Movies, comparisons, tracers, the gallery and the keys.

import { expect, test } from 'vitest';
import { linkTo, useSite, withoutWebGpu } from '../support/app.js';
import { arraysOf } from '../support/cli.js';
import { SLOW } from '../support/slow.js';

const open = useSite();

/** A gas in the unit square, with the rest of a case's text. */
const gas = (text) => ({
  fileName: 'gas.toml',
  text: `equation = "euler"\ndomain = { x = [0, 1], y = [0, 1] }\n${text}`,
});

async function fillIn(app, values) {
  for (const [id, value] of Object.entries(values)) await app.type(`#${id}`, String(value));
}

/** Makes a movie of 400×300 pixels, and gives each frame's middle row as colours. */
async function movieRows(app, frames) {
  await fillIn(app, { 'figure-width': 400, 'figure-height': 300, 'movie-frames': frames });
  const { bytes } = await app.download('#export-movie');
  return app.page.evaluate(
    async (data) => {
      const src = URL.createObjectURL(new Blob([Uint8Array.from(data)]));
      const video = Object.assign(document.createElement('video'), { src });
      await new Promise((done) => (video.onloadeddata = done));
      const context = new OffscreenCanvas(400, 300).getContext('2d');
      const rows = [];
      for (let frame = 0; frame < Math.round(30 * video.duration); frame++) {
        video.currentTime = (frame + 0.5) / 30;
        await new Promise((done) => (video.onseeked = done));
        // The picture may come a little after the event.
        let picture;
        while ((picture = new VideoFrame(video)).timestamp < (1e6 * (frame - 0.5)) / 30) {
          picture.close();
          await new Promise((done) => setTimeout(done, 20));
        }
        context.drawImage(picture, 0, 0);
        picture.close();
        const row = context.getImageData(0, 150, 400, 1).data;
        rows.push(Array.from({ length: 400 }, (_, x) => [...row.subarray(4 * x, 4 * x + 3)]));
      }
      return rows;
    },
    [...bytes],
  );
}

const GROWING = gas(`cells = [8, 8]
end_time = "2 * half"
main_field = "rho"
parameters = { half = 0.5 }
initial = { rho = "1 + 0.001 * x", u = 0, v = 0, p = 1 }
perturbation = { time = 0.9, rho = "x" }`);

test("a movie's automatic range follows the flow", async () => {
  const app = await open(linkTo(GROWING, {}, { map: 'viridis' }), { prepare: withoutWebGpu });
  await app.reaches(1);
  await app.panel('Files');
  const rows = await movieRows(app, 3);
  // The colour bar is green at this height, so only the field has viridis's yellow.
  const hasYellow = (row) => row.some(([red, green, blue]) => red > 200 && green > 200 && blue < 90);
  expect(rows.map(hasYellow)).toEqual([true, true, true]);
});

test("a movie's end follows the case's, and a mistake in a box goes when it is mended", async () => {
  const app = await open(linkTo(GROWING), { prepare: withoutWebGpu });
  await app.reaches(1);
  await app.panel('Files');
  await app.panel('Setup');
  await app.type('#parameter-half', '0.25');
  await app.click('#apply-setup');
  await app.reaches(0.5);
  await app.panel('Files');
  expect(await app.value('#movie-to')).toBe('0.5');

  await app.type('#figure-width', '12');
  await app.click('#export-figure');
  await app.waitForText('#figure-problem', /from 200 to 8192/);
  await app.type('#figure-width', '300');
  expect(await app.text('#figure-problem')).toBe('');

  await app.panel('View');
  await app.type('#range-low', '1e9');
  await app.page.keyboard.press('Enter');
  await app.waitForText('#panel .problem', /the first below the second/);
  await app.click('#automatic-range');
  await app.waitForText('#panel .problem', /^$/);

  await app.type('#until', '0,7');
  await app.page.keyboard.press('Enter');
  await app.waitForText('#notices', /a number above 0.5; write decimals with a point/);
  await app.page.keyboard.type('t0.7\n');
  await app.reaches(0.7);
  expect(await app.text('#notices')).not.toContain('a number above');
});

test('a movie whose run fails keeps its frames', SLOW, async () => {
  const drained = gas(`cells = [8, 8]
end_time = 0.1
dt = 0.01
source = { rho = "t > 0.5 ? -1000 : 0" }
initial = { rho = 1, u = 0, v = 0, p = 1 }`);
  const app = await open(linkTo(drained), { prepare: withoutWebGpu });
  await app.reaches(0.1);
  await app.panel('Files');
  await fillIn(app, { 'movie-to': 0.8 });
  expect(await movieRows(app, 5)).toHaveLength(3);
  await app.waitForText('#figure-problem', /ends after frame 3 of 5, since its run failed/);
});

test('a comparison records a hundred rows of a monitor, under each scheme', async () => {
  const link = linkTo('kh-linear', { cells: [39, 64] }, {}, { compare: ['gf2', 'fv1'] });
  const app = await open(link, { prepare: withoutWebGpu });
  await app.reaches(5);
  await app.panel('Plots');
  await fillIn(app, { 'fit-from': 2.99, 'fit-to': 4.01 });
  await app.waitForText('#growth-rate', /under fv1/);
  const points = [...(await app.text('#growth-rate')).matchAll(/from (\d+) points/g)].map(
    ([, count]) => +count,
  );
  expect(points).toEqual([21, 21, 21]);
});

const wind = (end) =>
  gas(`cells = [32, 32]
end_time = ${end}
main_field = "p"
initial = { rho = "1 + 0.1 * sin(2 * pi * x)", u = 1, v = 0.5, p = 1 }`);

for (const [platform, prepare] of [
  ['with', undefined],
  ['without', withoutWebGpu],
])
  test(`${platform} WebGPU tracers move with the flow, and leave it as it is`, SLOW, async () => {
    const view = { showsTracers: true, map: 'greys', range: [-1, 0] };
    const app = await open(linkTo(wind(0), {}, view), { prepare });
    await app.reaches(0);
    const spots = Array.from({ length: 40_000 }, (_, n) => [
      ((n % 200) + 0.5) / 200,
      (Math.floor(n / 200) + 0.5) / 200,
    ]);
    const lit = async (among, [right, up] = [0, 0], slack = [0]) => {
      const colour = await app.look('.frame');
      const isWhite = (x, y) => colour((x + right + 1) % 1, (y + 1 - up) % 1)[0] > 200;
      return among.filter(([x, y]) => slack.some((dx) => slack.some((dy) => isWhite(x + dx, y + dy))));
    };
    await expect.poll(async () => (await lit(spots)).length, { timeout: 30_000 }).toBeGreaterThan(100);
    const heads = await lit(spots);
    await app.type('#until', '0.6');
    await app.page.keyboard.press('Enter');
    await app.reaches(0.6);
    const pixel = 1 / (await app.page.$eval('.frame', ({ clientWidth }) => clientWidth));
    const share = async (shift) => (await lit(heads, shift, [-pixel, 0, pixel])).length / heads.length;
    await expect.poll(() => share([0.6, 0.3]), { timeout: 30_000 }).toBeGreaterThan(0.95);
    expect(await share([0.59, 0.31])).toBeLessThan(0.25);

    await app.panel('Files');
    const withTracers = arraysOf((await app.download('#export-npz')).bytes);
    const isSpeckled = (row) => row.slice(120, 260).some(([red]) => red > 120);
    expect((await movieRows(app, 2)).map(isSpeckled)).toEqual([true, true]);
    const calm = await open(linkTo(wind(0.6)), { prepare });
    await calm.reaches(0.6);
    expect(calm.requests.join()).not.toContain('tracers');
    await calm.panel('Files');
    expect(arraysOf((await calm.download('#export-npz')).bytes)).toEqual(withTracers);
  });

test('the gallery is searched by keys, and the keys stay alive after a control is used', async () => {
  const app = await open(linkTo('bump-1d', { cells: [16, 1], endTime: 0 }), { prepare: withoutWebGpu });
  const { page } = app;
  const { keyboard } = page;
  await app.reaches(0);
  await app.panel('Plots');
  expect(await app.value('#energy-part')).toBe('x');
  await app.click('#cases');
  await page.waitForSelector('#case-kh-linear');
  await page.mouse.click(2, 2);
  await page.waitForSelector('#gallery', { hidden: true });
  await keyboard.press('g');
  await page.waitForSelector('#gallery');
  await keyboard.type('lake at');
  expect(await app.text('#case-list .card code')).toBe('lake-at-rest');
  for (const key of ['ArrowDown', 'Enter']) await keyboard.press(key);
  await app.reaches(0.1);
  expect(await app.value('#energy-part')).toBe('y');

  await app.panel('View');
  await app.click('#show-cells');
  await keyboard.press('Space');
  await app.reaches(0.2);
  expect(await page.$eval('#show-cells', ({ checked }) => checked)).toBe(true);
});

test('on a small phone the flow has room beside a notice and a panel', async () => {
  const viewport = { width: 390, height: 664 };
  const app = await open(linkTo('kh-linear', { cells: [8, 8], endTime: 0 }), {
    prepare: withoutWebGpu,
    viewport,
  });
  await app.reaches(0);
  await app.panel('View');
  expect(await app.text('#notices')).toContain('WebGPU');
  await expect.poll(() => app.page.$eval('.frame', ({ clientHeight }) => clientHeight)).toBeGreaterThan(100);
  await app.page.setViewport({ width: 844, height: 390 });
  expect(await app.page.$eval('#cases', (node) => node.scrollWidth - node.clientWidth)).toBe(0);
});

test(
  'a wrong shader fails the check, whose histogram agrees, while another panel is open',
  SLOW,
  async () => {
    const prepare = () => {
      const { createShaderModule } = GPUDevice.prototype;
      GPUDevice.prototype.createShaderModule = function ({ code, ...rest }) {
        const wrong = code.replaceAll('var phi = DY / 2 *', 'var phi = 1.01 * DY / 2 *');
        return createShaderModule.call(this, { ...rest, code: wrong });
      };
    };
    const app = await open(linkTo('isentropic-vortex', { cells: 16, endTime: 0 }), { prepare });
    await app.reaches(0);
    await app.panel('Check');
    await app.type('#check-steps', '400');
    await app.click('#run-check');
    await app.panel('View');
    await app.panel('Check');
    expect([await app.value('#check-steps'), await app.text('#verdict')]).toEqual([
      '400',
      expect.stringMatching(/\w/),
    ]);
    await app.waitForText('#verdict', /^Failed: .* scaled ULP against a tolerance of 320/);
    await app.waitForText('#ulp-histogram', /> 320[1-9]\d*$/);
  },
);
