// A bed obeys what its file declares. test/fixtures/beds/declared/make.sh says how the files were written.

import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { unitNamed } from '../../src/io/rasters/units.js';
import { readCase } from '../../src/node/index.js';
import { distance } from '../support/numbers.js';

const LAND = 1000;
const STORED = [-5, 260, 7, 250, -3, 12];
const GRID = { nx: 3, ny: 2, x: [100, 130], y: [200, 220] };
const FOOT = 0.3048;
const times = (factor, offset = 0) => STORED.map((value) => factor * value + offset);

const fixture = (path) => readFileSync(`test/fixtures/beds/declared/${path}`);
function open(file, { bed, readFile = fixture, ...more } = {}) {
  const definition = { equation: 'shallow-water', end_time: 1, initial: { h: 1, u: 0, v: 0 }, ...more };
  return readCase({ ...definition, bed: { file, nodata: LAND, ...bed } }, { readFile });
}
const alone = (file, contents) => ({
  readFile(path) {
    if (path !== file) throw new Error('no such file');
    return contents ?? fixture(file);
  },
});
const openText = (text) => open('bed.txt', alone('bed.txt', new TextEncoder().encode(text)));

test.each([
  ['big-endian.tif', STORED],
  ['double-predictor.tif', STORED],
  ['int64.tif', STORED],
  ['world.tif', STORED],
  ['turned-1e-15.tif', STORED],
  ['scaled-upright.tif', times(0.25, 1)],
  ['scaled-beside.tif', times(0.25, 1)],
  ['alpha.tif', [5, 200, 7, 250, LAND, 12]],
  ['mask-beside.tif', [5, 200, 7, 250, LAND, 12]],
  ['lerc-nan.tif', STORED.with(4, LAND)],
  ['lerc-big-endian.tif', STORED.with(4, LAND)],
  ['sparse.tif', [-5, 260, 7, LAND, LAND, LAND]],
  ['depths.tif', times(-1)],
  ['us-feet.tif', times(1200 / 3937), /heights are in US survey feet, and are converted to metres/],
  ['x-first.nc', STORED],
  ['records.nc', STORED],
  ['unpacked-range.nc', times(0.25).with(1, LAND)],
  ['feet.nc', times(FOOT), /heights are in feet, and are converted to metres/],
  ['depth.nc', times(-1), /most are positive, so they are taken as depths/],
  ['kilometres.nc', STORED, /coordinates are in kilometres, and are converted to metres/],
  ['mark-1e20.tif', STORED.with(4, LAND)],
  ['mark-rounded.tif', STORED.with(4, LAND)],
  ['mercator-at-equator.tif', STORED],
  ['geopotential.nc', times(1 / 9.80665), /a geopotential, and are converted to metres/],
  ['standard-depth.nc', times(-1), /most are positive, so they are taken as depths/],
  ['standard-depth.tif', times(-1), /most are positive, so they are taken as depths/],
])('%s gives its heights', async (file, heights, note) => {
  const { grid, bed, notes } = await open(file);
  expect(grid).toEqual(GRID);
  expect(distance(bed.data, heights)).toBeLessThan(1e-12);
  expect(notes).toEqual(note ? [expect.stringMatching(note)] : []);
});

test('with coordinates in feet and heights in no unit, a note says what was assumed', async () => {
  const { grid, bed, notes } = await open('plan-in-feet.tif');
  expect(distance(grid.x, [100 * FOOT, 130 * FOOT])).toBeLessThan(1e-9);
  expect(distance(bed.data, STORED)).toBeLessThan(1e-9);
  expect(notes.join('\n')).toMatch(/coordinates are in feet[^]*set scale = 0.3048/);
});

