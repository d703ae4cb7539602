import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { createSimulation, InputError, loadCase } from '../../src/index.js';
import { readNpy, writeNpy } from '../../src/io/numpy/npy.js';
import { readNpz, writeNpz } from '../../src/io/numpy/npz.js';
import { gridOfArrays } from '../../src/io/numpy/saved-state.js';
import { readEsri } from '../../src/io/rasters/esri.js';
import { arraysOf } from '../support/cli.js';
import { distance, joinChunks, seeded } from '../support/numbers.js';

const fixture = (name) => new Uint8Array(readFileSync(`test/fixtures/${name}`));
const RAMP = [0, 1, 2, 3, 10, 11, 12, 13, 20, 21, 22, 23];

async function initialState(parts, bytes, options = {}) {
  const base = {
    equation: 'shallow-water',
    domain: { x: [0, 4], y: [0, 3] },
    cells: [4, 3],
    end_time: 0,
    initial: { h: 1, u: 0, v: 0 },
  };
  return (
    await createSimulation(loadCase({ ...base, ...parts }, { readFile: () => bytes, ...options }), {
      backend: 'cpu',
    })
  ).snapshot();
}
const stateFrom = (bytes, options) => initialState({ initial: { file: 'state.npz' } }, bytes, options);
const bedFrom = async (contents, parts = {}, file = 'bed.asc') => [
  ...(await initialState({ bed: { file }, ...parts }, Buffer.from(contents))).bed,
];

describe('files that NumPy wrote', () => {
  test.each([
    'state-f8.npz',
    'state-f4-compressed.npz',
    'state-big-endian-fortran.npz',
    'state-integers.npz',
  ])('%s', async (name) => {
    const { fields } = await stateFrom(fixture(name));
    expect([fields.h, fields.hu, fields.hv].map((values) => [...values])).toEqual(
      [100, 1, 2].map((base) => RAMP.map((value) => base + value)),
    );
  });

  test.each(['bed-f8.npy', 'bed-i4-fortran.npy'])('%s', async (name) =>
    expect(await bedFrom(fixture(name), {}, name)).toEqual(RAMP),
  );

  test('what does not fit is named', async () => {
    await expect(stateFrom(fixture('state-f8.npz'), { cells: [3, 4] })).rejects.toThrow(
      'state.npz: h: the array has shape (3, 4), but the grid needs (ny, nx) = (4, 3); transpose it',
    );
    await expect(bedFrom(fixture('bed-f8.npy'), { cells: 8 }, 'bed.npy')).rejects.toThrow('has shape (3, 4)');
    await expect(stateFrom(fixture('state-pickled.npz'))).rejects.toThrow('type "|O" are not supported');
    await expect(
      initialState({ equation: 'euler', initial: { file: 'state.npz' } }, fixture('state-f8.npz')),
    ).rejects.toThrow('no array rho; it holds h, hu, hv');
  });
});

