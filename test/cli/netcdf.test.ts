// `npm run test:output` opens such files with xarray and VTK.

import {
  appendFileSync,
  linkSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { OutputFolder } from '../../src/cli/run/output-folder.js';
import { checkPlan } from '../../src/cli/run/run-plan.js';
import { loadCase } from '../../src/index.js';
import { layoutOf, readLayout } from '../../src/io/output/classic-netcdf.js';
import {
  arraysOf,
  CLI,
  cliJson,
  historyOf,
  launch,
  readOutput,
  startCli,
  waitUntil,
} from '../support/cli.js';
import { netCdfOf, record, resume } from '../support/recorded.js';
import { scratchFolder } from '../support/scratch.js';
import { SLOW } from '../support/slow.js';

const GAS = `title = "<b>Düse</b> & \\"jet\\"" # \\ %s 渦
equation = "euler"
domain = { x = [0, 2], y = [0, 1] }
cells = [12, 6]
end_time = 0.25
parameters = { gamma = 1.3, mach = 0.2, history = 7 }
physics.viscosity = 0.001
solid.where = "hypot(x - 1, y - 0.5) < 0.3"
initial = { rho = "1 + 0.1 * sin(pi * x)", u = "mach + 0 * history", v = "0.1 * sin(2 * pi * y) * x * (2 - x)", p = 1 }
field = { time = "x > 1 ? vorticity + force_x : log(0)" }
statistic.late = "first(t > 0.15 && x > 1)"
monitor."a/b é" = "maximum(rho)"
`;
const WATER = `equation = "shallow-water"
domain = { x = [0, 2], y = [0, 1] }
end_time = 1
bed.b = "x * y"
initial = { eta = "3 + y", u = "y", v = "x", dye = "x + y" }`;
const TUBE = {
  'case.toml': `equation = "acoustics"
domain = { x = [0, 1], y = [0, 1] }
cells = [4, 1]
end_time = 1
initial = { u = 0, v = 0, p = "x" }`,
};

const runFileOf = (folder) => netCdfOf(readOutput(folder, 'run.nc'));
const missingOr = (value) => (Number.isFinite(value) ? value : NaN);

function expectFrame({ variables }, index, archive) {
  for (const [name, { values }] of Object.entries(arraysOf(archive)).filter(([name]) => name !== 't')) {
    const { along, values: held } = variables[name];
    const frame = along.startsWith('time') ? held[index] : held;
    expect(
      frame.findIndex((value, n) => !Object.is(value, missingOr(values[n]))),
      name,
    ).toBe(-1);
    expect(frame).toHaveLength(values.length);
  }
}

function expectSameFiles(folder, unbroken) {
  expect(readdirSync(folder).sort()).toEqual(readdirSync(unbroken).sort());
  for (const name of readdirSync(unbroken).filter((name) => name !== 'checkpoint.npz'))
    expect(readFileSync(join(folder, name)).equals(readFileSync(join(unbroken, name))), name).toBe(true);
}

test('run.nc holds the frames, the whole history, the parameters and the text of the case', async () => {
  const out = await record({ 'case.toml': GAS }, { formats: ['npz', 'nc'], every: 0.1, historyEvery: 0.05 });
  const file = runFileOf(out);
  const { attributes, variables } = file;
  ['frame_00000', 'frame_00001', 'frame_00002', 'final'].forEach((name, index) =>
    expectFrame(file, index, readOutput(out, `${name}.npz`)),
  );
  // The user's field keeps its name.
  expect(variables.time_.values).toEqual([0, 0.1, 0.2, 0.25]);
  expect(variables.rho).toMatchObject({ along: 'time_,y,x', _FillValue: NaN });
  expect(variables.rho.values[0][2 * 12 + 5]).toBeNaN();
  expect(variables.late.values.map((frame) => frame[11] > 0.15)).toEqual([false, false, true, true]);
  expect(historyOf(out)).toHaveLength(6);
  expect(variables.history_kinetic_x.values).toEqual(historyOf(out).map((row) => row.kinetic_x));
  expect(variables.history_a_b__).toMatchObject({
    long_name: 'a/b é',
    values: historyOf(out).map((row) => row['a/b é']),
  });
  expect(attributes).toMatchObject({
    Conventions: 'CF-1.8',
    title: '<b>Düse</b> & "jet"',
    case_text: GAS,
    gamma: 1.3,
    mach: 0.2,
    parameter_history: 7,
    physics_viscosity: 0.001,
  });
});

test('--fields chooses among the named fields, and a resumed run keeps to them', async () => {
  const out = await record(TUBE, { formats: ['nc'], fields: ['speed'] });
  const { variables } = runFileOf(out);
  expect(Object.keys(variables).filter((name) => variables[name].along === 'time,y,x')).toEqual(['speed']);
  const before = readOutput(out, 'run.nc');
  await expect(resume(out, { endTime: 2, fields: ['p'] })).rejects.toThrow(
    'holds speed; to save other fields',
  );
  expect(readOutput(out, 'run.nc')).toEqual(before);
  writeFileSync(join(out, 'run.nc'), before.subarray(0, 200));
  await expect(resume(out)).rejects.toThrow('is damaged');
  const check = (field) => () =>
    checkPlan(loadCase('gresho'), { at: [], formats: ['nc'], fields: [field] }, {});
  expect(check('vorticty')).toThrow('vorticity');
  expect(check('log(rho)')).toThrow('under [field]');
});

test('a resumed run cuts its files back to its checkpoint, and ends with the bytes of an unbroken one', async () => {
  const schedule = { formats: ['nc', 'vti'], every: 0.25, historyEvery: 0.125 };
  const unbroken = await record(TUBE, schedule);
  // Extended from an end that is no frame.
  const extended = await record(TUBE, schedule, { endTime: 0.375 });
  const checkpoint = readOutput(extended, 'checkpoint.npz');
  for (const endTime of [0.375, 1, 1]) await resume(extended, { endTime });
  expectSameFiles(extended, unbroken);
  // Killed within a frame, long after its checkpoint.
  const killed = await record(TUBE, schedule, { endTime: 2 });
  writeFileSync(join(killed, 'checkpoint.npz'), checkpoint);
  for (const name of ['run.nc', 'history.csv', 'series.pvd']) appendFileSync(join(killed, name), 'torn');
  await resume(killed, { endTime: 1 });
  expectSameFiles(killed, unbroken);
});

test('a history that outgrows its room moves the frames, and loses none', SLOW, async () => {
  const schedule = { formats: ['nc'], at: [0, 0.01], historyEvery: 1 / 1024, stepLimit: 1100 };
  const parted = await record(TUBE, { ...schedule, stepLimit: 20 });
  const early = runFileOf(parted).variables.p.values.slice(0, 2);
  const { variables } = runFileOf(await resume(parted, schedule));
  expect(variables.p.values.slice(0, 2)).toEqual(early);
  expect(variables.step.values).toEqual([0, 11, 1100]);
  expect(variables.history_u.values).toEqual(historyOf(parted).map(({ u }) => u));
  expect(variables.history_u.values.length).toBeGreaterThan(1024);
});

test('offsets go beyond 4 GiB', () => {
  const variables = ['a', 'b', 'c', 'd'].map((name) => ({
    name,
    dimensions: ['t', 'y', 'x'],
    attributes: {},
  }));
  const dimensions = [
    ['t', 100_000],
    ['y', 16_384],
    ['x', 16_384],
  ];
  const layout = layoutOf({ dimensions, attributes: { note: 'abc', pair: [1, 2] }, variables });
  const { header } = layout;
  expect(Buffer.from(header).readBigUInt64BE(header.length - 8)).toBe(BigInt(header.length + 3 * 2 ** 31));
  expect(readLayout(header)).toEqual(layout);
});

test('many frames write bytes in proportion to their number', SLOW, async () => {
  const bytesOfCheckpoints = async (frames) => {
    const [folder, links] = [new OutputFolder(scratchFolder(), 'refuse'), scratchFolder()];
    const growing = ['run.nc', 'history.csv', 'series.pvd'];
    const write = folder.writeCheckpoint.bind(folder);
    let bytes = 0;
    folder.writeCheckpoint = async (...given) => {
      await write(...given);
      if (bytes === 0) for (const name of growing) linkSync(join(folder.path, name), join(links, name));
      bytes += statSync(folder.checkpointPath).size;
    };
    await record(TUBE, { formats: ['nc', 'vti'], every: 1 / frames }, { folder });
    // They are still the files that the first frame made.
    for (const name of growing) expect(readOutput(links, name)).toEqual(readOutput(folder.path, name));
    return bytes;
  };
  expect(await bytesOfCheckpoints(200)).toBeLessThan(4 * (await bytesOfCheckpoints(50)));
});

test.each([
  ['cpu', 'double'],
  ['cpu', 'single'],
  ['gpu', 'single'],
])(
  'a grid that is saved in bands gives the files of the whole, on the %s in %s',
  SLOW,
  async (backend, precision) => {
    const isPlain = precision === 'single';
    const files = { 'case.toml': isPlain ? WATER : GAS };
    const [options, fields] = [
      { cells: [512, 520], backend, precision },
      isPlain ? ['eta', 'dye'] : ['p', 'time', 'late'],
    ];
    const schedule = { formats: ['npz', 'nc', 'vti', 'tif'], fields, stepLimit: 0 };
    const banded = await record(files, schedule, options);
    // A picture needs a copy of the state, which the other files then share.
    const whole = scratchFolder({ 'checkpoint.npz': readOutput(banded, 'checkpoint.npz') });
    await resume(whole, { formats: [...schedule.formats, 'png'] });
    rmSync(join(whole, 'final.png'));
    expectSameFiles(banded, whole);
  },
);

const RUN =
  'run kelvin-helmholtz --cells 64x32 --t-end 6 --every 0.1 --history-every 0.04 --format nc --backend cpu';

test('after kills, and after a full disk, run.nc is whole and goes on to the same bytes', SLOW, async () => {
  const [unbroken, out] = [scratchFolder(), scratchFolder()];
  await cliJson(`${RUN} --out`, unbroken);
  const whole = runFileOf(unbroken).variables.rho.values;
  const expectFirstFrames = (least) => {
    const { values } = runFileOf(out).variables.rho;
    expect(values.length).toBeGreaterThanOrEqual(least);
    expect(values).toEqual(whole.slice(0, values.length));
  };
  // A frame has 128 blocks.
  const full = await launch('sh', [
    '-c',
    `ulimit -f 1000; exec "$0" "$1" ${RUN} --out "$2"`,
    process.execPath,
    CLI,
    out,
  ]).finished;
  expect(full).toMatchObject({ status: 1, stderr: expect.stringMatching(/cannot write .*run.nc/) });
  expectFirstFrames(6);
  for (const frames of [15, 35]) {
    const { child, finished } = startCli('resume', out);
    await waitUntil(() => statSync(join(out, 'run.nc')).size > (frames + 2) * 2 ** 16);
    child.kill('SIGKILL');
    await finished;
    expectFirstFrames(frames);
  }
  await cliJson('resume', out);
  expectSameFiles(out, unbroken);
});
