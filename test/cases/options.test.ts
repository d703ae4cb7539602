// No option of the library is dropped in silence, whatever it holds.

import { expect, test } from 'vitest';
import { createSimulation, crossCheck, InputError, loadCase } from '../../src/node/index.js';

const BASIN = {
  ...{ equation: 'shallow-water', domain: { x: [0, 100], y: [0, 10] }, cells: [10, 1], end_time: 600 },
  initial: { h: 1, u: 0, v: 0 },
  boundary: { left: { kind: 'discharge', value: 0.01 }, right: 'wall' },
};
const HYDROGRAPH = { times: [0, 300, 600], values: [0, 0.2, 0.1] };

test.each([
  ['as an option replaces a value', BASIN, { series: { left: HYDROGRAPH } }],
  [
    'with its time in the second column',
    { ...BASIN, boundary: { left: { kind: 'discharge', file: 'in.bdy', time_column: 2 }, right: 'wall' } },
    { readFile: () => new TextEncoder().encode('river\n3 seconds\n0 0\n0.2 300\n0.1 600\n') },
  ],
])('a series %s, and lets in its volume', async (_, definition, options) => {
  const sim = await createSimulation(loadCase(definition, options), { backend: 'reference' });
  await sim.advanceTo(600);
  expect((await sim.diagnostics()).integrals.h).toBeCloseTo(1000 + 750, 8);
});

test.each([
  [{ series: { right: HYDROGRAPH } }, /series.right: the right boundary is wall/],
  [{ series: { lfet: HYDROGRAPH } }, /series.lfet: the case has no lfet/],
  [{ series: { left: { times: [0, 1], values: [1] } } }, /of the same length/],
  [{ series: { left: { times: [0, 1], values: [1, NaN] } } }, /item 1 is NaN at t = 1/],
  [{ series: { left: { times: [1, 0], values: [1, 1] } } }, /times must rise/],
  [{ outline: [] }, /outline: .* the case names none/],
  ...['cells', 'cfl', 'dt', 'endTime'].map((name) => [{ [name]: NaN }, name]),
])('%o is refused', (options, message) => {
  expect(() => loadCase(BASIN, options)).toThrow(message);
});

test('an option that is NaN, or of another type, is an InputError that names it', async () => {
  const problem = loadCase(BASIN);
  const sim = await createSimulation(problem, { backend: 'reference' });
  const shared = ['signal', 'onProgress'];
  const ofSetUp = [
    ...shared,
    'threads',
    'workgroupSize',
    'stripLength',
    'stripWidth',
    'tune',
    'adapter',
    'device',
    'onNote',
  ];
  for (const [call, names] of [
    [(options) => sim.advanceSteps(5, options), [...shared, 'batchSeconds', 'batchSecond']],
    [(options) => sim.advanceTo(1, options), ['batchSeconds']],
    [(options) => createSimulation(problem, { backend: 'reference', ...options }), ofSetUp],
    [(options) => crossCheck(problem, { backend: 'cpu', ...options }), [...ofSetUp, 'steps']],
  ])
    for (const name of names)
      for (const value of [NaN, -1, {}]) {
        const error = await call({ [name]: value }).catch((thrown) => thrown);
        expect([error instanceof InputError, error.message]).toEqual([true, expect.stringContaining(name)]);
      }
  await sim.advanceSteps(5, { batchSeconds: Infinity, signal: undefined });
  expect(sim.steps).toBe(5);
});
