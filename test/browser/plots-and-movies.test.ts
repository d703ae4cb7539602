// The app's monitors, spectrum, figures and movies.

import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { linkTo, useSite } from '../support/app.js';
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
