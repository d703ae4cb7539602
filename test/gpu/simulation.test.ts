import { describe, expect, test } from 'vitest';
import { BufferPool } from '../../src/gpu/device/buffers.js';
import { describeAdapter, requestDevice } from '../../src/gpu/device/device.js';
import { host, useHost } from '../../src/host/host.js';
import * as library from '../../src/index.js';
import { Solver } from '../../src/simulation/solver.js';
import { distance, peak } from '../support/numbers.js';
import { BACKENDS, device, solve, start } from '../support/solve.js';

const { createSimulation, deriveField, loadCase } = library;
const small = (options = {}) => loadCase('kelvin-helmholtz', { cells: [24, 12], ...options });

test('the library exports what the manual lists, and no more', () => {
  expect(Object.keys(library).sort()).toEqual([
    'CornerfluxError',
    'GpuError',
    'InputError',
    'UnphysicalStateError',
    'createSimulation',
    'crossCheck',
    'deriveField',
    'energySpectrum',
    'listCases',
    'loadCase',
    'parseCase',
    'readCase',
  ]);
});

describe.each([
  ['cpu', 'two-pass', 'euler'],
  ['gpu', 'two-pass', 'euler'],
  ['gpu', 'fused', 'euler'],
  ['gpu', 'fused', 'rk2'],
  ['gpu', 'fused', 'rk2', 'gf2'],
])('%s, %s, %s, %s', (backend, kernel, integrator, scheme) => {
  test('lands on each time, with the same bits whatever the batch size', async () => {
    const run = async (batchSteps) => {
      const sim = await start(small({ integrator, scheme }), backend, { kernel });
      for (const time of [0.1, 1 / 3, 2.5]) {
        while (sim.time < time) await sim.engine.advance(batchSteps, time);
        expect(sim.time).toBe(time);
      }
      const snapshot = await sim.snapshot();
      sim.destroy();
      return snapshot;
    };
    const single = await run(1);
    expect(await run(7)).toEqual(single);
    expect(await run(300)).toEqual(single);
  });
});

describe.each(BACKENDS)('on the %s', (backend) => {
  test('a fixed step leaves no sliver at the end', async () => {
    expect(await solve(small({ dt: 0.001, endTime: 1 }), backend)).toMatchObject({ steps: 1000, time: 1 });
  });

  test('a stopped run goes on unharmed', async () => {
    const sim = await start(small(), backend);
    const controller = new AbortController();
    await expect(
      sim.advanceTo(5, { signal: controller.signal, onProgress: () => controller.abort('enough') }),
    ).rejects.toBe('enough');
    expect(sim.time).toBeLessThan(5);
    const fractions = [];
    await sim.advanceTo(5, {
      onProgress: async ({ fraction }) => void fractions.push([fraction, await sim.snapshot()][0]),
    });
    expect(fractions.at(-1)).toBe(1);
    expect(await sim.snapshot()).toEqual((await solve(small({ endTime: 5 }), backend)).snapshot);
    sim.destroy();
  });

  test('misuse gets a clear error', async () => {
    const sim = await start(small(), backend);
    const advancing = sim.advanceTo(1);
    await expect(sim.advanceTo(2)).rejects.toThrow('already advancing');
    await advancing;
    await expect(sim.advanceTo(0.5)).rejects.toThrow('the run is at t = 1');
    await expect(sim.advanceTo(NaN)).rejects.toThrow('finite');
    await expect(sim.advanceSteps(1.5)).rejects.toThrow('whole number');
    sim.destroy();
    await expect(sim.snapshot()).rejects.toThrow('destroyed');
  });

  test('takes initial data and a bed as functions and typed arrays', async () => {
    const base = { equation: 'shallow-water', domain: { x: [0, 2], y: [0, 1] }, cells: [4, 2], end_time: 0 };
    const b = Float32Array.of(0, 0.125, 0.25, 0.375, 0.5, 0.5, 0.5, 0.5);
    const { fields, bed, x } = await solve(
      loadCase({
        ...base,
        bed: { b },
        initial: { h: (_, y, level) => 1 + y - level, hu: (position) => position, v: 0 },
      }),
      backend,
    );
    expect([...bed]).toEqual([...b]);
    expect([...fields.h]).toEqual([1.25, 1.125, 1, 0.875, 1.25, 1.25, 1.25, 1.25]);
    expect([...fields.hu]).toEqual([...x, ...x]);
  });

  test('a perturbation is added at its time', async () => {
    const problem = loadCase('vortex-perturbation', { cells: 20 });
    const sim = await start({ ...problem, perturbation: { ...problem.perturbation, time: 0.3 } }, backend);
    await sim.advanceTo(0.2);
    expect(peak(deriveField(problem, await sim.snapshot(), 'delta_rho'))).toBe(0);
    await sim.advanceTo(0.3);
    expect(peak(deriveField(problem, await sim.snapshot(), 'delta_rho'))).toBeCloseTo(
      0.005 * Math.exp(-0.125 / 0.64),
      7,
    );
    sim.destroy();
  });

  test('a grid that does not fit is refused with the amount that it needs', async () => {
    const real = host();
    useHost({ ...real, memoryBytes: () => 2 ** 20 });
    const attempt = start(small({ cells: 512 }), backend).finally(() => useHost(real));
    // A hardware GPU has memory of its own.
    if (backend === 'gpu' && !describeAdapter(device.adapterInfo).isSoftware) (await attempt).destroy();
    else
      await expect(attempt).rejects.toThrow(/512×512 needs [\d.]+ MiB of memory, and this machine has 1 MiB/);
  });
});

