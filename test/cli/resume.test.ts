import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { writeNpz } from '../../src/io/numpy/npz.js';
import { readCheckpoint } from '../../src/simulation/checkpoint/reader.js';
import { bayOnDisk } from '../support/bay.js';
import {
  arraysOf,
  CLI,
  cli,
  cliJson,
  historyOf,
  launch,
  readOutput,
  startCli,
  waitUntil,
} from '../support/cli.js';
import { distance, joinChunks } from '../support/numbers.js';
import { scratchFolder } from '../support/scratch.js';
import { eachOf, isGpu, SLOW } from '../support/slow.js';

function expectSameFiles(folder, unbroken) {
  expect(readdirSync(folder).sort()).toEqual(readdirSync(unbroken).sort());
  for (const name of readdirSync(unbroken))
    expect(readFileSync(join(folder, name)).equals(readFileSync(join(unbroken, name))), name).toBe(true);
}

const clockOf = (folder) => readCheckpoint(readOutput(folder, 'checkpoint.npz'), 'checkpoint').clock;

eachOf(
  describe,
  ['cpu', 'gpu'],
  isGpu,
)('on the %s, a resumed run is the unbroken one', (backend) => {
  test('from an output time, across a perturbation, with the case file gone', async () => {
    const { folder, file } = bayOnDisk();
    const [unbroken, broken] = [scratchFolder(), scratchFolder()];
    const run = `run --backend ${backend} --kernel fused --every 5 --format npz,vti`;
    await cliJson(run, file, '--out', unbroken);
    await cliJson(run, file, '--out', broken, '--t-end', '20');
    rmSync(folder, { recursive: true });
    // On the GPU the perturbation makes this an extended run.
    // Before the perturbation, at it, and after it.
    for (const time of [25, 40, 60])
      expect((await cliJson(`resume --t-end ${time}`, join(broken, 'checkpoint.npz'))).backend).toBe(backend);
    expectSameFiles(broken, unbroken);
    await cliJson('resume', broken);
    expectSameFiles(broken, unbroken);
  });

  test('after timed checkpoints, SIGTERM, SIGHUP and SIGINT', SLOW, async () => {
    const [unbroken, broken] = [scratchFolder(), scratchFolder()];
    const run = `run kelvin-helmholtz --cells 48x24 --t-end 60 --at 45 --backend ${backend} --out`;
    await cliJson(run, unbroken);
    let steps = 0;
    for (const [words, signal, status] of [
      [run, 'SIGTERM', 143],
      ['resume', 'SIGHUP', 129],
      ['resume', 'SIGINT', 130],
    ]) {
      const { child, finished } = startCli(words, broken, '--checkpoint-seconds', '0.001');
      await waitUntil(() => existsSync(join(broken, 'checkpoint.npz')) && clockOf(broken).steps > steps);
      child.kill(signal);
      expect(await finished).toMatchObject({ status, stderr: expect.stringContaining('cornerflux resume') });
      steps = clockOf(broken).steps;
    }
    await cliJson('resume', broken);
    expectSameFiles(broken, unbroken);
  });

  test('after SIGKILL during a write', SLOW, async () => {
    const [unbroken, broken] = [scratchFolder(), scratchFolder()];
    const run = `run kelvin-helmholtz --cells 256 --t-end 0.012 --every 0.002 --format vti --backend ${backend} --out`;
    await cliJson(run, unbroken);
    const isWriting = () => readdirSync(broken).some((name) => name.endsWith('.partial'));
    const { child, finished } = startCli(run, broken);
    // Frozen while the test looks, so that the kill is sure to land inside a write.
    await waitUntil(() => {
      if (!existsSync(join(broken, 'frame_00001.vti')) || !isWriting()) return false;
      child.kill('SIGSTOP');
      return isWriting() || !child.kill('SIGCONT');
    });
    child.kill('SIGKILL');
    expect((await finished).signal).toBe('SIGKILL');
    await cliJson('resume', broken);
    expectSameFiles(broken, unbroken);
  });
});

