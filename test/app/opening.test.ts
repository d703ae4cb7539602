import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openTab, storedKeys } from '../support/page.js';
import { shownText } from '../../src/app/open/desk.js';
import { MissingFileError } from '../../src/app/open/files.js';
import { withText } from '../../src/app/open/open-case.js';
import { problemOf } from '../../src/app/run/config.js';
import { listSaves } from '../../src/app/run/storage/saves.js';
import { parseCase } from '../../src/cases/load.js';
import { readCheckpoint } from '../../src/simulation/checkpoint/reader.js';
import { portableOptions } from '../../src/simulation/checkpoint/parts/inputs.js';
import { decodeLink } from '../../src/app/run/storage/share-link.js';
import { starterCase } from '../../src/app/run/starter-case.js';
import {
  checkpointOf,
  COAST,
  encoded,
  FLAT_COAST,
  linkOf,
  POND,
  terrain,
  withLine,
} from '../support/coast.js';

const DEM = { 'dem.asc': terrain(7) };
const WEDGE = 'A wedge\n1 0\n0.5 0.1\n0 0\n0.5 -0.1\n1 0\n';
const TUNNEL = `equation = "euler"
scheme = "gf2"
domain = { x = [-1, 2], y = [-1, 1] }
cells = [12, 8]
end_time = 0
solid = { file = "wedge.dat", scale = 1 }
initial = { rho = 1, u = 0, v = 0, p = 1 }`;

async function openCheckpoint(...made) {
  const page = await openTab(POND);
  expect(await page.drop({ 'checkpoint.npz': await checkpointOf(...made) })).toBeUndefined();
  return page;
}

test.each([
  ['cells', '[2, 2]'],
  ['domain', '{ x = [0, 200], y = [0, 400] }'],
  ['bed', '{ file = "dem.asc", scale = 2 }'],
  ['bed', '{ file = "dem.asc", scale = "4 * half" }'],
  ['bed', '{ file = "other.asc" }'],
])("a checkpoint's bed does not stand in after %s = %s", async (key, value) => {
  const page = await openCheckpoint(COAST, DEM);
  const text = withLine(COAST, key, value);
  const name = /"(\w+\.asc)"/.exec(text)[1];
  expect(await page.apply(text)).toContain(`does not have ${name}`);
  expect(await page.drop({ [name]: terrain(9) })).toBeUndefined();
  const expected = parseCase(text, { readFile: (path) => encoded(path === name ? terrain(9) : '') });
  expect([page.problem.grid, page.problem.bed.data]).toEqual([expected.grid, expected.bed.data]);
});

test.each([
  ['bed', COAST],
  ['outline', TUNNEL],
  ['roughness', `physics.manning = { file = "n.asc" }\n${FLAT_COAST}`],
  ['series', FLAT_COAST.replace('all = "wall"', '$&, left = { kind = "level", file = "tide.csv" }')],
  ['initial state', TUNNEL.replace(/^solid[^]*/m, 'initial = { file = "start.npz" }')],
])('a missing %s is known as a missing file, and has its line', (_, text) => {
  const resolve = () => problemOf({ source: { fileName: 'own.toml', text }, options: {}, files: new Map() });
  expect(resolve).toThrow(MissingFileError);
  expect(resolve).toThrow(/^own.toml:\d+: .*\.file: the page does not have/);
});

test("a checkpoint's bed follows the parameter of its scale, and no other", async () => {
  const page = await openCheckpoint(`${COAST.replace('scale = 1', 'scale = "k"')}k = 1`, DEM);
  expect(await page.choose({ parameters: { half: '0.1' }, scheme: 'fv1' })).toBeUndefined();
  expect(await page.apply(withLine(shownText(page.desk), 'title', '"New"'))).toBeUndefined();
  expect(page.problem).toMatchObject({ title: 'New', scheme: 'fv1', parameters: { thickness: 0.2 } });
  expect(await page.choose({ parameters: { k: '2' } })).toContain('does not have dem.asc');
  await page.drop(DEM);
  expect(page.problem.bed.data[0]).toBe(-14);
});