describe('archives', () => {
  const array = (values, shape = [3, 4]) => ({ shape, values: Float64Array.from(values) });
  const state = { h: array(RAMP.map((value) => 1 + value)), u: array(RAMP), v: array(RAMP) };

  test('primitive fields and the bed are taken', async () => {
    const { fields, bed } = await stateFrom(joinChunks(writeNpz({ ...state, b: array(RAMP) })));
    expect([...fields.hu]).toEqual(RAMP.map((value) => value * (1 + value)));
    expect([...bed]).toEqual(RAMP);
  });

  test('an exact name comes before one in another letter case', async () => {
    const { h: eta, u, v } = state;
    const { fields } = await stateFrom(joinChunks(writeNpz({ H: array(RAMP.map(() => 7)), eta, u, v })));
    expect(fields.h).toEqual(eta.values);
  });

  test('rows that run southward, and values that are no numbers, are refused', async () => {
    await expect(
      stateFrom(joinChunks(writeNpz({ ...state, y: array([2.5, 1.5, 0.5], [3]) }))),
    ).rejects.toThrow('y decreases');
    await expect(stateFrom(joinChunks(writeNpz({ ...state, u: array(RAMP.with(5, NaN)) })))).rejects.toThrow(
      'state.npz: u: the value is NaN at x = 1.5, y = 1.5',
    );
  });

  describe('with x and y', () => {
    const [centres, edges] = [
      [0.5, 1.5, 2.5],
      [0, 1, 2, 3],
    ];
    const list = (values) => array(values, [values.length]);
    const across = (values) =>
      array(
        values.flatMap(() => values),
        [values.length, values.length],
      );
    const up = (values) =>
      array(
        values.flatMap((value) => values.map(() => value)),
        across(values).shape,
      );
    const field = across(centres);
    const archive = (x, y) => joinChunks(writeNpz({ x, y, h: field, u: field, v: field }));
    const square = { domain: { x: [0, 3], y: [0, 3] }, cells: 3, initial: { file: 'state.npz' } };
    const gridOf = (bytes) => gridOfArrays(readNpz(bytes, 'state.npz'), 'h', 'state.npz');

    test.each([
      ['centres', list(centres), array(centres, [3, 1])],
      ['edges', list(edges), list(edges)],
      ['a mesh grid of centres', across(centres), up(centres)],
      ['a mesh grid of edges', across(edges), up(edges)],
    ])('%s give the grid', async (_, x, y) => {
      expect(gridOf(archive(x, y))).toEqual({ nx: 3, ny: 3, ...square.domain });
      expect((await initialState(square, archive(x, y))).fields.h).toEqual(field.values);
    });

    test.each([
      ['x decreases', list(centres.toReversed()), list(centres)],
      ['y decreases', list(edges), list(edges.toReversed())],
      ['y decreases', across(centres), up(centres.toReversed())],
      ['transpose them', up(centres), across(centres)],
      ['y is not evenly spaced', list(edges), list([0, 0.3, 1, 3])],
    ])('fields that lie otherwise are refused: %s', async (message, x, y) => {
      expect(() => gridOf(archive(x, y))).toThrow(message);
      await expect(initialState(square, archive(x, y))).rejects.toThrow(message);
    });

    test('those of another grid are refused', async () => {
      expect(() => gridOf(archive(list([0, 3]), list(edges)))).toThrow('the centres or the edges of 3 cells');
      await expect(initialState(square, archive(list([5, 6, 7]), list(centres)))).rejects.toThrow(
        'another domain',
      );
    });

    test('a mesh grid of another domain opens, as it always has', async () => {
      const { fields } = await initialState(square, archive(across([5, 6, 7]), up(centres)));
      expect(fields.h).toEqual(field.values);
    });
  });

  test('a header that promises more than there is, is refused', () => {
    const [header] = writeNpy({ shape: [16_000, 16_000], values: new Float64Array() });
    expect(() => readNpy(header, 'bed.npy')).toThrow('promises 1.91 GiB');
    expect(() => arraysOf(zipSync({ 'h.npy': header }))).toThrow('promises 1.91 GiB');
  });

  test('any array comes back as it was written', () => {
    const arrays = fc.tuple(fc.nat(5), fc.nat(5)).chain((shape) => {
      const length = { minLength: shape[0] * shape[1], maxLength: shape[0] * shape[1] };
      return fc
        .oneof(fc.float64Array(length), fc.float32Array(length), fc.uint8Array(length))
        .map((values) => ({ shape, values }));
    });
    fc.assert(
      fc.property(
        arrays,
        arrays,
        (a, b) => void expect(arraysOf(joinChunks(writeNpz({ a, b })))).toEqual({ a, b }),
      ),
      seeded(200),
    );
  });

  test.each(['state-f8.npz', 'state-f4-compressed.npz'])(
    'damage to %s never changes what is read',
    async (name) => {
      const bytes = fixture(name);
      const { fields } = await stateFrom(bytes);
      const place = fc.noBias(fc.nat(bytes.length - 1));
      const damaged = fc.oneof(
        place.map((length) => bytes.slice(0, length)),
        fc.tuple(place, fc.nat(255)).map(([at, byte]) => bytes.with(at, byte)),
      );
      await fc.assert(
        fc.asyncProperty(damaged, (file) =>
          stateFrom(file).then(
            (read) => void expect(read.fields).toEqual(fields),
            (error) => error instanceof InputError,
          ),
        ),
        seeded(1500),
      );
    },
  );
});