test.each([
  ['code-in-feet.tif', 1200 / 3937, 1],
  ['compound-in-feet.tif', 1200 / 3937, 1200 / 3937],
  ['code-in-links.tif', 0.201168, 1],
  ['scaled-units.nc', 1, 0.01],
])('%s has its units of length and of height', async (file, length, height) => {
  const { grid, bed } = await open(file);
  expect(
    distance(
      [...grid.x, ...grid.y],
      [100, 130, 200, 220].map((edge) => length * edge),
    ),
  ).toBeLessThan(1e-8);
  expect(distance(bed.data, times(height))).toBeLessThan(1e-6);
});

test('a unit is read with its factor and its powers, and without the words on its datum', () => {
  const spellings = [
    [1, 'm', '1 m', 'm NAVD88', 'm (NAVD-88)', 'm+NAP', 'm a.s.l.', 'meters above EGM2008', 'm/MSL', 'gpm'],
    [0.01, '0.01 m', '1e-2m', '10^-2 m', '10-2 m', '0.01*m', '1/100 m', '10 mm'],
    [1 / 9.80665, 'm2 s-2', 'm^2/s^2', 'm² s⁻²', 'm2.s-2', 'J kg-1'],
    [undefined, 'm/100', 'm*10', 'm x 10', 'cubits', '-1 m'],
  ];
  for (const [metres, ...names] of spellings)
    for (const name of names)
      expect([name, unitNamed(name)]).toMatchObject([name, metres ? { metres } : { name }]);
  for (const name of spellings[3].slice(1)) expect(unitNamed(name)).toEqual({ name });
  for (const name of [
    'm2',
    'm³',
    'm**2',
    'm/s',
    'm s-1',
    'm s**-1',
    'mm/day',
    'm-1',
    'kg m-2',
    'metres per second',
  ])
    expect(unitNamed(name)).toEqual({ name, isNoLength: true });
});

test.each([
  [
    'web-mercator.tif',
    /Mercator projection, whose lengths at 60° north are 2 times.*gdalwarp -t_srs EPSG:32632/,
  ],
  ['mercator.nc', /at 60° north are 2 times.*EPSG:32632/],
  ['own-mercator.tif', /at 60° south are 2 times.*EPSG:32715/],
  ['plate-carree.tif', /from west to east at 60° north are 2 times.*EPSG:32632/],
])('%s gets a note on its stretched lengths', async (file, note) => {
  expect((await open(file)).notes).toEqual([expect.stringMatching(note)]);
});

test('a mark that is not declared is no data if no land is as high, and otherwise gets a note', async () => {
  const holding = (mark) =>
    openText(`ncols 3\nnrows 1\nxllcorner 500\nyllcorner 0\ncellsize 10\n1 ${mark} 7`);
  for (const mark of [1e20, -1e30, -99999999, -2147483647])
    expect([...(await holding(mark)).bed.data]).toEqual([1, LAND, 7]);
  for (const mark of [-999, 9999, -999999, -32768, -999.9])
    expect((await holding(mark)).notes).toEqual([
      expect.stringContaining(`holds ${mark}, which is taken as a height`),
    ]);
  expect((await holding(-998)).notes).toEqual([]);
});

test("a case's scale converts the heights, and never twice", async () => {
  for (const file of ['int64.tif', 'feet.nc'])
    expect([...(await open(file, { bed: { scale: FOOT } })).bed.data]).toEqual(times(FOOT));
});

test('a case in feet keeps them', async () => {
  const { bed } = await open('feet.nc', { parameters: { gravity: 32.2 } });
  expect([...bed.data]).toEqual(STORED);
});

test('a case in feet converts the metres of a code, and says what it assumes of heights', async () => {
  const inFeet = { parameters: { gravity: 32.2 } };
  const { grid, bed } = await open('scaled-upright.tif', inFeet);
  expect(distance(grid.x, [100 / FOOT, 130 / FOOT])).toBeLessThan(1e-7);
  expect(distance(bed.data, times(0.25 / FOOT, 1 / FOOT))).toBeLessThan(1e-6);
  expect((await open('mercator-at-equator.tif', inFeet)).notes.join()).toContain('set scale = "1 / 0.3048"');
});