describe.each(['cpu', 'gpu'])('a checkpoint of format 1 from the %s', (writer) => {
  test.each(['cpu', 'gpu'])('goes on, on the %s', async (backend) => {
    const [unbroken, out] = [scratchFolder(), scratchFolder()];
    await cliJson('run --backend cpu --every 10', bayOnDisk().file, '--out', unbroken);
    const { precision } = await cliJson(
      `resume test/fixtures/checkpoint-v1-${writer}.npz --t-end 60 --backend ${backend} --out`,
      out,
    );
    expect(precision).toBe(backend === 'gpu' ? 'single' : 'double');
    const [actual, expected] = [out, unbroken].map((folder) => arraysOf(readOutput(folder, 'final.npz')));
    for (const name of ['h', 'hu', 'b', 'delta_h']) {
      expect(distance(actual[name].values, expected[name].values)).toBeLessThan(
        writer === 'cpu' && backend === 'cpu' ? 1e-12 : 1e-5,
      );
    }
    expect(historyOf(out).map(({ time }) => time)).toEqual([0, 10, 20, 30, 40, 50, 60]);
    expect(readdirSync(out).filter((name) => /^frame.*npz/.test(name))).toEqual([
      'frame_00004.npz',
      'frame_00005.npz',
      'frame_00006.npz',
    ]);
  });
});

test.each([
  ['checkpoint-v2-gpu.npz', '', 'extended', 1e-7],
  ['checkpoint-v2-gpu.npz', ' --backend cpu', 'double', 1e-7],
  ['checkpoint-v2-gpu.npz', ' --precision single', 'single', 1e-5],
  ['checkpoint-v1-gpu.npz', ' --precision extended', 'extended', 1e-5],
])('%s%s goes on in %s', async (fixture, flags, precision, tolerance) => {
  const [unbroken, out] = [scratchFolder(), scratchFolder()];
  await cliJson('run --backend cpu --every 10', bayOnDisk().file, '--out', unbroken);
  expect(await cliJson(`resume test/fixtures/${fixture} --t-end 60${flags} --out`, out)).toMatchObject({
    precision,
  });
  const [actual, expected] = [out, unbroken].map((folder) => arraysOf(readOutput(folder, 'final.npz')));
  expect(distance(actual.h.values, expected.h.values)).toBeLessThan(tolerance);
});

const resumedArrays = async (fixture, flags) => {
  const out = scratchFolder();
  const summary = await cliJson(`resume test/fixtures/${fixture} ${flags} --out`, out);
  return { summary, ...arraysOf(readOutput(out, 'final.npz')) };
};
const onReference = new Map();
const meanDistance = (a, b) => a.reduce((sum, value, n) => sum + Math.abs(value - b[n]), 0) / a.length;

// The release that wrote format 3 had other fluxes at the shoreline, so its result is near, and the reference's is the same.
eachOf(
  test,
  [
    ['checkpoint-v3-cpu.npz', '', 'cpu', 'double', 1e-11],
    ['checkpoint-v4-cpu-double.npz', '', 'cpu', 'double', 1e-11],
    ['checkpoint-v4-cpu-single.npz', '', 'cpu', 'single', 1e-4],
    ['checkpoint-v4-cpu-single.npz', ' --backend gpu', 'gpu', 'single', 1e-4],
    ['checkpoint-v5-cpu-double.npz', '', 'cpu', 'double', 1e-11],
    ['checkpoint-v5-cpu-single.npz', '', 'cpu', 'single', 1e-4],
  ],
  (_, __, backend) => isGpu(backend),
)('%s%s goes on, on the %s in %s', async (fixture, flags, backend, precision, tolerance) => {
  const twin = fixture.replace('single', 'double');
  if (!onReference.has(twin)) onReference.set(twin, resumedArrays(twin, '--t-end 4 --backend reference'));
  const [actual, expected] = [await resumedArrays(fixture, `--t-end 4${flags}`), await onReference.get(twin)];
  expect(actual.summary).toMatchObject({ backend, precision });
  const released = arraysOf(readOutput('test/fixtures', 'checkpoint-v3-cpu-final.npz'));
  for (const name of ['h', 'hu', 'hv', 'h_max'])
    expect(distance(actual[name].values, expected[name].values), name).toBeLessThan(tolerance);
  // The depth changes by 1.4 on the way.
  expect(meanDistance(actual.h.values, released.h.values)).toBeLessThan(0.035);
});

