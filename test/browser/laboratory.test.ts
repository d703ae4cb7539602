// The app's monitors, spectrum, figures, movies and coasts.

import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { linkTo, useSite } from '../support/app.js';
import { scratchFolder } from '../support/scratch.js';
import { SLOW } from '../support/slow.js';

const open = useSite();

/** A stripe of dye that moves at speed 1, from x = 0.1. */
const STRIPE = {
  fileName: 'stripe.toml',
  text: `equation = "euler"
domain = { x = [0, 1], y = [0, 0.5] }
cells = [64, 8]
end_time = 0.8
[initial]
rho = 1
u = 1
v = "0.1 * sin(6 * pi * x)"
p = 1
dye = "abs(x - 0.1) < 0.06"
[monitor]
"<b>grown</b>" = "exp(5.5 * t) * integral(rho)"
place = "integral(dye * x) / integral(dye)"
`,
};

test(
  'the dye is shown, a drag over a monitor fits its growth rate, and the spectrum has its mode',
  SLOW,
  async () => {
    const app = await open(linkTo(STRIPE, { endTime: 0.01 }));
    await app.reaches(0.01);
    expect(await app.page.$eval('#field', ({ value }) => value)).toBe('dye');
    for (const time of [0.3, 0.5, 0.8]) {
      await app.type('#until', String(time));
      await app.page.keyboard.press('Enter');
      await app.reaches(time);
    }
    await app.panel('Plots');
    await app.waitForText('#monitor-plot h3', /^<b>grown<\/b>$/);
    const { x, y, width } = await (await app.page.$('#monitor-plot .draggable')).boundingBox();
    await app.page.mouse.move(x + 0.9 * width, y + 30);
    await app.page.mouse.down();
    await app.page.mouse.move(x + 0.25 * width, y + 40, { steps: 3 });
    await app.page.mouse.up();
    await app.waitForText('#growth-rate', /^Growth rate: 5.5, from \d+ points/);
    expect(await app.page.$eval('#fit-from', ({ value }) => Number(value))).toBeCloseTo(0.2, 1);
    expect(await app.page.$eval('#monitor-log', ({ checked }) => checked)).toBe(true);

    await app.click('#spectrum summary');
    await app.waitForText('#spectrum-plot h3', /at t = 0.8$/);
    await app.page.waitForSelector('#spectrum-plot canvas');
    const colourAt = await app.look('#spectrum-plot .u-over');
    const shares = Array.from({ length: 100 }, (_, n) => n / 100);
    const isLine = ([red, , blue]) => blue > 180 && red < 140;
    const top = shares.find((up) => shares.some((across) => isLine(colourAt(across, up))));
    // The axis runs from 1 to 1000, and the peak is at 6π.
    expect(shares.find((across) => isLine(colourAt(across, top)))).toBeCloseTo(
      Math.log10(6 * Math.PI) / 3,
      1,
    );
  },
);

