import { describe, expect, test } from 'vitest';
import { withStroke } from '../../src/app/draw/drawn-case.js';
import { coverOf, strokeOf } from '../../src/app/draw/stroke.js';
import { builtInSource } from '../../src/cases/built-in.js';
import { resolveSource } from '../../src/cases/load.js';
import { changedByHand } from '../../src/simulation/changing/by-hand.js';
import { readCheckpoint, resumeFrom } from '../../src/simulation/checkpoint/reader.js';
import { checkpointOf } from '../support/checkpoint.js';
import { joinChunks, largest, smallest } from '../support/numbers.js';
import { eachOf, SLOW } from '../support/slow.js';
import { CPU_SINGLE, device, start } from '../support/solve.js';

/** A run, and its strokes. */
async function runOf(text, backend, options = {}) {
  const run = { source: { fileName: 'case.toml', text } };
  run.solver = await start(resolveSource(run.source, options), backend);
  run.draw = async (tool, ...path) => {
    const { solver, source } = run;
    const { grid } = solver.problem;
    const stroke = strokeOf(tool, path, grid);
    run.source = withStroke(source, solver.problem, stroke);
    const checkpoint = await checkpointOf(solver, source.text);
    checkpoint.records.history.push([0, 0, 1, 2, 3, 4, 5, 6]);
    const change = {
      source: run.source,
      problem: resolveSource(run.source, options),
      paint: tool === 'dye' ? coverOf(stroke, grid) : undefined,
    };
    run.checkpoint = readCheckpoint(joinChunks(await changedByHand(checkpoint, change)), 'checkpoint');
    run.solver = await resumeFrom(run.checkpoint, { backend: solver.backend, device });
    solver.destroy();
    return run.solver.snapshot();
  };
  return run;
}

const BOX = `equation = "euler"
scheme = "gf2"
domain = { x = [0, 1], y = [0, 1] }
cells = [24, 24]
end_time = 1
initial = { rho = "1 + x", u = "0.3 * sin(pi * x)", v = 0, p = 1 }
boundary = { all = "wall" }
statistic = { p_max = "greatest(p)" }
`;
const fluid = (values) => values.filter((value) => !Number.isNaN(value));

eachOf(
  describe,
  ['reference', CPU_SINGLE, 'gpu'],
  (backend) => backend !== 'reference',
)('on the %s', (backend) => {
  test('a run goes on through dye, a body and its removal', async () => {
    const run = await runOf(BOX, backend);
    await run.solver.advanceSteps(5);
    const [before, { precision }] = [await run.solver.snapshot(), run.solver];

    const painted = await run.draw('dye', [0.2, 0.5], [0.8, 0.5]);
    expect(painted).toMatchObject({ time: before.time, steps: 5, fields: before.fields });
    expect(run.solver).toMatchObject({ precision, changedByHandAt: before.time });
    expect([12 * 24 + 12, 0].map((cell) => painted.fields.dye[cell])).toEqual([1, 0]);

    const covered = await run.draw('body', [0.5, 0.5]);
    expect(covered.fields.rho[12 * 24 + 12]).toBeNaN();
    covered.fields.rho.forEach((rho, cell) => {
      if (Number.isNaN(rho)) return;
      expect(rho).toBe(before.fields.rho[cell]);
      expect(covered.fields.dye[cell]).toBeCloseTo(painted.fields.dye[cell], 6);
    });
    // The forces and the dye's total are new columns.
    expect(run.checkpoint.records.history).toEqual([[0, 0, 1, 2, 3, 4, 5, 6, NaN, NaN, NaN]]);

    await run.solver.advanceSteps(20);
    const around = fluid((await run.solver.snapshot()).fields.rho);
    const { fields } = await run.draw('erase', [0.5, 0.5]);
    expect([smallest(fields.rho), largest(fields.rho)]).toEqual([smallest(around), largest(around)]);
    const [rho, rhou, rhov, rhoE, greatest] = ['rho', 'rhou', 'rhov', 'rhoE', 'p_max'].map(
      (name) => fields[name][12 * 24 + 12],
    );
    expect(greatest).toBeCloseTo(0.4 * (rhoE - (rhou ** 2 + rhov ** 2) / (2 * rho)), 5);

    const { integrals } = await run.solver.diagnostics();
    await run.solver.advanceSteps(20);
    const later = await run.solver.diagnostics();
    for (const name of ['rho', 'rhodye']) expect(later.integrals[name] / integrals[name]).toBeCloseTo(1, 5);
    run.solver.destroy();
  });
});

test('a flow at Mach 3 outlasts a wall across it, and the removal of that', SLOW, async () => {
  const run = await runOf(builtInSource('forward-step').text, 'cpu', { cells: [60, 20] });
  for (const tool of ['body', 'erase']) {
    await run.draw(tool, [1.5, -0.1], [1.7, 1.1]);
    await run.solver.advanceSteps(150);
    expect(smallest(fluid((await run.solver.snapshot()).fields.rho))).toBeGreaterThan(0);
  }
  run.solver.destroy();
});

test(
  'the empty wind tunnel runs in single precision without a doubt, also once it is painted',
  SLOW,
  async () => {
    const run = await runOf(builtInSource('wind-tunnel').text, CPU_SINGLE, { cells: [16, 8] });
    await run.solver.advanceSteps(5);
    expect(run.solver).toMatchObject({ precision: 'single', notes: [] });
    await run.draw('dye', [1, 0.5]);
    expect(run.solver).toMatchObject({ precision: 'single', notes: [] });
    run.solver.destroy();
  },
);

test('a disc in the wind tunnel soon sheds vortices, at a Strouhal number near 0.2', SLOW, async () => {
  const run = await runOf(builtInSource('wind-tunnel').text, CPU_SINGLE, { cells: [128, 64] });
  await run.draw('body', [0.5, 0.5]);
  const lifts = [];
  for (let time = 2.5; time < 6; time += 0.05) {
    await run.solver.advanceTo(time);
    lifts.push((await run.solver.diagnostics()).monitors.lift);
  }
  run.solver.destroy();
  const turns = lifts.flatMap((lift, n) => (lift * lifts[n + 1] < 0 ? [n] : []));
  const period = (2 * 0.05 * (turns.at(-1) - turns[0])) / (turns.length - 1);
  // The tunnel is only four diameters high, which raises it.
  expect(0.25 / period).toBeGreaterThan(0.18);
  expect(0.25 / period).toBeLessThan(0.3);
  expect(largest(lifts) / 0.25).toBeGreaterThan(0.3);
});
