// A user's fields in arrays, files and pictures.

import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { createSimulation, deriveField, loadCase } from '../../src/index.js';
import { snapshotToNpz } from '../../src/io/numpy/npz.js';
import { fieldLabel } from '../../src/io/pictures/labels.js';
import { paint, pictureOf } from '../../src/io/pictures/picture.js';
import { pictureToPng } from '../../src/io/pictures/png.js';
import { snapshotToVti } from '../../src/io/vti.js';
import { arraysOf } from '../support/cli.js';
import { joinChunks } from '../support/numbers.js';

async function started(definition) {
  const problem = loadCase({ domain: { x: [0, 4], y: [0, 2] }, cells: [4, 2], end_time: 0, ...definition });
  const simulation = await createSimulation(problem, { backend: 'reference', onNote() {} });
  return { problem, snapshot: { ...(await simulation.snapshot()), time: 3 } };
}

const { problem, snapshot } = await started({
  equation: 'euler',
  main_field: 'h',
  parameters: { gamma: 2, accel_y: -2, mach: 5 },
  initial: { rho: 2, u: 'x - 1.5', v: 0, p: '8 * y' },
  field: { T: 'p / rho', h: '2 * T + t', hole: 'log(u)' },
});
const byRow = (low, high) => [low, low, low, low, high, high, high, high];

test('deriveField takes a field of the case, total_energy, or an expression', () => {
  const valuesOf = (field) => [...deriveField(problem, snapshot, field)];
  expect(valuesOf('h')).toEqual(byRow(7, 15));
  expect(valuesOf('total_energy')).toEqual([7, 6, 7, 10, 19, 18, 19, 22]);
  expect(valuesOf('T * x + y')).toEqual([1.5, 3.5, 5.5, 7.5, 4.5, 10.5, 16.5, 22.5]);
  // On its own the name is the field, and in an expression the parameter.
  expect(valuesOf('mach').slice(0, 4)).toEqual([0.5, 0, 0.5, 1]);
  expect(valuesOf('2 * mach')).toEqual(byRow(10, 10));
  expect(() => valuesOf('hoel')).toThrow('unknown field "hoel"; did you mean "hole"');
  expect(() => valuesOf('gamma')).toThrow('unknown field "gamma"');
  expect(() => valuesOf('log(rho')).toThrow('the expression ends where ")" should follow');
});

test("npz and VTI hold the user's fields, as they are", () => {
  const arrays = arraysOf(joinChunks(snapshotToNpz(problem, snapshot)));
  expect(Object.keys(arrays)).toEqual(['x', 'y', 't', 'rho', 'rhou', 'rhov', 'rhoE', 'T', 'h', 'hole']);
  expect(arrays.T).toEqual({ shape: [2, 4], values: Float64Array.from(byRow(2, 6)) });
  expect([...arrays.hole.values.subarray(0, 4)]).toEqual([NaN, -Infinity, 0, Math.LN2]);

  const file = Buffer.from(joinChunks(snapshotToVti(problem, snapshot)));
  const text = file.toString('latin1');
  expect(text).toContain('<CellData Scalars="h">');
  const offset = Number(/Name="h" format="appended" offset="(\d+)"/.exec(text)[1]);
  const at = text.indexOf('_', text.indexOf('<AppendedData')) + 9 + offset;
  expect([0, 7].map((cell) => file.readDoubleLE(at + 8 * cell))).toEqual([7, 15]);
});

test.each([
  [undefined, [7, 15], 'viridis'],
  ['u^2', [0, 4], 'viridis'],
  ['u^2 - 1e-12', [-1e-12, 4 - 1e-12], 'viridis'],
  ['2 * u', [-4, 4], 'blue-red'],
  ['hole', [0, Math.LN2], 'viridis'],
  ['sqrt(-p)', [-1, 1], 'blue-red'],
])('the picture of %s has the range %j in %s', (field, range, map) => {
  expect(pictureOf(problem, snapshot, { field })).toMatchObject({ range, map });
});

test('cells without a finite value are grey, and leave their neighbours alone', () => {
  const picture = pictureOf(problem, snapshot, { field: 'hole' });
  const [grey, low, high] = [
    [128, 128, 128],
    [0x44, 0x01, 0x54],
    [0xfd, 0xe7, 0x25],
  ];
  expect([...decode(pictureToPng(picture)).data.subarray(0, 12)]).toEqual([grey, grey, low, high].flat());
  const smooth = paint({ ...picture, isSmooth: true }, { i: 0, j: 0, columns: 4, rows: 2 }, 8, 4);
  expect([3, 4, 7].map((x) => [...smooth.subarray(4 * x, 4 * x + 3)])).toEqual([grey, low, high]);
});

test('dry land stays land where a field is not finite on it', async () => {
  const coast = await started({
    equation: 'shallow-water',
    bed: { b: 'x' },
    initial: { eta: 2, u: 0, v: 0 },
    boundary: { all: 'wall' },
    field: { ratio: 'b / h' },
  });
  const [picture, depth] = ['ratio', 'h'].map((field) => pictureOf(coast.problem, coast.snapshot, { field }));
  expect(picture.range).toEqual([1 / 3, 3]);
  expect(picture.land).toEqual(depth.land);
});

test("a user's field is labelled with its name alone", () => {
  expect(['h', 'p', 'log(p)'].map((field) => fieldLabel(problem, field))).toEqual([
    'h',
    'pressure p',
    'log(p)',
  ]);
});
