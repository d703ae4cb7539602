// The page throws nothing away, and carries nothing over.

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { builtInSource } from '../../src/cases/built-in.js';
import { readCheckpoint } from '../../src/simulation/checkpoint/reader.js';
import { linkTo, useSite, withoutWebGpu } from '../support/app.js';
import { COAST, FLAT_COAST, linkOf, POND, terrain, withLine } from '../support/coast.js';
import { SLOW } from '../support/slow.js';

const open = useSite();
const LAKE = linkTo('lake-at-rest', { cells: 16 });
const OWN_CASE = {
  fileName: 'own.toml',
  text: `${builtInSource('lake-at-rest').text.replace('Lake at rest', 'My pond')}\n[monitor]\ngrown = "exp(t) * integral(h)"\n`,
};

/** Runs in the page: its clock goes ten times as fast, so that a short run counts as a long one. */
function hurryClock() {
  const now = performance.now.bind(performance);
  performance.now = () => 10 * now();
}

/** Without their checkpoints. */
const saves = (app) =>
  app.page.evaluate(
    () =>
      new Promise((done) => {
        indexedDB.open('cornerflux').onsuccess = ({ target: { result: database } }) => {
          database.transaction('runs').objectStore('runs').getAll().onsuccess = ({ target }) =>
            done(target.result.map(({ id, savedAt }) => ({ id, savedAt })));
        };
      }),
  );

const savedRuns = async (app) => (await saves(app)).length;

/** Puts the run that a release saved into the browser, under each of `ids`. */
function storeReleasedSave(app, ids) {
  const { checkpoints, ...record } = JSON.parse(readFileSync('test/fixtures/saved-run.json', 'utf8'));
  const files = checkpoints.map((name) => [...readFileSync(`test/fixtures/${name}`)]);
  return app.page.evaluate(
    (saved, contents, keys) =>
      new Promise((done) => {
        indexedDB.open('cornerflux').onsuccess = ({ target: { result: database } }) => {
          const writing = database.transaction('runs', 'readwrite');
          const blobs = contents.map((bytes) => new Blob([Uint8Array.from(bytes)]));
          for (const id of keys) writing.objectStore('runs').put({ ...saved, id, checkpoints: blobs }, id);
          writing.oncomplete = () => done();
        };
      }),
    record,
    files,
    ids,
  );
}

const runFor = (app, seconds) =>
  app.page.waitForFunction((end) => performance.now() > end, { polling: 100 }, 1000 * seconds);

test('the opening run takes no place among the saved ones', SLOW, async () => {
  const app = await open('', { prepare: hurryClock });
  await app.waitForStep(1);
  await runFor(app, (await app.page.evaluate(() => performance.now())) / 1000 + 40);
  await app.click('#step');
  await app.panel('Files');
  await app.download('#export-checkpoint');
  expect(await savedRuns(app)).toBe(0);
});

test('a long run comes back after Reset, and its save names its scheme and date', SLOW, async () => {
  const app = await open(linkTo('acoustic-vortex', { cells: 24, endTime: 1e6 }), { prepare: hurryClock });
  await app.waitForStep(1);
  await expect.poll(() => savedRuns(app), { timeout: 60_000 }).toBe(1);
  await app.click('#play');
  await app.panel('Files');
  // Just after a pause the clock may not yet show the step at which the run stopped.
  const { bytes, name } = await app.download('#export-checkpoint');
  const { steps } = readCheckpoint(bytes, name).clock;
  await app.waitForText('#clock', new RegExp(`step ${steps}$`));
  await app.click('#reset');
  await app.waitForText('#clock', /step 0$/);
  await app.noticeButton('Undo');
  await app.waitForText('#clock', new RegExp(`step ${steps}$`));
  await app.page.reload();
  await app.waitForText('#notices', new RegExp(`Saved run: .*, under gf \\(.*${new Date().getFullYear()}`));
});

