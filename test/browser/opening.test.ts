// Files, checkpoints and links that are given to the page: what runs is what they say.

import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { linkTo, useSite, withoutWebGpu } from '../support/app.js';
import { bayOnDisk } from '../support/bay.js';
import { arraysOf } from '../support/cli.js';
import { COAST, DYED_GAS, FLAT_COAST, linkOf, POND, terrain, withLine } from '../support/coast.js';
import { scratchFolder } from '../support/scratch.js';
import { SLOW } from '../support/slow.js';

const open = useSite();
const LAKE = linkTo('lake-at-rest', { cells: 16 });

/** On the CPU, which starts sooner. */
async function openAt(link, time) {
  const app = await open(link, { prepare: withoutWebGpu });
  if (time) await app.reaches(time);
  return app;
}

async function exported(app, kind) {
  await app.panel('Files');
  return (await app.download(`#export-${kind}`)).bytes;
}

/** Opens the checkpoint of the run that is on show, in a page that has nothing else. */
async function withCheckpointOf(app) {
  const other = await openAt(POND, 0.1);
  await other.drop('checkpoint.npz', await exported(app, 'checkpoint'));
  await other.reaches(0.5);
  return other;
}

async function openCoast(text = COAST, name = 'dem.asc', raster = terrain(7)) {
  const app = await openAt(linkOf(text));
  await app.waitForText('#edit-message', /does not have/);
  await app.drop(name, raster);
  await app.reaches(0.5);
  return app;
}

test(
  "an edit of a checkpoint's terrain asks for the file, and then runs as it is written",
  SLOW,
  async () => {
    const app = await withCheckpointOf(await openCoast());
    await app.panel('Edit');
    await app.edit(withLine(COAST, 'bed', '{ file = "dem.asc", scale = 2 }'));
    await app.waitForText('#edit-message', /does not have|Applied/);
    expect(await app.text('#edit-message')).toMatch(/does not have dem.asc/);
    await app.drop('dem.asc', terrain(20));
    await app.waitForText('#edit-message', /^$/);
    expect([...arraysOf(await exported(app, 'npz')).b.values.subarray(0, 4)]).toEqual([-40, -42, -44, -46]);
  },
);

test('a link keeps its time and its view while it waits for a file, and over a reload', SLOW, async () => {
  const app = await openAt(linkOf(COAST, 0.125));
  await app.waitForText('#edit-message', /does not have dem.asc/);
  await app.drop('dem.asc', terrain(7));
  for (const again of [() => app.page.reload(), () => undefined]) {
    await app.waitForText('#cases', /Coast/);
    expect(await Promise.all(['#until', '#field'].map(app.value))).toEqual(['0.125', 'hu']);
    await app.reaches(0.125);
    await again();
  }
});

test('without WebGPU, the notes on a raster and on a series are shown', SLOW, async () => {
  const app = await openAt(POND, 0.1);
  const text = COAST.replace(/^domain.*\n/m, '').replace(
    'all = "wall"',
    '$&, left = { kind = "level", file = "tide.csv" }',
  );
  const folder = scratchFolder({
    'coast.toml': withLine(text, 'end_time', '0.001'),
    'dem.asc': terrain(7).replace('cellsize 100', 'cellsize 0.25'),
    'tide.csv': '# Water level in feet above MLLW\n0,0\n9,1',
  });
  await app.panel('Files');
  await app.upload(...['coast.toml', 'dem.asc', 'tide.csv'].map((name) => join(folder, name)));
  await app.reaches(0.001);
  expect(await app.text('#notices')).toMatch(/dem.asc looks as if it were in degrees.*tide.csv.* says feet/);
});

test('a file is not taken for one whose name only ends like its own', SLOW, async () => {
  const app = await openCoast(COAST.replace('dem.asc', 'coast_dem.asc'), 'coast_dem.asc');
  await app.drop('dem.asc', terrain(20));
  await app.waitForText('#notices', /A case was made up around dem.asc/);
});

test('in a checkpoint, a parameter still follows the one that it is worked out from', SLOW, async () => {
  const app = await withCheckpointOf(await openAt(linkOf(FLAT_COAST), 0.5));
  await app.panel('Setup');
  await app.type('#parameter-half', '3 / 4');
  await app.click('#apply-setup');
  await app.page.waitForFunction(() => document.querySelector('#parameter-half').value === '0.75');
  expect(await app.value('#parameter-thickness')).toBe('1.5');
});

test(
  "a run's fields get a case with their dye and a pointer to the checkpoint, each time",
  SLOW,
  async () => {
    const app = await openAt(linkOf(FLAT_COAST), 0.5);
    const flood = await exported(app, 'npz');
    await app.drop('gas.toml', DYED_GAS);
    await app.reaches(0.01);
    await app.drop('final.npz', (await app.download('#export-npz')).bytes);
    await app.waitForText('#notices', /made up around final.npz/);
    expect(await app.text('#notices')).toContain('open the checkpoint.npz');
    expect([await app.value('#field'), await app.value('#grid')]).toEqual(['dye', '8,4']);
    await app.drop('final.npz', flood);
    await app.page.waitForFunction(() => document.querySelector('#grid').value === '4,4');
    expect(await app.value('#field')).toBe('eta');
  },
);

test('a dropped case waits for its raster, and a raster alone gets a case', SLOW, async () => {
  const app = await open(LAKE);
  await app.reaches(0.1);
  const raster = readFileSync('examples/bay.asc', 'utf8');
  await app.drop('bay.toml', readFileSync(bayOnDisk().file, 'utf8'));
  await app.waitForText('#edit-message', /bay.toml:11: bed.file: the page does not have bay.asc/);
  await app.drop('bay.asc', raster);
  await app.reaches(60);
  await app.drop('coast.asc', raster);
  await app.waitForText('#cases', /coast.asc/);
  expect(await app.value('#grid')).toBe('8,6');
});

test('a large raster is dropped with its world file, and is read in parts', SLOW, async () => {
  const app = await open(LAKE);
  await app.reaches(0.1);
  const files = ['world.tif', 'world.tfw'].map((name) => [
    name,
    [...readFileSync(`test/fixtures/beds/declared/${name}`)],
  ]);
  await app.page.evaluate(([[name, bytes], [worldName, worldBytes]]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([Uint8Array.from(worldBytes)], worldName));
    dataTransfer.items.add(new File([Uint8Array.from(bytes), new Uint8Array(2 ** 25)], name));
    document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
  }, files);
  await app.noticeButton('Make up a case');
  await app.waitForText('#cases', /world.tif/);
  expect(await app.value('#grid')).toBe('3,2');
});

test(
  "a dropped bed can become a built-in case's, and the notice of a made-up case goes with that",
  SLOW,
  async () => {
    const app = await open(LAKE);
    await app.reaches(0.1);
    await app.drop(
      'shelf.asc',
      'ncols 2\nnrows 2\nxllcorner 500\nyllcorner 500\ncellsize 10\n-1 -2\n-3 -4\n',
    );
    await app.noticeButton('Use it as this case');
    await app.panel('Edit');
    await app.waitForText('#editor', /file = "shelf.asc"/);
    expect([await app.text('#cases'), await app.value('#grid')]).toEqual(['Lake at rest', '16,16']);
    await app.drop('coast.asc', readFileSync('examples/bay.asc', 'utf8'));
    await app.waitForText('#notices', /A case was made up around coast.asc/);
    await app.chooseCase('lake-at-rest', /Lake at rest/);
    expect(await app.text('#notices')).not.toContain('made up');
  },
);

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