// Made by: cornerflux resume checkpoint-v4-cpu-single.npz --steps 130, and the same for double.
eachOf(
  test,
  [
    ['single', 'cpu'],
    ['single', 'gpu'],
    ['double', 'cpu'],
    ['double', 'reference'],
  ],
  (_, backend) => isGpu(backend),
)('checkpoint-v5-cpu-%s opens with its total of the dye, on the %s', async (precision, backend) => {
  const file = `test/fixtures/checkpoint-v5-cpu-${precision}.npz`;
  const { integrals } = await cliJson(
    `resume ${file} --steps 130 --backend ${backend} --out`,
    scratchFolder(),
  );
  expect(integrals.hdye / 32819.618113251185).toBeCloseTo(1, precision === 'double' ? 12 : 6);
});

describe.each(['v3-cpu', 'v3-gpu', 'v4-cpu-single', 'v4-cpu-double'])('checkpoint-%s', (name) => {
  eachOf(
    test,
    // The GPU gets one of each way to store the dye.
    ['cpu', 'reference', ...(['v3-gpu', 'v4-cpu-double'].includes(name) ? ['gpu'] : [])],
    isGpu,
  )('opens with the same dye in its water, on the %s', async (backend) => {
    const [file, out] = [`checkpoint-${name}.npz`, scratchFolder()];
    const stored = arraysOf(readOutput('test/fixtures', file));
    const { steps } = readCheckpoint(readOutput('test/fixtures', file), file).clock;
    const { integrals } = await cliJson(
      `resume test/fixtures/${file} --steps ${steps} --backend ${backend} --out`,
      out,
    );
    const { h, hu, h_max, dye } = arraysOf(readOutput(out, 'final.npz'));
    if (stored.h)
      for (const [name, { values }] of Object.entries({ h, hu, h_max }))
        expect(distance(values, stored[name].values), name).toBeLessThan(backend === 'gpu' ? 1e-4 : 1e-12);
    const inWater = (values) => values.filter((_, cell) => h.values[cell] > 0);
    expect(Math.max(...inWater(dye.values))).toBeGreaterThan(0.5);
    expect(distance(inWater(dye.values), inWater((stored.dye ?? stored.device_dye).values))).toBeLessThan(
      3e-7,
    );
    expect(integrals.hdye).toBeGreaterThan(0);
    // The old rows have no total of the dye.
    expect(readFileSync(join(out, 'history.csv'), 'utf8')).toMatch(/,hdye\n0,.*,NaN\n/);
  });
});

test('a checkpoint of format 1 under rotation keeps its integrator and its step, through a later one too', async () => {
  const out = scratchFolder();
  const { stderr } = await cli('resume test/fixtures/checkpoint-v1-rotating.npz --steps 3 --out', out);
  expect(stderr).toContain('under rotation; use rk2');
  const { integrator, time } = await cliJson('resume --steps 4', out);
  // cfl 0.7 on cells of 40 km, with waves of 2 m/s on a current of under 1 m/s. The limit of rotation is 500 s.
  expect([integrator, time > 4 * 9000]).toEqual(['euler', true]);
});