test("the user's own case comes back after the gallery, and a reload opens what was open", SLOW, async () => {
  const app = await open(linkTo(OWN_CASE, { cells: 16 }));
  await app.reaches(0.1);
  await app.chooseCase('acoustic-vortex', /Acoustic/);
  await app.noticeButton('Undo');
  await app.waitForText('#cases', /My pond/);
  await app.chooseCase('lake-at-rest', /Lake at rest/);
  await app.reaches(0.1);
  await app.page.reload();
  await app.reaches(0.1);
  expect(await app.text('#cases')).toBe('Lake at rest');
});

test('edits that were not applied come back after the gallery', SLOW, async () => {
  const app = await open(LAKE, { prepare: withoutWebGpu });
  await app.reaches(0.1);
  await app.panel('Edit');
  await app.page.focus('.cm-content');
  await app.page.keyboard.sendCharacter('parameters.gravity = 2\n');
  await app.click('#cases');
  await app.click('#case-bump-1d');
  await app.noticeButton('Apply them');
  await app.waitForText('#cases', /Lake at rest/);
  await app.panel('Setup');
  expect(await app.value('#parameter-gravity')).toBe('2');
});

test('a reload goes on from the save of the run, and keeps the other saves', SLOW, async () => {
  const prepare = `(${hurryClock})(); (${withoutWebGpu})()`;
  const app = await open(linkOf(withLine(FLAT_COAST, 'end_time', '1e9')), { prepare });
  await app.waitForStep(1);
  await storeReleasedSave(app, ['first', 'second']);
  await expect.poll(() => savedRuns(app), { timeout: 60_000 }).toBe(3);
  const ids = (await saves(app)).map(({ id }) => id);
  await app.page.reload();
  await app.waitForStep(1);
  const reloadedAt = Date.now();
  const isSavedAgain = async () => (await saves(app)).some(({ savedAt }) => savedAt > reloadedAt + 1000);
  await expect.poll(isSavedAgain, { timeout: 60_000 }).toBe(true);
  expect((await saves(app)).map(({ id }) => id)).toEqual(ids);
  expect(await app.text('#notices')).toMatch(/Saved run: Coast.*It goes on from there/);
});

