import { expect, test } from 'vitest';
import { createSimulation, loadCase } from '../../src/node/index.js';

const box = { equation: 'acoustics', domain: { x: [0, 2], y: [-1, 1] }, cells: [5, 3], end_time: 1 };

async function startOf(problem) {
  const sim = await createSimulation(problem, { backend: 'reference' });
  const { fields } = await sim.snapshot();
  sim.destroy();
  return fields;
}

test('a formula of one coordinate gives what a function gives, on each grid', async () => {
  const formulas = { u: 'sin(x)', v: 'cube', p: 'x * cube' };
  const functions = { u: (x) => Math.sin(x), v: (_, y) => y * y * y, p: (x, y) => x * (y * y * y) };
  for (const cells of [
    [5, 3],
    [1, 4],
    [7, 1],
  ])
    expect(
      await startOf(loadCase({ ...box, define: { cube: 'y * y * y' }, initial: formulas }, { cells })),
    ).toEqual(await startOf(loadCase({ ...box, initial: functions }, { cells })));
});

test.each([
  ['sqrt(1.2 - x)', /NaN.*\(3, 0\)/],
  ['sqrt(0.5 - y)', /NaN.*\(0, 2\)/],
])('%s names the first cell where it fails', async (p, message) => {
  await expect(startOf(loadCase({ ...box, initial: { u: 0, v: 0, p } }))).rejects.toThrow(message);
});
