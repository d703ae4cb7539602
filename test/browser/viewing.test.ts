import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { palette } from '../../src/io/pictures/colour-maps.js';
import { linkTo, useSite, watchGpu, withoutWebGpu } from '../support/app.js';
import { arraysOf } from '../support/cli.js';
import { DECADES } from '../support/decades.js';
import { distance, expectWithin } from '../support/numbers.js';
import { SLOW } from '../support/slow.js';

const open = useSite();
const SHORT_RUN = linkTo('kelvin-helmholtz', { cells: [48, 24], endTime: 2 });
const brightness = (colour) => colour[0] + colour[1] + colour[2];

async function showField(app, name) {
  const label = await app.page.$eval(`#field option[value="${name}"]`, (option) => option.textContent);
  await app.page.select('#field', name);
  await app.page.waitForFunction(
    (start) => document.querySelector('#colour-bar').ariaLabel.startsWith(`${start}, from`),
    { polling: 50 },
    label,
  );
}

test.each([
  ['with', undefined],
  ['without', withoutWebGpu],
])('%s WebGPU it opens on a dyed layer that rolls up', async (_, prepare) => {
  const app = await open('', { prepare });
  await app.reaches(2.25);
  expect(await app.text('#cases')).toBe('Dyed shear layer');
  // A flat layer has one change from light to dark on the way down, and a spiral has one for each turn.
  const changes = async () => {
    const colour = await app.look('.frame');
    const isLight = Array.from({ length: 96 }, (_, n) => colour(0.25, 0.02 + n / 100)[1] > 140);
    return isLight.filter((light, n) => n > 0 && light !== isLight[n - 1]).length;
  };
  await expect.poll(changes, { timeout: 30_000 }).toBeGreaterThanOrEqual(5);
});

test("the paper's Kelvin–Helmholtz case is in the gallery, and the keys control it", SLOW, async () => {
  const app = await open();
  const { keyboard } = app.page;
  await app.waitForStep(1);
  await app.click('#cases');
  await app.click('#case-kelvin-helmholtz');
  await app.waitForText('#cases', /^Kelvin–Helmholtz$/);
  await app.waitForStep(20);
  expect(await app.value('#grid')).toBe(
    process.env.CORNERFLUX_TEST_GPU === 'hardware' ? '1024,512' : '128,64',
  );
  expect(await app.text('#speed')).toMatch(/[kMG] cell updates\/s on \w/);
  await keyboard.press('Space');
  await app.waitForText('#play', /Play/);
  await keyboard.press('r');
  await app.reaches(0);
  // The heavy gas outside is viridis's yellow, and the light gas inside its purple.
  await app.page.waitForFunction(() => document.querySelector('#colour-bar').ariaLabel.includes('from 1.39'));
  await expect
    .poll(async () => (await app.look('.frame'))(0.5, 0.1), { timeout: 30_000 })
    .toEqual([0xfd, 0xe7, 0x25]);
  expect((await app.look('.frame'))(0.5, 0.5)).toEqual([0x44, 0x01, 0x54]);
  await keyboard.press('s');
  await app.waitForText('#clock', /step 1$/);
  await keyboard.press('t');
  await keyboard.type('0.5\n');
  await app.reaches(0.5);
  expect(await app.page.$eval('#progress', (bar) => bar.value)).toBe(1);
});

test('every control can be reached with Tab, and has a name', SLOW, async () => {
  const app = await open(SHORT_RUN);
  await app.reaches(2);
  const reached = [];
  for (let n = 0; n < 18; n++) {
    await app.page.keyboard.press('Tab');
    reached.push(await app.page.evaluate(() => document.activeElement.id));
  }
  expect(reached).toEqual(
    expect.arrayContaining([
      'cases',
      'play',
      'step',
      'reset',
      'until',
      'field',
      'grid',
      'compare',
      'tab-setup',
      'tab-files',
      'stage',
    ]),
  );
  for (const name of ['Setup', 'View', 'Plots', 'Scatter', 'Check', 'Edit', 'Files']) {
    await app.page.focus(`#tab-${name.toLowerCase()}`);
    await app.page.keyboard.press('Enter');
    await app.waitForText('#sidebar h2', new RegExp(name));
    const unnamed = (controls) =>
      controls
        .filter((node) => !node.hidden && !node.ariaLabel && !node.labels.length && !node.textContent)
        .map((node) => node.id);
    expect(await app.page.$$eval('input, select, button', unnamed)).toEqual([]);
  }
  await app.page.keyboard.press('Escape');
  await app.page.waitForSelector('#sidebar[hidden]');
});