test('an initial state from our own output survives in the checkpoint', async () => {
  const first = scratchFolder();
  await cliJson('run potential-flow --cells 8 --t-end 0 --out', first);
  const text =
    'equation = "shallow-water"\ndomain = { x = [-1, 1], y = [-1, 1] }\ncells = 8\nend_time = 0.2\ninitial.file = "final.npz"\nboundary.all = "fixed"\nexact.steady = true';
  const folder = scratchFolder({ 'again.toml': text, 'final.npz': readOutput(first, 'final.npz') });
  const out = scratchFolder();
  const unbroken = await cliJson('run --at 0.1', join(folder, 'again.toml'));
  await cliJson('run --t-end 0.1', join(folder, 'again.toml'), '--out', out);
  rmSync(folder, { recursive: true });
  expect((await cliJson('resume --t-end 0.2', out)).errors).toEqual(unbroken.errors);
});

test('after an unphysical state the last good checkpoint and the history remain', async () => {
  const out = scratchFolder();
  const { status, stdout } = await cli(
    'run sod-circular --cells 50 --at 0.01 --backend gpu --json --out',
    out,
  );
  expect({ status, field: JSON.parse(stdout).fault.field }).toEqual({ status: 1, field: 'p' });
  expect(clockOf(out).time).toBe(0.01);
  expect(historyOf(out).map(({ time }) => time)).toEqual([0, 0.01]);
  expect(existsSync(join(out, 'final.npz'))).toBe(false);
});

test('after a write fails the last good checkpoint and the history remain', async () => {
  const out = scratchFolder();
  // 150 blocks hold the checkpoint of 50 kB, but not a VTI of 130 kB.
  const command = `ulimit -f 150; exec "$0" "$1" run isentropic-vortex --at 0.5 --format vti --backend cpu --out "$2"`;
  const { status, stderr } = await launch('sh', ['-c', command, process.execPath, CLI, out]).finished;
  expect(status).toBe(1);
  expect(stderr).toMatch(/cannot write .*frame_00000.vti: the file is too large/);
  expect(readdirSync(out).sort()).toEqual(['checkpoint.npz', 'history.csv']);
  expect((await cliJson('resume', out)).time).toBe(1);
});

test('a checkpoint does not overwrite the results of another run', async () => {
  const out = scratchFolder();
  await cliJson('run lake-at-rest --out', out);
  copyFileSync('test/fixtures/checkpoint-v1-cpu.npz', join(out, 'other.npz'));
  expect(await cli('resume', join(out, 'other.npz'))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('already holds results'),
  });
  // Or its user would reach for --force, and only then hear of the bad flag.
  expect((await cli('run lake-at-rest --every 1e-12 --out', out)).stderr).toMatch(/^error: --every/);
});