test("a figure has the chosen size, and a movie's frames are even in simulated time", SLOW, async () => {
  const app = await open(linkTo(STRIPE, {}, { range: [0, 1] }));
  await app.reaches(0.8);
  await app.panel('Files');
  for (const [id, value] of Object.entries({
    'figure-width': 640,
    'figure-height': 360,
    'movie-to': 0.6,
    'movie-frames': 4,
  }))
    await app.type(`#${id}`, String(value));
  const figure = await app.download('#export-figure');
  const { width, height, text } = decode(figure.bytes);
  expect([figure.name, width, height]).toEqual(['stripe_dye_t0.8.figure.png', 640, 360]);
  expect(text.Description).toBe('dye at t = 0.8, viridis from 0 to 1');

  const { bytes, name } = await app.download('#export-movie');
  const played = await app.page.evaluate(
    async (data) => {
      const video = Object.assign(document.createElement('video'), {
        src: URL.createObjectURL(new Blob([Uint8Array.from(data)])),
      });
      await new Promise((done) => (video.onloadeddata = done));
      const context = new OffscreenCanvas(640, 360).getContext('2d');
      const places = [];
      for (let frame = 0; frame < 4; frame++) {
        video.currentTime = (frame + 0.5) / 30;
        await new Promise((done) => (video.onseeked = done));
        context.drawImage(video, 0, 0);
        const row = context.getImageData(0, 180, 560, 1).data;
        const where = (holds) =>
          [...Array(560).keys()].filter((x) => holds(...row.subarray(4 * x, 4 * x + 3)));
        const [flow, stripe] = [
          where((r, g, b) => Math.abs(g - b) > 45),
          where((_, g, b) => g > 170 && b < 130),
        ];
        places.push(((stripe[0] + stripe.at(-1)) / 2 - flow[0]) / (flow.at(-1) - flow[0]));
      }
      return { size: [video.videoWidth, video.videoHeight], frames: Math.round(30 * video.duration), places };
    },
    [...bytes],
  );
  expect([name, played.size, played.frames]).toEqual(['stripe_dye.webm', [640, 360], 4]);
  played.places.forEach((place, frame) => expect(Math.abs(place - (0.1 + 0.2 * frame))).toBeLessThan(0.015));
  await app.reaches(0.8);
});

test.each([
  ['the GPU', undefined],
  ['a page without WebGPU', () => delete Navigator.prototype.gpu],
])('on %s dry land is drawn as terrain, and the colour range is that of the water', async (_, prepare) => {
  const app = await open(linkTo('thacker-bowl', { cells: 40, endTime: 0.01 }, { field: 'eta' }), { prepare });
  await app.reaches(0.01);
  await app.page.waitForFunction(() => /surface/.test(document.querySelector('#colour-bar').ariaLabel));
  const colourAt = await app.look('.pane .frame');
  const [sunny, shady, lake] = [colourAt(0.9, 0.9), colourAt(0.1, 0.15), colourAt(0.6, 0.5)];
  expect(sunny[0]).toBeGreaterThan(sunny[2]);
  expect(sunny[0]).toBeGreaterThan(shady[0] + 40);
  expect(lake[2]).toBeGreaterThan(lake[0] + 40);
  expect((await app.colourRange())[1]).toBeLessThan(0.14);
});

test(
  'a dropped NetCDF bed gets a case, and a link asks for its bed and its series in turn',
  SLOW,
  async () => {
    const text = `equation = "shallow-water"
end_time = 0.2
bed = { file = "lzw.tif", nodata = 100 }
initial = { eta = 0, u = 0, v = 0 }
boundary = { all = "wall", left = { kind = "level", file = "tide.csv" } }`;
    const folder = scratchFolder();
    writeFileSync(join(folder, 'coast.toml'), text);
    writeFileSync(join(folder, 'tide.csv'), '0,0\n1,1\n');
    const [bed, tide] = [resolve('test/fixtures/beds/lzw.tif'), join(folder, 'tide.csv')];
    const app = await open(linkTo('gresho', { cells: 8, endTime: 0.001 }));
    await app.reaches(0.001);
    await app.panel('Files');
    await app.upload(resolve('test/fixtures/beds/deflate.nc'));
    await app.waitForText('#notices', /A case was made up around deflate.nc/);
    await app.upload(join(folder, 'coast.toml'), bed, tide);
    await app.reaches(0.2);
    await app.click('#share');
    await app.waitForText('#panel', /send lzw.tif, tide.csv with it/);

    const other = await open(new URL(await app.page.$eval('#share-link', ({ value }) => value)).hash);
    await other.waitForText('#edit-message', /does not have lzw.tif/);
    await other.panel('Files');
    await other.upload(bed);
    await other.waitForText('#edit-message', /does not have tide.csv/);
    await other.panel('Files');
    await other.upload(tide);
    await other.reaches(0.2);
  },
);