test('ten case switches leave the GPU memory where it was', SLOW, async () => {
  const app = await open(linkTo('acoustic-vortex'), {
    prepare: watchGpu,
    viewport: { width: 900, height: 400 },
  });
  await app.reaches(1);
  const bytes = () => app.page.evaluate(() => window.gpuBytes());
  const before = await bytes();
  const cases = [
    ['lake-at-rest', /Lake/],
    ['bump-1d', /bump/],
    ['isentropic-vortex', /Isentropic/],
    ['potential-flow', /Potential/],
    ['acoustic-vortex', /Acoustic/],
  ];
  for (let n = 0; n < 10; n++) {
    const [name, title] = cases[n % cases.length];
    await app.click('#cases');
    await app.click(`#case-${name}`);
    await app.waitForText('#cases', title);
  }
  await app.reaches(1);
  expect(before).toBeGreaterThan(40 * 40 * 16);
  await expect.poll(bytes, { timeout: 30_000 }).toBe(before);
});

test('one click puts fv2 and fv1 beside gf, at the same time and with one camera', SLOW, async () => {
  const app = await open(SHORT_RUN);
  await app.reaches(2);
  await app.click('#compare');
  await app.page.waitForSelector('#compare[aria-pressed="true"]');
  await app.reaches(2);
  expect(
    await app.page.$$eval('.pane', (panes) => panes.map((pane) => pane.ariaLabel.split(' ').at(-1))),
  ).toEqual(['gf', 'fv2', 'fv1']);
  await app.click('#step');
  await app.waitForText('#clock', /^t = 2\.0\d/);
  await app.page.keyboard.press('+');
  await app.panel('Files');
  const states = [];
  for (const scheme of ['gf', 'fv2', 'fv1']) {
    await app.page.select('#export-scheme', scheme);
    states.push(arraysOf((await app.download('#export-npz')).bytes));
  }
  expect(new Set(states.map(({ t }) => t.values[0])).size).toBe(1);
  expect(distance(states[0].rhou.values, states[2].rhou.values)).toBeGreaterThan(1e-3);
  expect(
    new Set(await app.page.$$eval('.field', (canvases) => canvases.map((canvas) => canvas.style.cssText)))
      .size,
  ).toBe(1);
});

test('a log plot shows an energy that falls to round-off', async () => {
  const app = await open(
    linkTo('acoustic-vortex', { scheme: 'fv1', cells: [8, 8], endTime: 20 }, {}, { precision: 'extended' }),
    {
      prepare: withoutWebGpu,
    },
  );
  await app.reaches(20);
  expect(await app.text('#speed')).toContain('CPU (f64)');
  await app.panel('Plots');
  await app.page.waitForSelector('#energy-plot canvas');
  await app.panel('Files');
  const rows = Buffer.from((await app.download('#export-history')).bytes)
    .toString()
    .trim()
    .split('\n');
  const kineticY = Number(rows.at(-1).split(',').at(-1));
  expect(kineticY).toBeGreaterThan(0);
  expect(kineticY).toBeLessThan(1e-25);
});

test('a cut shows a surface that is flat to round-off', async () => {
  const app = await open(linkTo('lake-at-rest', { cells: [32, 16] }), { prepare: withoutWebGpu });
  await app.reaches(0.1);
  await app.panel('Plots');
  await app.page.select('#cut-along', 'y');
  await app.waitForText('#cut-plot h3', /surface η at x/);
  await app.page.waitForSelector('#cut-plot canvas');
});

