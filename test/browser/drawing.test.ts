import { expect, test } from 'vitest';
import { SOLID_COLOUR } from '../../src/io/pictures/solid.js';
import { readCheckpoint } from '../../src/simulation/checkpoint/reader.js';
import { linkTo, useSite, withoutWebGpu } from '../support/app.js';
import { SLOW } from '../support/slow.js';

const open = useSite();

/** The points of a stroke are shares of the picture, from its upper left corner. */
async function pixelsOf({ page }, points) {
  const { x, y, width, height } = await (await page.$('.frame')).boundingBox();
  return points.map(([across, down]) => [x + across * width, y + down * height]);
}

const expectSolid = (app, point, isSolid) =>
  expect
    .poll(
      async () =>
        !(await app.page.$('#sketch')) && (await app.look('.frame'))(...point).join() === SOLID_COLOUR.join(),
      {
        timeout: 60_000,
      },
    )
    .toBe(isSolid);

test('a newcomer finds the wind tunnel, draws a body, reads its drag, undoes and shares', SLOW, async () => {
  const app = await open(linkTo('acoustic-vortex', { cells: [8, 8], endTime: 0.01 }));
  const { page } = app;
  async function draw(...points) {
    const [first, ...rest] = await pixelsOf(app, points);
    await page.mouse.move(...first);
    await page.mouse.down();
    for (const point of rest) await page.mouse.move(...point);
    await page.mouse.up();
  }
  await app.reaches(0.01);
  expect(app.requests.filter((url) => /\/draw-/.test(url))).toEqual([]);
  await app.click('#draw');
  await app.click('#draw-dye');
  await app.waitForText('#draw-message', /Acoustics has no/);
  await app.click('#draw-tunnel');
  await app.waitForText('#cases', /Wind tunnel/);
  await app.waitForStep(20);
  await app.click('#draw-body');
  await draw([0.2, 0.4], [0.3, 0.4], [0.3, 0.6], [0.2, 0.6], [0.2, 0.42]);
  await app.waitForText('#clock', /changed by hand/);
  await app.waitForText('#forces', /^drag \d\.\d*[1-9]/);
  await app.click('#play');
  await expectSolid(app, [0.25, 0.5], true);

  const steps = await app.steps();
  await draw([0.7, 0.5]);
  await expectSolid(app, [0.7, 0.5], true);
  await app.click('#draw-undo');
  await expectSolid(app, [0.7, 0.5], false);
  expect(await app.steps()).toBe(steps);

  await app.click('#draw-share');
  await app.waitForText('#panel', /Cop(ied|y it).*t = 0/);
  const { name, bytes } = await app.download('#export-checkpoint');
  const { changedByHandAt, records, problem } = readCheckpoint(bytes, name);
  expect(name).toContain('changed-by-hand');
  expect(changedByHandAt).toBeGreaterThan(0);
  expect(records.history[0][0]).toBe(0);
  expect(problem.solid.parts.polygons).toHaveLength(1);

  const link = await app.value('#share-link');
  const other = await open(link.slice(link.indexOf('#')));
  await other.waitForStep(1);
  await other.click('#play');
  await expectSolid(other, [0.25, 0.5], true);
  expect(await other.text('#clock')).not.toContain('by hand');
});

test("a finger erases a case's own body, and paints dye, without WebGPU", SLOW, async () => {
  const viewport = { width: 390, height: 844, isMobile: true, hasTouch: true };
  const link = linkTo('cylinder', { cells: [50, 20], endTime: 0.01 });
  const app = await open(link, { prepare: withoutWebGpu, viewport });
  const { touchscreen } = app.page;
  async function draw(...points) {
    const [first, ...rest] = await pixelsOf(app, points);
    await touchscreen.touchStart(...first);
    for (const point of rest) await touchscreen.touchMove(...point);
    await touchscreen.touchEnd();
  }
  await app.reaches(0.01);
  await app.click('#draw');
  await app.click('#draw-erase');
  await expectSolid(app, [0.2, 0.5], true);
  await draw([0.2, 0.5]);
  await app.reaches(0.02);
  await expectSolid(app, [0.2, 0.5], false);

  await app.click('#draw-dye');
  await draw([0.5, 0.5], [0.6, 0.5], [0.7, 0.5]);
  await app.reaches(0.03);
  expect(await app.value('#field')).toBe('dye');
  const colour = await app.look('.frame');
  expect(colour(0.6, 0.5)).not.toEqual(colour(0.6, 0.1));
});
