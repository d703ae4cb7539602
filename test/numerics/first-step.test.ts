import { expect, test } from 'vitest';
import { loadCase } from '../../src/cases/load.js';
import { Pacer } from '../../src/model/pacer.js';
import { ratesOf } from '../../src/reference/rates.js';
import { startingState } from '../../src/simulation/set-up/start.js';

const UNIFORM = { rho: 1, u: 0.5, v: 0, p: 1 };
const HERE = 'abs(y - 301.5) < 0.5';

async function scan(tables, isScan) {
  const problem = loadCase({
    equation: 'euler',
    scheme: 'gf2',
    domain: { x: [0, 4], y: [0, 403] },
    cells: [4, 403],
    end_time: 1,
    initial: UNIFORM,
    ...tables,
  });
  const start = await startingState(problem, {}, new Pacer());
  const found = { rows: new Set(), largest: 0 };
  for (const { j, rates } of ratesOf(problem, start, { isScan })) {
    found.rows.add(j);
    found.largest = Math.max(found.largest, ...rates.map(Math.abs));
  }
  return found;
}

test('the scan of the first step leaves out most of a uniform flow', async () => {
  expect((await scan({}, false)).rows.size).toBe(403);
  expect((await scan({}, true)).rows.size).toBeLessThan(40);
});

test.each([
  ['one row of cells', { initial: { ...UNIFORM, p: `${HERE} ? 2 : 1` } }],
  ['a source', { source: { rhou: `${HERE} ? 1 : 0` } }],
  ['a body', { solid: { where: 'hypot(x - 2, y - 301.5) < 1.2' } }],
  ['a side', { initial: { ...UNIFORM, v: 0.1 }, boundary: { bottom: 'extrapolate', top: 'wall' } }],
])('it still finds what %s does', async (_, tables) => {
  const { largest } = await scan(tables, false);
  expect(largest).toBeGreaterThan(0.01);
  expect((await scan(tables, true)).largest).toBe(largest);
});