test('a checkpoint of a case that takes its grid from the raster can be edited', async () => {
  const text = COAST.replace(/^(domain|cells).*\n/gm, '');
  const page = await openCheckpoint(text, DEM);
  expect(await page.apply(withLine(text, 'half', '0.5'))).toBeUndefined();
  expect(page.problem).toMatchObject({ grid: { nx: 4, x: [0, 400] }, parameters: { thickness: 1 } });
  expect(await page.apply(`cells = 2\n${text}`)).toContain('does not have dem.asc');
});

test("a checkpoint's series and roughness hold until their own lines or files change", async () => {
  const text = `physics.manning = { file = "n.asc", scale = -0.001 }\n${FLAT_COAST.replace('all = "wall"', '$&, left = { kind = "level", file = "tide.csv" }')}`;
  const page = await openCheckpoint(text, { 'tide.csv': '0,0\n9,0.5', 'n.asc': terrain(30) });
  const tide = () => page.problem.drives.left.value;
  expect(await page.apply(withLine(text, 'half', '0.1'))).toBeUndefined();
  expect(await page.apply(text.replace('"tide.csv"', '"tide.csv", scale = 2'))).toContain(
    'does not have tide.csv',
  );
  expect(await page.apply(text.replace('-0.001', '-0.002'))).toContain('does not have n.asc');
  await page.apply(text);
  expect(await page.drop({ 'tide.csv': '0,0\n9,0.25' })).toBeUndefined();
  expect([tide().values[1], page.problem.roughness.data[0]]).toEqual([0.25, 0.03]);
  await page.apply(text.replace('file = "tide.csv"', 'value = 0.125'));
  expect(tide()(1)).toBe(0.125);
});

test("a checkpoint's outline holds on any grid and at any scale, but not for another file", async () => {
  const page = await openCheckpoint(TUNNEL, { 'wedge.dat': WEDGE });
  const { outline } = page.problem;
  expect(
    await page.apply(withLine(TUNNEL, 'cells', '[16, 8]').replace('scale = 1', 'scale = 1.5')),
  ).toBeUndefined();
  expect([page.problem.grid.nx, page.problem.outline]).toEqual([16, outline]);
  expect(await page.apply(TUNNEL.replace('wedge.dat', 'wing.dat'))).toContain('does not have wing.dat');
});

test("a checkpoint's and a link's settings follow the text again, unless they were chosen", async () => {
  const dry = (text) => `physics.dry_depth = 1e-4\n${text}`;
  const linked = await openTab(linkOf(FLAT_COAST));
  await linked.apply(dry(FLAT_COAST));
  expect(linked.problem).toMatchObject({ scheme: 'gf2', cfl: parseCase(dry(FLAT_COAST)).cfl });
  const page = await openCheckpoint(FLAT_COAST, {}, { cfl: 0.2, parameters: { thickness: 0.75 } });
  await page.apply(withLine(FLAT_COAST, 'half', '0.1'));
  expect(page.problem).toMatchObject({ cfl: 0.2, parameters: { half: 0.1, thickness: 0.75 } });
});

test.each(['v1-cpu', 'v1-gpu', 'v1-rotating', 'v2-gpu', 'v3-gpu', 'v4-cpu-single', 'v5-cpu-double'])(
  'checkpoint %s opens as the problem that it holds',
  async (name) => {
    const bytes = readFileSync(`test/fixtures/checkpoint-${name}.npz`);
    const page = await openTab(POND);
    await page.drop({ 'checkpoint.npz': bytes });
    expect(portableOptions(page.problem)).toEqual(portableOptions(readCheckpoint(bytes, name).problem));
  },
);

