import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { createSimulation, loadCase } from '../../src/index.js';
import { toCsv } from '../../src/io/csv.js';
import { checkArchiveSize, snapshotToNpz } from '../../src/io/numpy/npz.js';
import { chartToSvg } from '../../src/io/pictures/chart.js';
import { pictureOf } from '../../src/io/pictures/picture.js';
import { pictureToPng } from '../../src/io/pictures/png.js';
import { ticksOf } from '../../src/io/pictures/ticks.js';
import { pvdEntries, snapshotToVti } from '../../src/io/vti.js';
import { nextOutputTime } from '../../src/simulation/schedule.js';
import { arraysOf } from '../support/cli.js';
import { joinChunks } from '../support/numbers.js';

const problem = loadCase({
  equation: 'shallow-water',
  domain: { x: [1, 4], y: [-2, 2] },
  cells: [3, 2],
  end_time: 0,
  bed: { b: 'x' },
  initial: { h: '10 + 4 * y', u: 2, v: 0 },
});
const snapshot = await (await createSimulation(problem, { backend: 'cpu' })).snapshot();

test('npz has f64 fields of shape (ny, nx), row 0 at the lowest y', () => {
  const arrays = arraysOf(joinChunks(snapshotToNpz(problem, snapshot)));
  expect(Object.keys(arrays)).toEqual(['x', 'y', 't', 'h', 'hu', 'hv', 'b']);
  expect(arrays.h).toEqual({ shape: [2, 3], values: Float64Array.of(6, 6, 6, 14, 14, 14) });
  expect([...arrays.x.values, ...arrays.y.values]).toEqual([1.5, 2.5, 3.5, -1, 1]);
  expect(arrays.t.shape).toEqual([]);
});

test('VTI has the bounds, and the derived fields at their offsets', () => {
  const file = Buffer.from(joinChunks(snapshotToVti(problem, snapshot)));
  const text = file.toString('latin1');
  expect(text).toContain('WholeExtent="0 3 0 2 0 0" Origin="1 -2 0" Spacing="1 2 1"');
  const offsets = Object.fromEntries(
    [...text.matchAll(/Name="(\w+)" format="appended" offset="(\d+)"/g)].map(([, name, offset]) => [
      name,
      Number(offset),
    ]),
  );
  expect(Object.keys(offsets)).toEqual([
    'h',
    'hu',
    'hv',
    'u',
    'v',
    'eta',
    'b',
    'speed',
    'froude',
    'vorticity',
  ]);
  const at = text.indexOf('_', text.indexOf('<AppendedData')) + 1 + offsets.eta;
  expect(file.readBigUInt64LE(at)).toBe(48n);
  expect([1, 2, 3, 4, 5, 6].map((n) => file.readDoubleLE(at + 8 * n))).toEqual([
    7.5, 8.5, 9.5, 15.5, 16.5, 17.5,
  ]);
});

test('PNG has y upward', () => {
  const { width, height, data } = decode(pictureToPng(pictureOf(problem, snapshot)));
  expect([width, height]).toEqual([3, 2]);
  // The ends of viridis: the highest surface at the upper right, and the lowest at the lower left.
  expect([...data.subarray(6, 12)]).toEqual([0xfd, 0xe7, 0x25, 0x44, 0x01, 0x54]);
});

test('beside land deep water is dark, and a wall of no-data land leaves the rest its relief', async () => {
  const coast = loadCase({
    equation: 'shallow-water',
    domain: { x: [0, 100], y: [0, 1] },
    cells: [100, 1],
    end_time: 0,
    bed: { b: 'x > 98 ? 1000 : x / 10 - 3 + 0.3 * sin(x)' },
    initial: { eta: 0, u: 0, v: 0 },
    boundary: { left: 'wall', right: 'wall' },
  });
  const state = await (await createSimulation(coast, { backend: 'cpu' })).snapshot();
  const { data } = decode(pictureToPng(pictureOf(coast, state, { field: 'h' })));
  const reds = [...data.filter((_, at) => at % 3 === 0)];
  expect(reds[0]).toBeLessThan(reds[26] - 80);
  expect(Math.max(...reds.slice(60, 67)) - Math.min(...reds.slice(60, 67))).toBeGreaterThan(30);
});

test('ticks write a northing out, and keep round millions short', () => {
  expect(ticksOf([5e6, 5e6 + 200], 2).map(({ label }) => label)).toEqual(['5000000', '5000100', '5000200']);
  expect(ticksOf([0, 4e6], 2).map(({ label }) => label)).toEqual(['0', '2e6', '4e6']);
});

test('text stays text in XML and CSV', () => {
  const axis = { label: '<b>', format: String };
  expect(
    chartToSvg({ title: '<script>', x: axis, y: axis, series: [{ label: '"><img', x: [1], y: [1] }] }),
  ).not.toMatch(/<(script|b|img)\b/);
  expect(pvdEntries([{ time: 1, file: '"><x' }])).not.toContain('<x');
  expect(toCsv(['a', 'b', 'c'], [['=1+1', 'say "a,b"', -1]])).toBe('a,b,c\n\'=1+1,"say ""a,b""",-1\n');
});

test('an archive that could not be read back is not written', () => {
  expect(() => checkArchiveSize(8 * 2 ** 30)).toThrow('an archive of 8 GiB, over the limit of 4 GiB');
});

test('output times are the decimals that the user meant', () => {
  const times = [0];
  while (times.at(-1) < 0.7) times.push(nextOutputTime({ every: 0.1, at: [0.25, 0.3] }, times.at(-1), 0.7));
  expect(times).toEqual([0, 0.1, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7]);
  expect(nextOutputTime({ every: 1 / 3, at: [] }, 0.9, 0.1 * 3 * (10 / 3))).toBe(0.1 * 3 * (10 / 3));
});