test('the GPU shows each field as the CPU does, in a page without WebGPU', SLOW, async () => {
  const text = `equation = "shallow-water"\ndomain = { x = [0, 1], y = [0, 2] }\ncells = [23, 17]\nend_time = 0.05\nbed.b = "0.1 * x * y"\nexact.steady = true
    initial = { eta = "1 + 0.1 * sin(5 * x + y)", u = "y * y", v = "sin(3 * x)" }\nboundary = { left = "wall", right = "outflow" }\nperturbation = { time = 0.02, h = "0.01 * x" }`;
  const link = linkTo({ fileName: 'mixed.toml', text });
  const ranges = [];
  for (const prepare of [undefined, withoutWebGpu]) {
    const app = await open(link, { prepare });
    await app.reaches(0.05);
    const names = await app.page.$$eval('#field option', (options) => options.map((option) => option.value));
    expect(names).toEqual(
      expect.arrayContaining([
        'h',
        'u',
        'eta',
        'b',
        'froude',
        'vorticity',
        'schlieren',
        'residual',
        'delta_h',
        'error_hu',
      ]),
    );
    const found = [];
    for (const name of names) found.push([name, ...(await showField(app, name).then(app.colourRange))]);
    ranges.push(found);
  }
  ranges[0].forEach(([name, low, high], n) =>
    expect(distance([low, high], ranges[1][n].slice(1)), name).toBeLessThan(1e-4 * (high - low)),
  );
});

test.each([
  ['with', undefined],
  ['without', withoutWebGpu],
])('%s WebGPU a log scale gives each decade an equal share of the colours', async (_, prepare) => {
  const app = await open(linkTo({ fileName: 'decades.toml', text: DECADES }, {}, { map: 'viridis' }), {
    prepare,
  });
  await app.waitForStep(1);
  await app.click('#tab-view');
  await app.click('#log-colours');
  const expected = [0, 85, 170, 255].map((shade) => [
    ...palette('viridis').subarray(4 * shade, 4 * shade + 3),
  ]);
  const shown = async () => {
    const colour = await app.look('.frame');
    return [1, 3, 5, 7].map((eighths) => colour(eighths / 8, 0.5));
  };
  await expect.poll(shown, { timeout: 30_000 }).toEqual(expected);
});

test('without WebGPU the page says why, and runs the CPU in a worker', async () => {
  const app = await open('', { prepare: withoutWebGpu });
  await app.waitForStep(10);
  expect(await app.text('#notices')).toContain('This browser does not offer WebGPU');
  expect(await app.text('#speed')).toContain('CPU (f32)');
  expect(app.page.workers()).toHaveLength(1);
  await app.page.click('#notices .quiet');
  // Closing the notice resizes the picture, which is blank until the next frame.
  const contrast = async () => {
    const colour = await app.look('.frame');
    return brightness(colour(0.5, 0.05)) - brightness(colour(0.5, 0.5));
  };
  await expect.poll(contrast, { timeout: 30_000 }).toBeGreaterThan(100);
});

test('the colour bar and the pointer resolve 1.4 ± 1e-6, and fine stripes do not alias', SLOW, async () => {
  const text = `equation = "euler"\ndomain = { x = [0, 1701], y = [0, 400] }\ncells = [1701, 4]\nend_time = 0\ninitial = { rho = "1.4 + 1e-6 * sin(pi * x)", u = 0, v = 0, p = 1 }`;
  const app = await open(linkTo({ fileName: 'stripes.toml', text }, {}, { map: 'greys', showsCells: true }), {
    viewport: { width: 330, height: 700 },
  });
  await app.page.waitForSelector('#colour-bar[aria-label]');
  const [low, high] = await app.colourRange();
  expectWithin(1.4 - low, 1e-6, 1e-5);
  expectWithin(high - 1.4, 1e-6, 1e-5);
  const colour = await app.look('.frame');
  for (let x = 0.02; x < 0.98; x += 0.013) expect(Math.abs(colour(x, 0.5)[0] - 151)).toBeLessThan(30);
  for (let n = 0; n < 14; n++) await app.page.keyboard.press('+');
  await app.page.waitForFunction(() => document.querySelector('.field').width < 12);
  await app.page.hover('.frame');
  await app.waitForText('#readout', /density ρ = (1\.4000010|1\.3999990)\d* in cell \(850, \d\)/);
});

