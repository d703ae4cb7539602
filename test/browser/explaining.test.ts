// What the page says of a case, and the figures that it saves.

import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { THEME } from '../../src/app/theme.js';
import { palette } from '../../src/io/pictures/colour-maps.js';
import { linkTo, useSite, withoutWebGpu } from '../support/app.js';

const open = useSite();
const textOf = ({ bytes }) => new TextDecoder().decode(bytes);
const PLATFORMS = [
  ['with', undefined],
  ['without', withoutWebGpu],
];

const RAMP = {
  fileName: 'ramp.toml',
  text: `title = "<i>Ramp</i>"
look_for = "<img src=x> & more"
equation = "acoustics"
domain = { x = [0, 8], y = [0, 4] }
cells = [8, 4]
end_time = 0
main_field = "p"
[parameters]
slope = 1 # <b>how</b> steep
[range]
slope = [0.01, 100]
[initial]
u = 1
v = 0
p = "slope * x"
`,
};

test("help is loaded on demand, and a case's texts stay text", async () => {
  const app = await open(linkTo(RAMP), { prepare: withoutWebGpu });
  await app.reaches(0);
  expect(app.requests.join()).not.toMatch(/help|katex/i);
  await app.panel('Help');
  await app.page.waitForSelector('#help-equations .katex');
  expect(await app.text('#look-for')).toBe('<img src=x> & more');
  expect(await app.text('#help-initial')).toContain(String.raw`p = \mathrm{slope}\,x`);
  expect(await app.page.$$('#panel :is(img, i, .katex-error)')).toEqual([]);

  await app.panel('Setup');
  await app.waitForText('.parameter .hint', /^<b>how<\/b> steep$/);
  // The range spans four decades, so its middle is 1.
  expect(await app.value('#slider-slope')).toBe('100');
  await app.page.focus('#slider-slope');
  await app.page.keyboard.press('End');
  expect(await app.value('#parameter-slope')).toBe('100');
  await app.click('#apply-setup');
  await expect.poll(app.colourRange, { timeout: 30_000 }).toEqual([50, 750]);
});

test.each(PLATFORMS)('%s WebGPU the picture is smooth, or has cells, or streamlines', async (_, prepare) => {
  const app = await open(linkTo(RAMP, {}, { map: 'greys' }), { prepare });
  await app.reaches(0);
  await app.panel('View');
  const greyOf = (p) => palette('greys')[4 * Math.round((255 * (p - 0.5)) / 7)];
  const furthestFrom = (values) => async () => {
    const colour = await app.look('.frame');
    return Math.max(...[3.1, 3.9].map((x, n) => Math.abs(colour(x / 8, 0.5)[0] - greyOf(values[n]))));
  };
  await expect.poll(furthestFrom([3.1, 3.9]), { timeout: 30_000 }).toBeLessThanOrEqual(2);
  await app.click('#show-cells');
  await expect.poll(furthestFrom([3.5, 3.5]), { timeout: 30_000 }).toBe(0);

  const linesInDarkestCell = async () => {
    const colour = await app.look('.frame');
    const isLit = Array.from({ length: 900 }, (_, n) => colour(0.95, 0.05 + n / 1000)[0] > 100);
    return isLit.filter((lit, n) => lit && !isLit[n - 1]).length;
  };
  expect(await linesInDarkestCell()).toBe(0);
  await app.click('#show-streamlines');
  await expect.poll(linesInDarkestCell, { timeout: 30_000 }).toBeGreaterThan(10);
});

