import { describe, expect, onTestFinished, test } from 'vitest';
import { cpuMemoryBytes } from '../../src/cpu/backend.js';
import { cutIntoSlabs, slabBytes } from '../../src/cpu/slabs/plan.js';
import { host, useHost } from '../../src/host/host.js';
import { createSimulation, loadCase, parseCase } from '../../src/node/index.js';
import { CPU_PRECISIONS } from '../../src/model/precision/precision.js';
import { resumeFrom } from '../../src/simulation/checkpoint/reader.js';
import { extraProblem } from '../../src/simulation/cross-check/matrix.js';
import { builtInSource } from '../../src/cases/built-in.js';
import { CLI, launch } from '../support/cli.js';
import { checkpointOf } from '../support/checkpoint.js';
import { distance, peak } from '../support/numbers.js';
import { slowIf } from '../support/slow.js';
import { solve, start } from '../support/solve.js';

const MIB = 2 ** 20;

const pulse = (amplitude, options) =>
  loadCase(
    {
      equation: 'acoustics',
      domain: { x: [0, 1], y: [0, 1] },
      cells: [2000, 1],
      end_time: 1,
      initial: { u: 0, v: 0, p: `${amplitude} * (abs(x - 0.5) < 0.002) * sign(x - 0.5)` },
    },
    options,
  );

describe.each(CPU_PRECISIONS)('in %s', (precision) => {
  test.each([
    ['viscous', 'gf2'],
    ['friction', 'gf'],
    ['driven', 'fv2'],
    ['rk3', 'gf-shock'],
    ['drying', 'gf2'],
    ['dyed', 'gf4'],
  ])('%s under %s has the same bits however the grid is cut', async (name, scheme) => {
    const problem = extraProblem(name, { scheme });
    const run = async (options) =>
      (await solve(problem, 'cpu', { precision, steps: 25, ...options })).snapshot;
    const small = slabBytes(problem, precision, 23) / 6;
    expect(cutIntoSlabs(problem, precision, 2, small).length).toBeGreaterThan(4);
    const whole = await run({ threads: 1 });
    expect(await run({ threads: 3 })).toEqual(whole);
    expect(await run({ threads: 1, slabBytes: small })).toEqual(whole);
    expect(await run({ threads: 2, slabBytes: small })).toEqual(whole);
  });

  test('the front of a disturbance leaves no subnormals', async () => {
    const { fields } = await solve(pulse(1, { cfl: 0.1 }), 'cpu', { precision, steps: 900 });
    const sizes = fields.p.map(Math.abs).filter((size) => size > 0);
    expect(sizes.length).toBeLessThan(1500);
    expect(Math.min(...sizes)).toBeGreaterThan(precision === 'single' ? 1e-19 : 1e-103);
  });

  test('a start that is itself faint is not flushed', async () => {
    const scale = precision === 'single' ? 2 ** -70 : 2 ** -400;
    const [usual, faint] = [
      await solve(pulse(1), 'cpu', { precision, steps: 50 }),
      await solve(pulse(scale), 'cpu', { precision, steps: 50 }),
    ];
    expect(
      distance(
        faint.fields.p.map((p) => p / scale),
        usual.fields.p,
      ),
    ).toBeLessThan(1e-10 * peak(usual.fields.p));
  });
});

describe.each([
  ['cpu', 'single'],
  ['cpu', 'double'],
  ['reference', 'double'],
])('on the %s in %s', (backend, precision) => {
  test.each([
    ['kh-lecoanet', { cells: [13, 26] }, '[initial]'],
    [
      'supercritical-bump',
      { cells: [21, 9], scheme: 'gf2' },
      '[physics]\nmanning = 0.1\n[initial]\ndye = "sin(x)"',
    ],
    ['thacker-bowl', { cells: 22, scheme: 'gf-shock', integrator: 'rk3' }, '[initial]'],
    ['macdonald-channel', { cells: [50, 1] }, '[initial]'],
  ])('%s goes on from a checkpoint bit for bit', async (name, choices, heading) => {
    const source = builtInSource(name);
    const text = source.text.replace('[initial]', heading);
    const solver = await start(parseCase(text, choices), backend, { precision });
    onTestFinished(() => solver.destroy());
    await solver.advanceSteps(15);
    const checkpoint = await checkpointOf(solver, text);
    const resumed = await resumeFrom(checkpoint, { backend: checkpoint.state.kind, threads: 2 });
    onTestFinished(() => resumed.destroy());
    for (const run of [solver, resumed]) await run.advanceSteps(15);
    expect([resumed.backend, resumed.precision]).toEqual([backend, precision]);
    expect(await resumed.snapshot()).toEqual(await solver.snapshot());
  });
});

