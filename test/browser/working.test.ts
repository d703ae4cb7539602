import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { fromArrayBuffer } from 'geotiff';
import { expect, test } from 'vitest';
import { builtInSource } from '../../src/cases/built-in.js';
import { linkTo, useSite, watchGpu } from '../support/app.js';
import { bayOnDisk } from '../support/bay.js';
import { arraysOf, cliJson, readOutput } from '../support/cli.js';
import { distance, expectWithin } from '../support/numbers.js';
import { netCdfOf } from '../support/recorded.js';
import { scratchFolder } from '../support/scratch.js';
import { SLOW } from '../support/slow.js';

const open = useSite();
const LAKE = linkTo('lake-at-rest', { cells: 16 });
const LONG_RUN = linkTo('acoustic-vortex', { cells: 24, endTime: 1e6 });

/** The summary of the run that the browser has stored, once there is one. */
function waitForSave(app) {
  const stored = () =>
    new Promise((done) => {
      indexedDB.open('cornerflux').onsuccess = ({ target: { result: database } }) => {
        database.transaction('runs').objectStore('runs').getAll().onsuccess = ({ target }) =>
          done(target.result[0]?.summary);
      };
    });
  return app.page.waitForFunction(stored, { polling: 200 }).then((handle) => handle.jsonValue());
}

