// The stages skip dry land. A source that is zero everywhere turns that off, and must then change no bit.

import { expect, test } from 'vitest';
import { skipsDryLand } from '../../src/cpu/planes.js';
import { loadCase } from '../../src/node/index.js';
import { eachOf } from '../support/slow.js';
import { start } from '../support/solve.js';

const flood = (more) =>
  loadCase({
    equation: 'shallow-water',
    domain: { x: [0, 75], y: [0, 53] },
    cells: [75, 53],
    end_time: 1,
    bed: { b: '0.2 * sin(x / 5) * cos(y / 7)' },
    physics: { manning: 0.02, infiltration: 1e-4 },
    initial: { h: 'hypot(x - 70, y - 48) < 4 ? 6 : 0', u: 0, v: 0, dye: 'x / 75' },
    inlet: { spring: { at: [46, 18], discharge: '3 * (t > 0.5)' } },
    boundary: { left: { kind: 'level', value: 't < 1.2 ? -1 : 1' }, right: 'wall' },
    ...more,
  });

async function fieldsAfter(problem, options) {
  const solver = await start(problem, 'cpu', options);
  await solver.advanceTo(1);
  const { h } = (await solver.snapshot()).fields;
  await solver.setState({ h: h.with(40 * 75 + 24, 1) });
  await solver.advanceTo(2.2);
  const { fields } = await solver.snapshot();
  solver.destroy();
  return fields;
}

eachOf(
  test,
  [
    [{}, { precision: 'single', threads: 2 }],
    [{ scheme: 'gf', integrator: 'rk3' }, { precision: 'double' }],
    [{ scheme: 'gf-shock', integrator: 'euler', bed: undefined }, { precision: 'single' }],
  ],
  (more) => 'scheme' in more,
)('water reaches dry land as if none were skipped: %j, %j', async (more, options) => {
  const problems = [flood(more), flood({ ...more, source: { hu: 'x < -9 ? 1 : 0' } })];
  expect(problems.map(skipsDryLand)).toEqual([true, false]);
  const skipping = await fieldsAfter(problems[0], options);
  expect(skipping.h.filter((h) => h === 0).length).toBeGreaterThan(100);
  expect(skipping).toEqual(await fieldsAfter(problems[1], options));
});
