// The sides of shallow water, as a case file gives them.

import { expect, test } from 'vitest';
import { gas, water } from '../support/boxes.js';
import { solve } from '../support/solve.js';

const side = (left, more) => water({ boundary: { all: 'wall', left }, ...more });

test.each([
  [() => gas({ boundary: { all: 'level' } }), /only shallow water has level boundaries/],
  [() => side('level'), /a level boundary needs its value/],
  [() => side({ kind: 'wall', value: 1 }), /a wall boundary takes no value/],
  [() => side({ kind: 'level', value: 'y' }), /boundary.left.value: this value cannot depend on y/],
  [() => side({ kind: 'level', value: 1, file: 'a.csv' }), /either value or file/],
])('%s is refused by its cause', (load, message) => {
  expect(load).toThrow(message);
});

test('a discharge with no wet cell to come through is refused', async () => {
  const problem = side({ kind: 'discharge', value: 1 }, { initial: { h: 'x > 1', u: 0, v: 0 } });
  await expect(solve(problem)).rejects.toThrow(/the left boundary has none/);
});