test.each([1, 2, 3])(
  'a link of version %i opens, also where a release left it for a reload',
  async (version) => {
    const link = readFileSync(`test/fixtures/share-link-v${version}.txt`, 'utf8').trim();
    const { config, view, until } = decodeLink(link);
    const page = await openTab(POND);
    page.events = undefined;
    sessionStorage.removeItem('cornerflux-desk');
    sessionStorage.setItem('cornerflux-open', JSON.stringify([POND, link]));
    expect(await page.reload()).toBeUndefined();
    const { cells, scheme, integrator, cfl, parameters } = config.options;
    expect(page.desk.open).toMatchObject({ source: config.source, compare: config.compare, view, until });
    expect(page.problem).toMatchObject({
      grid: { nx: cells[0], ny: cells[1] },
      scheme,
      integrator,
      cfl,
      parameters,
    });
  },
);

test('a run that is done again takes no second place among the saves', async () => {
  const page = await openTab(POND);
  await page.work(0.5);
  const times = async () => (await listSaves()).map(({ time }) => time);
  for (const [duration, kept] of [
    [0.25, 0.6],
    [1, 1.1],
  ]) {
    await (await openTab(POND, { keepsSaves: true })).work(duration);
    expect(await times()).toEqual([kept]);
  }
});

test('files are kept with a save, and go with it', async () => {
  const first = await openTab(linkOf(COAST));
  await first.drop({ ...DEM, 'dem.prj': '', 'unused.asc': terrain(1) });
  await first.work(0.25);
  const page = await openTab(POND, { keepsSaves: true });
  await page.press('Resume');
  expect([...page.desk.open.files.keys()]).toEqual(['dem.asc', 'dem.prj']);
  expect(await page.choose({ cells: [2, 2] })).toBeUndefined();
  await page.reload();
  await page.press('Discard');
  expect(storedKeys('cornerflux-files').filter((key) => key.startsWith('save'))).toEqual([]);
});

test('changes by hand add up, outlast a reload, and are undone one by one', async () => {
  const page = await openTab(POND);
  const { text } = page.desk.open.source;
  const stroke = (n) => page.launcher.changeByHand((open) => withText(open, `${open.source.text}# ${n}\n`));
  await page.act(() => Promise.all([stroke(1), stroke(2)]));
  await page.reload();
  const state = () => [shownText(page.desk), page.desk.open.isChangedByHand, page.workbench.session.time];
  expect(state()).toEqual([`${text}# 1\n# 2\n`, true, 0.1]);
  await page.act(() => Promise.all([page.launcher.undo(), page.launcher.undo()]));
  expect(state()).toEqual([text, undefined, 0.1]);
});

test('a made-up terrain case has a tide and a gauge that need only be switched on', async () => {
  const page = await openTab(POND);
  await page.drop(DEM);
  const text = shownText(page.desk).replace(/^# (?=\[monitor|gauge|\w+ = .*value)/gm, '');
  expect(await page.apply(text)).toBeUndefined();
  expect([page.problem.monitors.map(({ name }) => name), Object.keys(page.problem.drives)]).toEqual([
    ['gauge'],
    ['left'],
  ]);
  await page.drop({ 'other.asc': terrain(1) });
  await page.drop({ 'other.asc': terrain(1).replace('cellsize 100', 'cellsize 50') });
  expect(page.problem.grid.x).toEqual([0, 200]);
});

test.each([
  ['in chords', WEDGE],
  ['in millimetres, far from its origin', '5200 700\n5100 720\n5000 700\n5100 680\n5200 700\n'],
])('an outline %s gets a wind tunnel, with the body in its middle', (_, points) => {
  const readFile = (path) => (path === 'body.dat' ? encoded(points) : undefined);
  const { text } = starterCase('body.dat', readFile);
  const { solid, monitors, notes } = parseCase(text, { readFile, parameters: { angle: 30 } });
  const along = (s) => solid.contains(s * Math.cos(Math.PI / 6), -s * Math.sin(Math.PI / 6));
  expect([-0.52, -0.48, 0, 0.48, 0.52].map(along)).toEqual([false, true, true, true, false]);
  expect([monitors.map(({ name }) => name), notes]).toEqual([['lift', 'drag'], []]);
});