describe('refusals are quick and small', () => {
  const good = readOutput('test/fixtures', 'checkpoint-v1-cpu.npz');
  const changed = (arrays) => joinChunks(writeNpz({ ...arraysOf(good), ...arrays }));
  const withMetadata = (from, to) => {
    const values = new TextEncoder().encode(
      new TextDecoder().decode(arraysOf(good).metadata.values).replace(from, to),
    );
    return changed({ metadata: { shape: [values.length], values } });
  };
  /** Every entry of the directory claims to be deflated, and to unpack to `size` bytes. */
  const promising = (bytes, size) => {
    const file = Buffer.from(bytes);
    for (let at = -1; (at = file.indexOf('PK\x01\x02', at + 1)) >= 0; file.writeUInt32LE(size, at + 24))
      file.writeUInt16LE(8, at + 10);
    return file;
  };
  const filler = { shape: [4e6], values: new Uint8Array(4e6) };
  const caseWith = (lines) =>
    `equation = "shallow-water"\ndomain = { x = [0, 1], y = [0, 1] }\nend_time = 1\ninitial = { h = 1, u = 0, v = 0 }\n${lines}`;

  test.each([
    ['an empty checkpoint', 'resume', new Uint8Array(), 'not an .npz archive'],
    ['a truncated checkpoint', 'resume', good.subarray(0, good.length - 900), 'cut short or damaged'],
    ['a corrupt checkpoint', 'resume', good.with(3000, good[3000] ^ 1), 'fails its checksum'],
    [
      'a newer checkpoint',
      'resume',
      changed({ format_version: { shape: [], values: Float64Array.of(99) } }),
      'format version 99',
    ],
    [
      'a checkpoint that claims a huge grid',
      'resume',
      withMetadata('"cells":[12,9]', '"cells":[16000,16000]'),
      'should have shape (16000, 16000)',
    ],
    [
      'a checkpoint with a dry cell',
      'resume',
      changed({ h: { shape: [9, 12], values: new Float64Array(108) } }),
      'damaged: h is 0',
    ],
    ['a frame', 'resume', readOutput('test/fixtures', 'state-f8.npz'), 'not a checkpoint'],
    [
      'an archive that promises too much',
      'resume',
      promising(good, 2 ** 31),
      'promises more than it contains',
    ],
    [
      'an archive of over 4 GiB',
      'resume',
      promising(joinChunks(writeNpz({ a: filler, b: filler })), 3 * 2 ** 30),
      'limit of 4 GiB',
    ],
    ['a case of over 1 MB', 'run', '#'.repeat(1_000_001), '1 MB at most'],
    ['a long expression', 'run', caseWith(`cells = "${'1+'.repeat(5000)}1"`), 'the limit is 10000'],
    ['a deep expression', 'run', caseWith(`cells = "${'('.repeat(201)}1${')'.repeat(201)}"`), '200 levels'],
    ['too many cells', 'run', caseWith('cells = 16385'), 'limit of 16384'],
    ['a raster of over 4 GiB', 'run', caseWith('cells = 8\nbed.file = "huge.asc"'), 'limit of 4 GiB'],
  ])('%s', async (_, command, contents, message) => {
    const folder = scratchFolder({
      input: contents,
      'huge.asc': 'ncols 30000\nnrows 30000\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 3',
    });
    const reportMemory =
      'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';
    const { status, stdout, stderr } = await launch(process.execPath, [
      '--max-old-space-size=64',
      '--import',
      reportMemory,
      CLI,
      command,
      join(folder, 'input'),
    ]).finished;
    expect(stderr).toContain(message);
    expect(status).toBe(2);
    expect(Number(stdout)).toBeLessThan(300 * 1024);
  });
});

test('what --set changes in [physics] is reported, and goes on after a restart', async () => {
  const stored = 'test/fixtures/checkpoint-v6-cpu.npz';
  const { text } = readCheckpoint(readFileSync(stored), stored).records.source;
  const [folder, out] = [scratchFolder({ 'wave.toml': text }), scratchFolder()];
  const run = 'run --backend cpu --set viscosity=2*nu --set physics.prandtl=0.5';
  const unbroken = await cliJson(`${run} --at 0.5`, join(folder, 'wave.toml'));
  // A shear wave decays as exp(−νk²t), and the case's own viscosity is half of this one.
  expect(unbroken.monitors.amplitude).toBeCloseTo(Math.exp(-0.01 * (2 * Math.PI) ** 2), 2);
  await cliJson(`${run} --t-end 0.5`, join(folder, 'wave.toml'), '--out', out);
  const physics = { viscosity: '2*nu', prandtl: '0.5' };
  expect(await cliJson('resume --t-end 1', out)).toMatchObject({ physics, monitors: unbroken.monitors });
  const { stdout, stderr } = await cli(`resume ${stored} --t-end 1 --json --out`, scratchFolder());
  expect(stderr).toContain('Changed in [physics]: viscosity = 2*nu, prandtl = 0.5');
  expect(JSON.parse(stdout).monitors.amplitude).toBeCloseTo(unbroken.monitors.amplitude, 10);
});
