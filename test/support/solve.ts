import { afterAll, describe, expect } from 'vitest';
import { describeAdapter, requestDevice } from '../../src/gpu/device/device.js';
import { loadCase } from '../../src/node/index.js';
import { Solver } from '../../src/simulation/solver.js';
import { distance, peak } from './numbers.js';
import { eachOf, isGpu } from './slow.js';

export const BACKENDS = ['cpu', 'gpu'];

/** A suite for each backend. That for the GPU is slow. */
export const describeOnBackends = (body) => eachOf(describe, BACKENDS, isGpu)('on the %s', body);

/** It runs the GPU's shaders in f32, and takes a step far sooner than a software adapter. */
export const CPU_SINGLE = 'cpu in single';

/** For runs of thousands of steps. The cross-check ties the GPU to the same numbers. */
export const describeLongRuns = (body) =>
  eachOf(describe, ['cpu', CPU_SINGLE], (backend) => backend !== 'cpu')('on the %s', body);

/** One real device for a whole test file. Without an adapter the file fails. */
export const device = await requestDevice();
afterAll(() => device.destroy());

/** Its compiler fuses other products and sums in each shader, so the shape of a shader changes the rounding. */
export const isHardware = !describeAdapter(device.adapterInfo).isSoftware;

/** Compares the snapshots of two runs whose shaders differ in shape alone: bit for bit, except on a hardware GPU. */
export function expectSameResult(actual, expected, backend = 'gpu') {
  if (!isGpu(backend) || !isHardware) return expect(actual).toEqual(expected);
  expect(actual.time / expected.time).toBeCloseTo(1, 6);
  for (const [name, values] of Object.entries(expected.fields))
    expect(distance(actual.fields[name], values), name).toBeLessThanOrEqual(1e-5 * peak(values));
}

export function start(problem, backend = 'cpu', options = {}) {
  const engine = backend === CPU_SINGLE ? { backend: 'cpu', precision: 'single' } : { backend };
  return Solver.create(problem, { ...engine, device, ...options });
}

/** Runs a problem to its end, or for `steps`, and gives its state and integrals before and after. */
export async function solve(problem, backend = 'cpu', { steps, ...options } = {}) {
  const solver = await start(problem, backend, options);
  try {
    const [initial, before] = [await solver.snapshot(), await solver.diagnostics()];
    await (steps === undefined ? solver.advanceTo(problem.endTime) : solver.advanceSteps(steps));
    const snapshot = await solver.snapshot();
    return {
      ...snapshot,
      snapshot,
      problem,
      initial: initial.fields,
      before,
      after: await solver.diagnostics(),
      errors: await solver.errors(),
    };
  } finally {
    solver.destroy();
  }
}

export function solveCase(name, options = {}, backend = 'cpu') {
  return solve(loadCase(name, options), backend);
}

/** That of the monitor `size`, in a result of `solve`. */
export const decayRate = ({ before, after, time }) =>
  Math.log(before.monitors.size / after.monitors.size) / time;