test('a growth rate stands beside the published one, on the page and in the saved plot', async () => {
  const app = await open(linkTo('kh-linear', { cells: [78, 128], endTime: 4 }), { prepare: withoutWebGpu });
  await app.reaches(4);
  await app.panel('Plots');
  await app.type('#fit-from', '3');
  await app.type('#fit-to', '4');
  await app.waitForText(
    '#growth-rate',
    /^Growth rate: 1\.86\d*, .* uncertain by ±.* 4\.\d% above the published 1\.78275\.\n.*finer/,
  );
  await app.click('#monitor-plot .enlarge');
  expect(
    (await (await app.page.waitForSelector('dialog #monitor-plot canvas')).boundingBox()).width,
  ).toBeGreaterThan(1000);
  const svg = textOf(await app.download('#monitor-plot .save-svg'));
  for (const words of ['>time<', '>amplitude<', '>gf fit: 1.86', '>published slope<', 'Pfrommer'])
    expect(svg).toContain(words);
  const [heading, ...rows] = textOf(await app.download('#monitor-plot .save-csv'))
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  expect(heading).toEqual(['series', 'time', 'amplitude']);
  const slope = rows.filter(([series]) => series === 'published slope');
  expect(Math.log(slope.at(-1)[2] / slope[0][2]) / (slope.at(-1)[1] - slope[0][1])).toBeCloseTo(1.78275, 10);
  await app.page.keyboard.press('Escape');
  await app.page.waitForSelector('#sidebar:not([hidden]) #monitor-plot');

  await app.panel('Setup');
  await app.type('#parameter-k', '4');
  await app.click('#apply-setup');
  await app.panel('Plots');
  await app.waitForText('#monitor-plot figcaption', /is for k = 5\.1540899, so it is not marked/);
  expect(await app.text('#growth-rate')).not.toContain('published');
});

test("a comparison's figure has a panel for each scheme, and its error plot the paper's values", async () => {
  const app = await open(linkTo('isentropic-vortex', {}, { showsCells: true }, { compare: ['fv1'] }), {
    prepare: withoutWebGpu,
  });
  await app.reaches(1);
  await app.panel('Plots');
  await app.waitForText('#error-plot figcaption', /5\.95e-3 for gf, 2\.47e-1 for fv1\. Source: Barsukow/);
  await app.panel('Files');
  const { width, height, data } = decode((await app.download('#export-figure')).bytes);
  // The coloured stretches of a row through the vortices, each with its greatest green.
  const stretches = [];
  for (let x = 0, wasColoured = false; x < width; x++) {
    const [red, green, blue] = data.subarray(3 * (Math.round(0.49 * height) * width + x));
    const isColoured = red !== green || green !== blue;
    if (isColoured && !wasColoured) stretches.push(0);
    if (isColoured) stretches.push(Math.max(stretches.pop(), green));
    wasColoured = isColoured;
  }
  const [gf, fv1, ...bars] = stretches;
  expect(bars).toHaveLength(1);
  // On one scale, only gf's vortex reaches viridis's yellow.
  expect(gf).toBeGreaterThan(220);
  expect(fv1).toBeLessThan(185);
});

test("a published error's ring follows its scheme's colour", { tags: ['slow'] }, async () => {
  const linkFor = (scheme, other) =>
    linkTo('isentropic-vortex', { cells: [20, 20], endTime: 0, scheme }, {}, { compare: [other] });
  const app = await open(linkFor('gf', 'gf2'), { prepare: withoutWebGpu });
  await app.reaches(0);
  await app.panel('Plots');
  // The runs stay at t = 0, so the right half of the plot has only the ring.
  const ringColours = () =>
    app.page.$$eval(
      '#error-plot canvas',
      ([canvas], colours) => {
        if (!canvas) return [];
        const { data } = canvas
          .getContext('2d')
          .getImageData(canvas.width >> 1, 0, canvas.width, canvas.height);
        const has = (colour) =>
          data.some((_, n) => colour.every((level, k) => Math.abs(data[n + k] - level) < 4));
        return colours.map((hex) => has(hex.match(/\w\w/g).map((digits) => parseInt(digits, 16))));
      },
      THEME.series,
    );
  await expect.poll(ringColours, { timeout: 30_000 }).toEqual([true, false, false]);
  await app.page.evaluate((hash) => (location.hash = hash), linkFor('gf2', 'gf'));
  await app.waitForText('#panel .legend', /^gf2gf$/);
  await expect.poll(ringColours, { timeout: 30_000 }).toEqual([false, true, false]);
});

test(
  "a case's sources run on the GPU, show in the residual, and stand in Help",
  { tags: ['slow'] },
  async () => {
    const options = { cells: [32, 32], scheme: 'gf2', endTime: 0.7 };
    const app = await open(linkTo('forced-turbulence', options, { field: 'residual' }, { backend: 'gpu' }));
    await app.reaches(0.7);
    await app.panel('Help');
    await app.page.waitForSelector('#help-equations .katex');
    expect(await app.text('#help-equations')).toMatch(/s_\{.*\} = .*drag[^]*wave/);
    expect(await app.page.$$('#panel .katex-error')).toEqual([]);
  },
);
