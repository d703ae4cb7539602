// Beds in every format. test/fixtures/beds/make.sh says how GDAL wrote the files.

import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parseCase, readCase } from '../../src/node/index.js';
import { distance } from '../support/numbers.js';

const fixture = (name) => new Uint8Array(readFileSync(`test/fixtures/beds/${name}`));
const LAND = 100;
const HEIGHTS = Float64Array.from({ length: 360 }, (_, n) => {
  const [i, j] = [n % 20, Math.floor(n / 20)];
  return n === 359 ? LAND : (7 * i - 3 * j * j + i * j) / 4;
});

/** The file's name says nothing of its format. */
function open(contents, bed = {}, more = {}) {
  const bytes = typeof contents === 'string' ? new TextEncoder().encode(contents) : contents;
  const definition = { equation: 'shallow-water', end_time: 1, initial: { eta: 0, u: 0, v: 0 }, ...more };
  return readCase({ ...definition, bed: { file: 'bed.dat', ...bed } }, { readFile: async () => bytes });
}

test.each([
  ...['bed.asc', 'bed.xyz', 'header.csv', 'classic.nc', 'packed-downward.nc', 'deflate.nc'],
  ...[
    'plain',
    'lzw',
    'deflate-tiled',
    'zstd-bigtiff',
    'packbits-big-endian',
    'lerc',
    'points',
    'packed',
    'masked',
  ].map((name) => `${name}.tif`),
])('%s gives the same grid and cells', async (name) => {
  const { grid, bed, notes } = await open(fixture(name), { nodata: LAND });
  expect(grid).toEqual({ nx: 20, ny: 18, x: [500_000, 500_050], y: [5_000_000, 5_000_045] });
  expect(distance(bed.data, HEIGHTS)).toBe(0);
  expect(notes).toEqual([]);
  await expect(open(fixture(name))).rejects.toThrow(/no-data value .* nodata under \[bed\]/);
});

describe('rasters of points', () => {
  const ROWS = '-5 -6 -7\n-5 -6 -8\n';
  const FORMS = {
    'GeoClaw, values first': `3 ncols\n2 nrows\n0.0 xlower\n0.0 ylower\n10 cellsize\n-9999 nodata_value\n${ROWS}`,
    'GeoClaw, a value a line and no keys': `3\n2\n0\n0\n10 10\n-9999\n${ROWS.replaceAll(' ', '\n')}`,
    'GeoClaw, keys first': `ncols 3\nnrows 2\nxlower 0\nylower 0\ncellsize 10 10\nnodata_value -9999\n${ROWS}`,
    'GeoClaw, from the corner': `3 ncols\n2 nrows\n-5 xllcorner\n-5 yllcorner\n10 cellsize\n-9999 nodata\n${ROWS}`,
    XYZ: '0 10 -5\n10 10 -6\n20 10 -7\n0 0 -5\n10 0 -6\n20 0 -8\n',
    'XYZ by columns, with y first and decimal commas':
      'y;x;z\n0;0;-5,0\n10;0;-5\n0;10;-6\n10;10;-6\n0;20;-8\n10;20;-7',
  };

  test.each(Object.entries(FORMS))('%s', async (_, text) => {
    const { bed } = await open(text, {}, { domain: { x: [0, 20], y: [0, 10] }, cells: [2, 2] });
    expect([...bed.data]).toEqual([-5.5, -6.875, -5.5, -6.625]);
    expect((await open(text)).grid).toEqual({ nx: 3, ny: 2, x: [-5, 25], y: [-5, 15] });
  });
});

test('cells without data are land of their height, and the water beside them keeps its depth', async () => {
  const text = 'ncols 3\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 2\n-4 -6 -9999';
  const { bed, physics, scheme, cfl } = await open(text, { nodata: LAND }, { cells: [6, 1] });
  expect([...bed.data]).toEqual([-4, -4.5, -5.5, -6, LAND, LAND]);
  expect([physics.dry_depth, scheme, cfl]).toEqual([6 * 1e-4, 'gf2', 0.45]);
});

test('a file that says that it is in degrees gets the note, however flat it is', async () => {
  const { notes } = await open(fixture('degrees.tif'), { nodata: 0 });
  expect(notes).toEqual([expect.stringMatching(/is in degrees.*gdalwarp.*EPSG:32632/)]);
});

test.each([
  ['too many cells', fixture('huge.tif'), /more than 16384 cells per side/],
  ['a cut GeoTIFF', fixture('plain.tif').slice(0, 1200), /cut short/],
  ['a cut NetCDF file', fixture('classic.nc').slice(0, -400), /cut short/],
  ['a cut NetCDF-4 file', fixture('deflate.nc').slice(0, 3000), /cut short/],
  [
    'a picture',
    new Uint8Array(readFileSync('src/app/thumbnails/dam-break.png')),
    /not a bed in GeoTIFF, NetCDF/,
  ],
  ['uneven points', '0 0 1\n1 0 1\n2.5 0 1\n0 1 1\n1 1 1\n2.5 1 1', /x is not evenly spaced/],
  [
    'a point that is given twice',
    '0 0 1\n1 0 1\n0 1 1\n1 1 1\n1 1 2',
    /:5: the point \(1, 1\) is given twice/,
  ],
  ['two columns', '0,1\n1,2\n', /needs three columns/],
])('%s is refused by its cause', async (_, contents, message) => {
  await expect(open(contents)).rejects.toThrow(message);
});

test('a variable can be chosen, and a reader that must be loaded names readCase', async () => {
  await expect(open(fixture('deflate.nc'), { variable: 'band2' })).rejects.toThrow(/did you mean "Band1"/);
  const text =
    'equation = "shallow-water"\nend_time = 1\n[bed]\nfile = "a"\n[initial]\neta = 0\nu = 0\nv = 0';
  expect(() => parseCase(text, { readFile: () => fixture('lzw.tif') })).toThrow(/await readCase/);
});