describe('the precision', () => {
  const chosen = async (problem, options) => {
    const real = host();
    useHost({ ...real, requestAdapter: async () => 'No WebGPU adapter was found.' });
    const sim = await createSimulation(problem, { onNote: () => undefined, ...options }).finally(() =>
      useHost(real),
    );
    sim.destroy();
    return sim;
  };
  const layer = (parameters) => loadCase('kelvin-helmholtz', { cells: [32, 16], parameters });

  test.each([
    [{}, 'single'],
    [{ precision: 'extended' }, 'double'],
    [{ precision: 'double' }, 'double'],
    [{ backend: 'cpu' }, 'double'],
    [{ backend: 'cpu', precision: 'extended' }, 'double'],
    [{ backend: 'cpu', precision: 'single' }, 'single'],
  ])('of a plain flow with %j is %s', async (options, precision) => {
    expect(await chosen(layer(), options)).toMatchObject({ backend: 'cpu', precision, notes: [] });
  });

  test('is double where f32 would lose the flow, under any scheme, and single then gets a note', async () => {
    const faint = layer({ seed: 1e-8 });
    for (const scheme of ['gf', 'fv2'])
      expect(await chosen({ ...faint, scheme })).toMatchObject({
        precision: 'double',
        reason: expect.any(String),
      });
    expect((await chosen(faint, { precision: 'single' })).notes).toEqual([
      expect.stringContaining('may give a wrong result'),
    ]);
  });

  test('is double in units that f32 cannot hold, where single is refused', async () => {
    const huge = { ...pulse(1), grid: { nx: 8, ny: 8, x: [0, 1e20], y: [0, 1e20] } };
    expect(await chosen(huge)).toMatchObject({
      precision: 'double',
      reason: expect.stringContaining('units'),
    });
    await expect(chosen(huge, { precision: 'single' })).rejects.toThrow(
      "beyond what the CPU's f32 can work with",
    );
  });

  test('cannot be double on the GPU', () =>
    expect(start(layer(), 'gpu', { precision: 'double' })).rejects.toThrow(
      'the GPU has no double precision',
    ));
});

describe('memory', () => {
  test('Euler on 4096² takes one copy of its state', () => {
    const problem = loadCase('kelvin-helmholtz', { cells: 4096 });
    expect(cpuMemoryBytes(problem, 'single')).toBeLessThan(262 * MIB);
    expect(cpuMemoryBytes(problem, 'double')).toBeLessThan(522 * MIB);
  });

  test('and its whole process stays under 700 MiB', slowIf(true), async () => {
    const report = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';
    const words = 'run kelvin-helmholtz --cells 4096 --steps 3 --backend cpu --precision single'.split(' ');
    const { status, stdout } = await launch(process.execPath, ['--import', report, CLI, ...words]).finished;
    expect(status).toBe(0);
    expect(Number(stdout.trim().split('\n').at(-1))).toBeLessThan(700 * 1024);
  });

  test('the largest grid is cut into slabs that each fit one memory', () => {
    const problem = loadCase('kh-lecoanet', { cells: 16384 });
    for (const threads of [1, 3, 64]) {
      const spans = cutIntoSlabs(problem, 'double', threads);
      expect(spans.length % threads).toBe(0);
      for (const { first, end } of spans)
        expect(slabBytes(problem, 'double', end - first)).toBeLessThan(1100 * MIB);
    }
  });

  test('a grid that does not fit is refused, with what it needs', async () => {
    const real = host();
    useHost({ ...real, memoryBytes: () => 100 * MIB });
    onTestFinished(() => useHost(real));
    await expect(start(loadCase('kelvin-helmholtz', { cells: 4096 }))).rejects.toThrow(
      /needs 5\d\d MiB of memory, and this machine has 100 MiB/,
    );
  });

  test('so is one whose memory the engine will not give', async () => {
    const words = 'run kelvin-helmholtz --cells 1024 --backend cpu'.split(' ');
    const { status, stderr } = await launch(process.execPath, ['--wasm-max-mem-pages=100', CLI, ...words])
      .finished;
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/needs 3\d(\.\d)? MiB of memory, which is not available here/),
    ]);
  });
});

test('without WebAssembly the reference runs and says so, and there is no cpu backend to verify', async () => {
  const without = (words) =>
    launch(process.execPath, ['--no-expose-wasm', CLI, ...words.split(' ')]).finished;
  const { backend, precision, notes } = JSON.parse(
    (await without('run dam-break --cells 12 --backend cpu --precision single --json')).stdout,
  );
  expect([backend, precision]).toEqual(['reference', 'double']);
  expect(notes).toEqual([
    expect.stringContaining('WebAssembly is turned off here, so the reference backend runs'),
  ]);
  expect(await without('verify --backend cpu')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no cpu backend to check'),
  });
});