describe('ESRI rasters', () => {
  const RASTER =
    'ncols 4\nnrows 3\nxllcorner 0\nyllcorner 0\ncellsize 1\nNODATA_value -9999\n20 21 22 23\n10 11 12 13\n0 1 2 3\n';

  test.each([
    ['north row first', RASTER],
    [
      'registered at centres',
      RASTER.replace('xllcorner 0', 'xllcenter 0.5').replace('yllcorner 0', 'yllcenter 0.5'),
    ],
    ['with dx and dy', RASTER.replace('cellsize 1', 'dx 1\ndy 1')],
    [
      'in capitals, with tabs and CRLF',
      RASTER.toUpperCase().replaceAll(' ', '\t').replaceAll('\n', '\r\n\r\n'),
    ],
    ['with wrapped rows', RASTER.replace('21 ', '21\n').replace('23\n', '23 ')],
    [
      'with a Unicode minus and exponents',
      RASTER.replace('-9999', '−9999').replace('21', '2.1E+01').replace('12', '120.0D−1'),
    ],
    ['in UTF-16', Buffer.from(`\ufeff${RASTER}`, 'utf16le')],
    ['with a comment in a legacy code page', Buffer.from(`# Baie de Morlaix, relevé\n${RASTER}`, 'latin1')],
  ])('%s', async (_, contents) => expect(await bedFrom(contents)).toEqual(RAMP));

  test('resampling is bilinear', () =>
    fc.assert(
      fc.asyncProperty(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 9 }), async (nx, ny) => {
        const surface = (x, y) => 1 + 2 * x - 3 * y + x * y;
        const rows = [6, 3, 0].map((y) => [10, 12, 14, 16].map((x) => surface(x, y)).join(' '));
        const raster = `ncols 4\nnrows 3\nxllcenter 10\nyllcenter 0\ndx 2\ndy 3\n${rows.join('\n')}`;
        const { bed, x, y } = await initialState(
          { bed: { file: 'bed.asc' }, cells: [nx, ny], domain: { x: [10.5, 16], y: [0, 5] } },
          Buffer.from(raster),
        );
        expect(
          distance(
            bed,
            bed.map((_, cell) => surface(x[cell % nx], y[Math.floor(cell / nx)])),
          ),
        ).toBeLessThan(1e-12);
      }),
      seeded(30),
    ));

  test('no-data outside the domain does no harm', async () => {
    expect(
      await bedFrom(RASTER.replace('23', '-9999'), { domain: { x: [0, 3], y: [0, 3] }, cells: [6, 3] }),
    ).toHaveLength(18);
  });

  test.each([
    ['11', '-9999', 'no-data value inside the domain, near x = 1.5, y = 1.5'],
    ['11', 'NaN', 'no-data value inside the domain'],
    ['xllcorner 0', 'xllcorner 1', 'spans [1, 5] × [0, 3] and does not cover the domain [0, 4] × [0, 3]'],
    ['11 12', '1,1 1.2', 'bed.asc:8: expected a number, found "1,1"; write decimals with a point'],
    ['11', '0x1f', 'expected a number, found "0x1f"'],
    [' 2 3\n', '', 'promises 4 × 3 values, but the file ends after 10'],
    [' 2 3\n', ' 2 3 4', 'but more follow'],
    ['cellsize', 'celsize', 'bed.asc:5: unknown ESRI header key "celsize"; did you mean "cellsize"?'],
    ['nrows 3\n', '', 'lacks nrows'],
    ['ncols 4', 'ncols 10000000', 'the file is too short'],
    ['ncols 4', 'ncols 1000000000', 'over the limit of 4 GiB'],
  ])('changing %j to %j is refused', (from, to, message) =>
    expect(bedFrom(RASTER.replace(from, to))).rejects.toThrow(message),
  );

  test('any damage is read or refused, and never crashes the reader', () =>
    fc.assert(
      fc.property(fc.nat(RASTER.length), fc.nat(5), fc.string({ maxLength: 3 }), (at, cut, inserted) => {
        try {
          const { read, rows, columns } = readEsri(
            RASTER.slice(0, at) + inserted + RASTER.slice(at + cut),
            'bed.asc',
          );
          return read({ columns: [0, columns], rows: [0, rows] }).length === rows * columns;
        } catch (error) {
          return error instanceof InputError;
        }
      }),
      seeded(3000),
    ));
});