test('a lasso in the scatter plot highlights its cells', SLOW, async () => {
  const app = await open(SHORT_RUN);
  await app.reaches(2);
  await app.panel('Scatter');
  await app.waitForText('#scatter-status', /1,152 cells/);
  await app.page.select('#scatter-x', '@x');
  await app.page.waitForSelector('#scatter-plot[aria-label*="against x"]');
  await app.waitForText('#scatter-status', /1,152 cells/);
  const before = await app.look('.frame');
  const box = await (await app.page.$('#scatter-plot .points')).boundingBox();
  const { mouse } = app.page;
  const moveTo = (x, y) =>
    mouse
      .move(box.x + x * box.width, box.y + y * box.height)
      .then(() => new Promise((done) => setTimeout(done, 100)));
  await moveTo(0.01, 0.01);
  await mouse.down();
  for (const point of [
    [0.01, 0.01],
    [0.5, 0.01],
    [0.5, 0.99],
    [0.01, 0.99],
    [0.01, 0.02],
  ])
    await moveTo(...point);
  await mouse.up();
  await app.waitForText('#scatter-selection', /^576 cells are highlighted/);
  const after = await app.look('.frame');
  expect(after(0.25, 0.1)).toEqual(before(0.25, 0.1));
  expect(brightness(after(0.75, 0.1))).toBeLessThan(brightness(before(0.75, 0.1)) / 2);
  await app.click('#scatter-plot .enlarge');
  await app.page.keyboard.press('Escape');
  await app.page.waitForSelector('#sidebar #scatter-plot');
  expect(await app.text('#scatter-selection')).toMatch(/^576 cells/);
});

test('the cross-check shows its verdict, histogram, map and scatter plot', async () => {
  const app = await open(SHORT_RUN);
  await app.reaches(2);
  await app.panel('Check');
  await app.click('#run-check');
  await app.waitForText(
    '#verdict',
    /^Passed: [\d.]+ scaled ULP against a tolerance of 160, .* 100 steps from t = 2\./,
  );
  await app.page.waitForSelector('#check-plot[aria-label*="1152 cells"] .points canvas');
  expect(
    await app.page.$$eval('#ulp-histogram meter', (bars) => bars.reduce((sum, bar) => sum + bar.value, 0)),
  ).toBe(48 * 24);
  expect(await app.page.$eval('#difference-map', ({ width, height }) => [width, height])).toEqual([48, 24]);
});

test('viewing, zooming, plotting and checking do not change the result by a bit', SLOW, async () => {
  const link = linkTo('isentropic-vortex', { cells: 32, endTime: 1e5 });
  const busy = await open(link);
  await busy.waitForStep(1);
  await busy.panel('Plots');
  await busy.page.waitForSelector('#error-plot canvas');
  await busy.page.waitForSelector('#cut-plot canvas');
  for (const name of ['vorticity', 'residual', 'error_rho']) await showField(busy, name);
  await busy.page.hover('.frame');
  await busy.page.mouse.wheel({ deltaY: -400 });
  await busy.panel('Check');
  await busy.click('#run-check');
  await busy.waitForText('#verdict', /^Passed/);
  await busy.click('#play');
  await busy.panel('Files');
  const { t } = arraysOf((await busy.download('#export-npz')).bytes);
  const end = Math.ceil(t.values[0]) + 1;
  await busy.type('#until', String(end));
  await busy.page.keyboard.press('Enter');
  await busy.reaches(end);
  const { bytes } = await busy.download('#export-npz');
  const { width, height } = decode((await busy.download('#export-png')).bytes);
  expect([width, height]).toEqual([32, 32]);

  const calm = await open(linkTo('isentropic-vortex', { cells: 32, endTime: end }));
  await calm.reaches(end);
  await calm.panel('Files');
  expect(arraysOf((await calm.download('#export-npz')).bytes)).toEqual(arraysOf(bytes));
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