test('a run that outlasts the GPU clock fails, and does not claim to have ended', async () => {
  const expanding = {
    equation: 'acoustics',
    domain: { x: [0, 1], y: [0, 1] },
    cells: 4,
    end_time: 1,
    initial: { p: 0, u: 1, v: 0 },
    source: { u: '-0.1 * u / (t + 1e-14)' },
  };
  await expect(solve(loadCase(expanding, { scheme: 'gf' }), 'gpu')).rejects.toThrow(
    /clock ends.*cpu backend/,
  );
});

test('the GPU clock lands on the end of a short rain on dry land', async () => {
  const shower = {
    equation: 'shallow-water',
    domain: { x: [0, 8000], y: [0, 8000] },
    cells: 4,
    end_time: 10.1,
    physics: { dry_depth: 1e-6, rain: 1e-5 },
    initial: { h: 0, u: 0, v: 0 },
  };
  const { fields } = await solve(loadCase(shower, { scheme: 'gf' }), 'gpu', { precision: 'single' });
  expect(fields.h[0] / (1e-5 * 10.1)).toBeCloseTo(1, 6);
});

test('the GPU clock does not drift late in a long run', async () => {
  const problem = small({ dt: 1e-4 });
  const { snapshot } = await solve(problem, 'cpu', { steps: 0 });
  const sim = await Solver.create(
    problem,
    { device },
    { clock: { time: 8000, steps: 0 }, state: { kind: 'cpu', fields: snapshot.fields } },
  );
  await sim.advanceTo(8000.1);
  expect(sim.steps).toBe(1000);
  expect(
    distance((await sim.snapshot()).fields.rhov, (await solve(problem, 'cpu', { steps: 1000 })).fields.rhov),
  ).toBeLessThan(1e-7);
  sim.destroy();
});

test('auto takes a hardware GPU, else the CPU', async () => {
  const sim = await createSimulation(small());
  expect(sim.backend).toBe(describeAdapter(device.adapterInfo).isSoftware ? 'cpu' : 'gpu');
  sim.destroy();
});

test('a lost device is reported', async () => {
  const own = await requestDevice();
  const sim = await createSimulation(small(), { device: own });
  own.destroy();
  await expect(sim.advanceTo(1)).rejects.toMatchObject({ name: 'GpuError', kind: 'lost' });
});

test('a real out-of-memory error is caught and worded', async () => {
  // SwiftShader allows buffers a little larger than it can allocate. A real GPU runs out after a few.
  const adapter = await host().requestAdapter();
  const { maxBufferSize } = adapter.limits;
  const roomy = await adapter.requestDevice({ requiredLimits: { maxBufferSize } });
  const pool = new BufferPool(roomy);
  const count = describeAdapter(adapter.info).isSoftware ? 1 : Math.ceil(2 ** 40 / maxBufferSize);
  const attempt = pool.allocating('The grid', 2 ** 31, () =>
    Array.from({ length: count }, () => pool.create('huge', maxBufferSize)),
  );
  await expect(attempt).rejects.toMatchObject({
    kind: 'out-of-memory',
    message: expect.stringContaining('The grid needs 2 GiB of GPU memory'),
  });
  roomy.destroy();
});

test('derived fields match their formulas', async () => {
  const initial = { rho: 2, u: '-y', v: '2 * x', p: 5 };
  const { problem, snapshot } = await solve(
    loadCase({
      equation: 'euler',
      domain: { x: [0, 2], y: [0, 2] },
      cells: [2, 4],
      end_time: 0,
      initial,
      boundary: { all: 'wall' },
    }),
  );
  const field = (name) => deriveField(problem, snapshot, name);
  expect(distance(field('vorticity'), new Array(8).fill(3))).toBeLessThan(1e-14);
  expect(field('p')[5]).toBeCloseTo(5, 13);
  expect(field('mach')[1]).toBeCloseTo(Math.hypot(0.25, 3) / Math.sqrt(3.5), 13);
  expect(() => field('vortcity')).toThrow('did you mean "vorticity"');
});

describe('physical units', () => {
  const gas = (length, rho, c) =>
    loadCase({
      equation: 'euler',
      domain: { x: [0, length], y: [0, length] },
      cells: 16,
      end_time: length / c,
      initial: {
        rho,
        u: (x, y) => 0.1 * c * Math.cos((2 * Math.PI * (x + y)) / length),
        v: 0,
        p: rho * c * c,
      },
    });

  test.each([
    ['the atmosphere', 1e7, 1, 300],
    ['a micrometre of water', 1e-6, 1000, 1500],
  ])('the GPU is right in SI for %s', async (_, ...units) => {
    expect((await library.crossCheck(gas(...units), { device, steps: 20 })).passed).toBe(true);
  });

  test.each([
    ['a galaxy in cgs', 3e21, 1e-24, 1e6],
    ['an overflowing density', 1, 1e40, 1],
  ])('the GPU refuses %s, which the CPU runs', async (_, ...units) => {
    await expect(start(gas(...units), 'gpu')).rejects.toThrow(/beyond what the GPU's f32 can work with/);
    expect((await solve(gas(...units))).steps).toBeGreaterThan(10);
  });
});