test('an ESRI raster may have decimal commas', async () => {
  const { bed } = await openText(
    'ncols 3\r\nnrows 1\r\nxllcorner 100,5\r\nyllcorner 0\r\ncellsize 10\r\n-5,25 1,200 7\r\n',
  );
  expect([...bed.data]).toEqual([-5.25, 1.2, 7]);
});

test.each([
  [
    'by their headings',
    'id,elevation,northing,easting,source\n',
    (x, y, z, n) => `${n},${z},${y},${x},lidar`,
  ],
  ['with units after letters', 'N (m),E (m),Z (m N.A.P.)\n', (x, y, z) => `${y},${x},${z}`],
  ['by a later word', 'UTM Northing;UTM Easting;Level\n', (x, y, z) => `${y};${x};${z}`],
  ['by a last letter', 'coord_y coordX z\n', (x, y, z) => `${y} ${x} ${z}`],
  ['beside their errors', 'sigma_y,sigma_x,y,x,z\n', (x, y, z) => `1,1,${y},${x},${z}`],
  ['with z first', 'z y x\n', (x, y, z) => `${z} ${y} ${x}`],
])('the columns of XYZ are found %s', async (_, heading, line) => {
  const lines = STORED.map((z, n) => line(105 + 10 * (n % 3), n < 3 ? 205 : 215, z, n));
  const { grid, bed } = await openText(heading + lines.join('\n'));
  expect([grid, [...bed.data]]).toEqual([GRID, STORED]);
});

test.each(['E (m),N (m)', 'first,second'])(
  'XYZ under the headings %s has its depths in feet',
  async (axes) => {
    const { bed } = await openText(`${axes},Depth (ft)\n500,0,1\n510,0,2\n500,10,3\n510,10,4`);
    expect([...bed.data]).toEqual([1, 2, 3, 4].map((depth) => -FOOT * depth));
  },
);

test.each([
  ['a rotated raster', () => open('turned-0.5.tif'), /rotated.*gdalwarp/],
  ['a TIFF without its world file', () => open('world.tif', alone('world.tif')), /keep its world file/],
  ['Erdas Imagine', () => open('erdas.img'), /an Erdas Imagine file.*"gdal_translate 'erdas.img' bed.tif"/],
  ['a speed', () => open('speed.nc'), /"m s-1", which is not a unit of length/],
  ['CDF-5', () => open('cdf5.nc'), /CDF-5 format.*gdal_translate/],
  [
    'GRASS',
    () => openText('north: 2\nsouth: 0\neast: 2\nwest: 0\nrows: 1\ncols: 1\n7\n'),
    /a GRASS ASCII grid.*gdal_translate/,
  ],
  [
    'XYZ with a fourth column and no heading',
    () => openText('0 0 1 5\n1 0 1 5\n0 1 1 5\n1 1 1 5'),
    /headings can say which/,
  ],
])('%s is refused by its cause', (_, attempt, message) => expect(attempt()).rejects.toThrow(message));

describe('a large file', () => {
  test('gives a window, and refuses the whole', async () => {
    const domain = { x: [12_000, 12_200], y: [12_000, 12_200] };
    const { bed } = await open('wide.tif', { domain, cells: [200, 200] });
    expect(bed.data).toEqual(new Float64Array(200 * 200));
    await expect(open('wide.tif', { cells: [200, 200] })).rejects.toThrow(
      /24000 × 24000 values.*a smaller domain/,
    );
  });

  test.each(['big-endian.tif', 'records.nc'])('%s as a Blob is read only in parts', async (file) => {
    let bytesRead = 0;
    class CountingBlob extends Blob {
      slice(start, end) {
        bytesRead += end - start;
        return super.slice(start, end);
      }
    }
    const { bed } = await open(file, alone(file, new CountingBlob([fixture(file), new Uint8Array(2 ** 25)])));
    expect([...bed.data]).toEqual(STORED);
    expect(bytesRead).toBeGreaterThan(0);
    expect(bytesRead).toBeLessThan(2 ** 21);
  });
});