test('a bad edit is shown at its line and leaves the run alone, and a good one runs', async () => {
  const app = await open(LAKE);
  await app.reaches(0.1);
  await app.panel('Edit');
  const { text } = builtInSource('lake-at-rest');
  await app.edit(text.replace('sin(', 'sine('));
  await app.waitForText(
    '#edit-message',
    /lake-at-rest.toml:11: bed.b: unknown function "sine"; did you mean "sin\w?"/,
  );
  expect(await app.text('.cm-lintRange-error')).toMatch(/^b = .*sine\(/);
  await app.reaches(0.1);
  await app.edit(text.replace('end_time = 0.1', 'end_time = 0.25').replace('Lake at rest', 'My lake'));
  await app.reaches(0.25);
  expect(await app.text('#cases')).toBe('My lake');
  expect(await app.value('#grid')).toBe('16,16');
});

test('changes to [physics] outlast an edit, unless it is of their own line', SLOW, async () => {
  const app = await open(readFileSync('test/fixtures/share-link-v4.txt', 'utf8').trim());
  await app.reaches(0.5);
  await app.panel('Edit');
  await app.waitForText('#edit-overrides', /physics.viscosity = 2\*nu, physics.prandtl = 0.5\.$/);
  const text = await app.page.$$eval('.cm-line', (lines) => lines.map((line) => line.textContent).join('\n'));
  await app.edit(text.replace('viscosity = "nu"', 'viscosity = "3 * nu"'));
  await app.waitForText('#edit-overrides', /this run has physics.prandtl = 0.5\.$/);
});

test('a share link restores the case and the view, with markup shown as text', async () => {
  const title = '<img src=x onerror=alert(1)> & </script>';
  const source = builtInSource('isentropic-vortex');
  const first = await open(
    linkTo({ ...source, text: source.text.replace('Isentropic vortex', title) }, { cells: 16 }),
  );
  await first.reaches(1);
  await first.panel('Setup');
  await first.type('#parameter-strength', '6 / 2');
  await first.page.select('#scheme', 'gf-shock');
  await first.page.select('#kernel', 'fused');
  await first.click('#compare-fv1');
  await first.waitForText('#estimate', /KiB of GPU memory and \d+ steps: about/);
  await first.click('#apply-setup');
  await first.page.waitForSelector('#compare[aria-pressed="true"]');
  await first.page.select('#field', 'vorticity');
  await first.panel('View');
  await first.page.select('#colour-map', 'inferno');
  await first.type('#range-high', '9');
  await first.click('#zoom-in');
  await first.panel('Files');
  await first.click('#share');
  await first.page.waitForSelector('#share-link:not([hidden])');
  const link = await first.value('#share-link');

  const second = await open(link.slice(first.url.length));
  await second.reaches(1);
  expect(await second.text('#cases')).toBe(title);
  expect(await second.page.$$('img')).toEqual([]);
  expect(await second.value('#field')).toBe('vorticity');
  expect((await second.colourRange())[1]).toBe(9);
  await second.panel('Setup');
  expect(await Promise.all(['#parameter-strength', '#scheme', '#kernel'].map(second.value))).toEqual([
    '3',
    'gf-shock',
    'fused',
  ]);
  await second.panel('Files');
  await second.click('#share');
  await second.page.waitForSelector('#share-link:not([hidden])');
  expect(await second.value('#share-link')).toBe(link);
});

test('a link of version 3 opens on its picture', SLOW, async () => {
  const app = await open(readFileSync('test/fixtures/share-link-v3.txt', 'utf8').trim());
  await app.reaches(0.25);
  expect(await Promise.all(['#field', '#grid'].map(app.value))).toEqual(['vorticity', '32,16']);
  await app.panel('View');
  expect(await app.page.$eval('#show-streamlines', (box) => box.checked)).toBe(true);
});

test('a link of version 1 opens', SLOW, async () => {
  const app = await open(readFileSync('test/fixtures/share-link-v1.txt', 'utf8').trim());
  await app.reaches(0.1);
  expect([await app.text('#cases'), await app.value('#grid'), await app.value('#field')]).toEqual([
    'Lake at rest',
    '20,10',
    'hu',
  ]);
  expect(await app.page.$$('.pane')).toHaveLength(2);
  expect(await app.colourRange()).toEqual([-0.5, 0.5]);
});

test('a link fetches nothing, asks before a large run, and says when it is damaged', SLOW, async () => {
  const large = await open(linkTo('kelvin-helmholtz', { cells: 4096 }), { prepare: watchGpu });
  await large.waitForText('#confirm', /4096×4096.*MiB of GPU memory.*about/);
  expect(await large.page.evaluate(() => window.gpuBytes())).toBe(0);
  await large.click('#confirm [value="Cancel"]');
  await large.waitForStep(1);
  expect(await large.value('#grid')).not.toBe('4096,4096');
  await large.click('#play');

  const { text } = builtInSource('lake-at-rest');
  const naming = await open(
    linkTo(
      { fileName: 'a.toml', text: text.replace(/^b = .*/m, `file = "${large.url}secret.asc"`) },
      { bed: 0 },
    ),
  );
  await naming.waitForText('#edit-message', /the page does not have .*secret.asc; drop it in/);
  expect(naming.requests.filter((url) => url.includes('secret.asc'))).toEqual([]);
  await naming.click('#play');

  await (await open(LAKE.slice(0, -30))).waitForText('#notices', /link is damaged or cut short/);
});

test('each export holds the run', SLOW, async () => {
  const app = await open(linkTo('isentropic-vortex', { cells: 20 }));
  await app.reaches(1);
  await app.panel('Files');
  const out = scratchFolder();
  const reference = await cliJson(
    'run isentropic-vortex --cells 20 --backend cpu --format npz,vti,png --out',
    out,
  );

  const { rho, t } = arraysOf((await app.download('#export-npz')).bytes);
  expect(t.values[0]).toBe(1);
  expect(distance(rho.values, arraysOf(readOutput(out, 'final.npz')).rho.values)).toBeLessThan(1e-5);
  const picture = decode((await app.download('#export-png')).bytes);
  expect(distance(picture.data, decode(readOutput(out, 'final.png')).data)).toBeLessThan(5);
  const vti = Buffer.from((await app.download('#export-vti')).bytes);
  expect(vti.length).toBe(readOutput(out, 'final.vti').length);
  expect(vti.includes(Buffer.from(rho.values.buffer, rho.values.byteOffset, rho.values.byteLength))).toBe(
    true,
  );
  const { variables, attributes } = netCdfOf((await app.download('#export-nc')).bytes);
  expect([variables.rho.values, variables.history_time.values.at(-1), attributes.gamma]).toEqual([
    [[...rho.values]],
    1,
    1.4,
  ]);
  const map = await app.download('#export-tif');
  const [fromNorth] = await (await fromArrayBuffer(Uint8Array.from(map.bytes).buffer)).readRasters();
  expect(map.name).toMatch(/_speed\.tif$/);
  const [rhou, rhov] = [variables.rhou, variables.rhov].map(({ values }) => values[0][385]);
  expectWithin(fromNorth[5], Math.hypot(rhou, rhov) / rho.values[385], 1e-14);
  const history = Buffer.from((await app.download('#export-history')).bytes)
    .toString()
    .trim()
    .split('\n');
  expect(history[0]).toBe('time,step,rho,rhou,rhov,rhoE,kinetic_x,kinetic_y');
  expectWithin(Number(history.at(-1).split(',').at(-1)), reference.kineticY, 1e-5);
});

test('the video plays back', SLOW, async () => {
  const app = await open(LONG_RUN);
  await app.waitForStep(1);
  await app.panel('Files');
  await app.click('#export-video');
  await app.waitForText('#export-video', /\(([6-9]|\d\d+) frames/);
  const { bytes, name } = await app.download('#export-video');
  await app.click('#play');
  expect(name).toBe('acoustic-vortex.webm');
  const played = await app.page.evaluate(
    async (data) => {
      const video = Object.assign(document.createElement('video'), {
        muted: true,
        src: URL.createObjectURL(new Blob([Uint8Array.from(data)])),
      });
      await Promise.all([video.play(), new Promise((done) => (video.onended = done))]);
      const context = new OffscreenCanvas(64, 64).getContext('2d');
      context.drawImage(video, 0, 0, 64, 64);
      const pixels = context.getImageData(0, 0, 64, 64).data;
      // Viridis's purple, which only the flow has much of.
      const purple = pixels.filter(
        (red, at) => at % 4 === 0 && red > 50 && pixels[at + 1] < 40 && pixels[at + 2] > 60,
      ).length;
      return { duration: video.duration, purple };
    },
    [...bytes],
  );
  expect(played.duration).toBeGreaterThan(5 / 30);
  expect(played.purple).toBeGreaterThan(300);
});

test('checkpoints go both ways between the page and the command line', SLOW, async () => {
  const [unbroken, broken, back] = [scratchFolder(), scratchFolder(), scratchFolder()];
  const { file } = bayOnDisk();
  await cliJson('run --backend gpu --at 10,40', file, '--out', unbroken);
  await cliJson('run --backend gpu --t-end 10', file, '--out', broken);
  const app = await open(LAKE);
  await app.reaches(0.1);
  await app.panel('Files');
  await app.upload(join(broken, 'checkpoint.npz'));
  await app.reaches(10);
  await app.type('#until', '40');
  await app.page.keyboard.press('Enter');
  await app.reaches(40);
  await cliJson('resume --t-end 60', (await app.download('#export-checkpoint')).path, '--out', back);
  const [actual, expected] = [back, unbroken].map((folder) => arraysOf(readOutput(folder, 'final.npz')));
  // The browser and Node may have different shader compilers.
  for (const name of ['h', 'hu', 'delta_h'])
    expect(distance(actual[name].values, expected[name].values)).toBeLessThan(1e-6);
});

test('an unphysical state shows its place and offers gf2', SLOW, async () => {
  const app = await open(linkTo('sod-circular', { cells: 50 }));
  await app.waitForText('#notices', /unphysical state at step 9/);
  const [i, j] = /cell \((\d+), (\d+)\)/
    .exec(await app.text('#notices'))
    .slice(1)
    .map(Number);
  const { width } = await (await app.page.$('.frame')).boundingBox();
  const ring = (await app.look('.frame'))((i + 1) / 50 + 14 / width, 1 - (j + 0.5) / 50);
  expect(ring[0]).toBeGreaterThan(240);
  await app.noticeButton('Run with gf2');
  await app.reaches(0.2);
});

test('a run goes on in a hidden tab, is saved, and is offered after a reload', SLOW, async () => {
  const app = await open(LONG_RUN);
  await app.waitForStep(1);
  const cover = await app.page.browserContext().newPage();
  await cover.bringToFront();
  await app.page.waitForFunction(() => document.hidden, { polling: 100 });
  await app.waitForStep((await app.steps()) + 500);
  const summary = await waitForSave(app);
  await cover.close();
  await app.page.goto('about:blank');
  await app.page.goto(app.url + LAKE);
  await app.waitForText('#notices', /Saved run: Acoustic vortex, 24×24, at t = /);
  await app.reaches(0.1);
  await app.noticeButton('Resume');
  await app.waitForText('#cases', /Acoustic/);
  expect(Number(/t = (\S+)/.exec(await app.text('#clock'))[1])).toBeGreaterThan(
    0.999 * Number(summary.split('t = ')[1]),
  );
  await app.waitForStep((await app.steps()) + 10);
});

test('after a destroyed device the run goes on from its last save', SLOW, async () => {
  const app = await open(LONG_RUN, { prepare: watchGpu });
  await app.waitForStep(1);
  const savedTime = Number((await waitForSave(app)).split('t = ')[1]);
  await app.page.evaluate(() => {
    document.querySelector('.pane').id = 'old-pane';
    window.devices[0].destroy();
  });
  await app.waitForText('#notices', /device was lost. The run is back at its last save/);
  await app.page.waitForSelector('.pane:not(#old-pane)');
  await app.waitForText('#clock', /^t = /);
  expect(Number(/t = (\S+)/.exec(await app.text('#clock'))[1])).toBeGreaterThan(0.999 * savedTime);
  await app.waitForStep((await app.steps()) + 10);
  expect(await app.page.evaluate(() => window.devices.length)).toBe(2);
});

test('a note on the case is shown, and a plot without WebGL fails alone', SLOW, async () => {
  const source = builtInSource('lake-at-rest');
  const prepare = () => {
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
      return /webgl/.test(kind) ? null : getContext.call(this, kind, ...rest);
    };
  };
  const app = await open(
    linkTo({ ...source, text: `${source.text}[parameters]\nspare = 1` }, { cells: 16 }),
    { prepare },
  );
  await app.reaches(0.1);
  await app.waitForText('#notices', /nothing reads spare/);
  await app.panel('Check');
  await app.click('#run-check');
  await app.waitForText('#check-plot', /needs WebGL/);
  expect(await app.text('#verdict')).toContain('Passed');
  expect(await app.page.$$('.notice.error')).toEqual([]);
  const licenses = await app.page.$eval('#status a[href*="licenses"]', async ({ href }) =>
    (await fetch(href)).text(),
  );
  expect(licenses).toContain('MIT');
});

test('a faster fused kernel is offered, and the run goes on with it', SLOW, async () => {
  const findings = () => {
    const tuning = { workgroupSize: 4, stripLength: 25, stripWidth: 2 };
    Storage.prototype.getItem = () => JSON.stringify({ kernel: 'two-pass', tuning, fusedGain: 1.5 });
  };
  const app = await open(LONG_RUN, { prepare: findings });
  await app.waitForText('#notices', /fused kernel runs this case 50% faster/);
  const before = await app.steps();
  await app.noticeButton('Use it');
  await app.panel('Setup');
  await app.page.waitForFunction(() => document.querySelector('#kernel').value === 'fused');
  expect(await app.steps()).toBeGreaterThanOrEqual(before);
  await app.waitForStep((await app.steps()) + 10);
});