test('a saved run brings its files, so that it can go on to another grid', SLOW, async () => {
  const prepare = `(${hurryClock})(); (${withoutWebGpu})()`;
  const app = await open(linkOf(withLine(COAST, 'end_time', '1e9')), { prepare });
  await app.waitForText('#edit-message', /does not have/);
  await app.drop('dem.asc', terrain(7));
  await expect.poll(() => savedRuns(app), { timeout: 60_000 }).toBe(1);
  await app.click('#play');
  await app.panel('Files');
  await app.download('#export-checkpoint');
  await app.page.goto('about:blank');
  await app.page.goto(app.url + LAKE);
  await app.reaches(0.1);
  await app.noticeButton('Resume');
  await app.waitForText('#cases', /Coast/);
  await app.page.select('#grid', '16,16');
  await app.panel('Edit');
  await app.waitForText('#edit-overrides', /^In place of the text's own, this run has cells = \[16, 16\]/);
});

test('a comparison that a release saved opens, with its view and its time to run to', SLOW, async () => {
  const app = await open(LAKE);
  await app.reaches(0.1);
  await storeReleasedSave(app, ['released']);
  await app.page.reload();
  await app.noticeButton('Resume');
  await app.waitForText('#cases', /Bay/);
  await app.reaches(40);
  expect(await Promise.all(['#field', '#grid'].map(app.value))).toEqual(['hu', '12,9']);
  expect(await app.page.$$('.pane')).toHaveLength(2);
});

test(
  'Edit lets go of a broken case and of a missing file, once the mended one has opened',
  SLOW,
  async () => {
    const app = await open(POND, { prepare: withoutWebGpu });
    await app.reaches(0.1);
    await app.drop('coast.toml', withLine(FLAT_COAST, 'half', '"unknown"'));
    await app.waitForText('#edit-message', /unknown/);
    await app.drop('coast.toml', FLAT_COAST);
    await app.reaches(0.5);
    expect([await app.text('#edit-message'), await app.text('#editor')]).toEqual([
      '',
      expect.stringContaining('half = 0.25'),
    ]);
    await app.edit(withLine(COAST, 'end_time', '0.25'));
    await app.waitForText('#edit-message', /does not have dem.asc/);
    await app.drop('dem.asc', terrain(7));
    await app.reaches(0.25);
    expect(await app.text('#edit-message')).toBe('');
  },
);

test('typing outlasts a reload, a panel and a grid, and a dropped file can be undone', SLOW, async () => {
  const app = await open(linkOf(FLAT_COAST), { prepare: withoutWebGpu });
  await app.reaches(0.5);
  await app.panel('Setup');
  await app.type('#parameter-half', '0.3');
  await app.click('#compare-fv1');
  await app.panel('Edit');
  await app.typeCase(withLine(FLAT_COAST, 'title', '"Typed"'));
  await app.page.select('#grid', '16,16');
  await app.waitForText('#edit-overrides', /16, 16/);
  await app.page.reload();
  await app.reaches(0.5);
  await app.panel('Setup');
  expect([await app.value('#parameter-half'), await app.value('#nx')]).toEqual(['0.3', '16']);
  expect(await app.page.$eval('#compare-fv1', ({ checked }) => checked)).toBe(true);
  await app.panel('Edit');
  await app.click('#apply-edit');
  await app.waitForText('#cases', /Typed/);
  await app.drop('coast.toml', FLAT_COAST);
  await app.waitForText('#cases', /Coast/);
  await app.noticeButton('Undo');
  await app.waitForText('#cases', /Typed/);
});

test('Compare during the set-up of a case compares that case', SLOW, async () => {
  const app = await open(linkOf(FLAT_COAST), { prepare: withoutWebGpu });
  await app.reaches(0.5);
  await app.click('#cases');
  await app.page.waitForSelector('#case-bump-1d');
  await app.page.evaluate(() =>
    ['#case-bump-1d', '#compare'].forEach((id) => document.querySelector(id).click()),
  );
  await app.page.waitForSelector('#compare[aria-pressed="true"]');
  expect(await app.text('#cases')).toMatch(/bump/i);
});

test("a fit's span stays with its case", SLOW, async () => {
  const app = await open(linkTo(OWN_CASE, { cells: 16 }));
  await app.reaches(0.1);
  await app.panel('Plots');
  await app.type('#fit-from', '0.02');
  await app.drop('other.toml', OWN_CASE.text.replace('My pond', 'Other pond'));
  await app.waitForText('#cases', /Other pond/);
  expect(await app.value('#fit-from')).toBe('');
});

test('after a click on a button, Space plays', async () => {
  const app = await open(linkTo('acoustic-vortex', { cells: 24, endTime: 1e6 }));
  await app.waitForStep(1);
  await app.click('#step');
  await app.waitForText('#play', /Play/);
  await app.page.keyboard.press('Space');
  expect(await app.text('#play')).toBe('Pause');
});

test('Edit says which grid runs', async () => {
  const app = await open(LAKE);
  await app.reaches(0.1);
  await app.panel('Edit');
  await app.waitForText('#edit-overrides', /this run has cells = \[16, 16\]\.$/);
});

test.each([
  [844, 390, 0.6],
  [390, 844, 0.45],
  [900, 700, 0.6],
])(
  'at %i×%i the flow has room, no notice covers it, and the footer is whole',
  async (width, height, share) => {
    const app = await open(LAKE, { prepare: withoutWebGpu, viewport: { width, height } });
    await app.reaches(0.1);
    const box = async (selector) => (await app.page.$(selector)).boundingBox();
    const [notice, stage] = [await box('.notice'), await box('#stage')];
    expect(notice.y + notice.height).toBeLessThanOrEqual(stage.y);
    expect(stage.height).toBeGreaterThan(share * height);
    expect(await app.page.$eval('#status .line', (line) => line.scrollWidth - line.clientWidth)).toBe(0);
  },
);

test('a link can stop at the time at which it was shared', SLOW, async () => {
  const app = await open(LAKE);
  await app.reaches(0.1);
  await app.type('#until', '0.25');
  await app.page.keyboard.press('Enter');
  await app.reaches(0.25);
  await app.panel('Files');
  await app.click('#share-time');
  await app.click('#share');
  await (await open((await app.value('#share-link')).slice(app.url.length))).reaches(0.25);
});
