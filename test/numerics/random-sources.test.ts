// Random expressions as sources on the fast backends, against the host's closures in f64.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Pacer } from '../../src/model/pacer.js';
import { loadCase } from '../../src/node/index.js';
import { Solver } from '../../src/simulation/solver.js';
import { expressionsOf } from '../support/expressions.js';
import { eachOf } from '../support/slow.js';
import { device } from '../support/solve.js';

const [TIME, DT] = [2.75, 2 ** -24];
const CELLS_EACH = 4;

/** One step of fv1 along x leaves v = Δt·s. Each expression has some cells of its own. */
const caseOf = (texts) =>
  loadCase({
    equation: 'acoustics',
    scheme: 'fv1',
    integrator: 'euler',
    domain: { x: [0, texts.length], y: [0, 1] },
    cells: [CELLS_EACH * texts.length, 1],
    dt: DT,
    end_time: 4,
    define: { s: '4 * (x - floor(x)) - 1.8' },
    source: { v: texts.map((text, n) => `x < ${n + 1} ? ${text} : `).join('') + '0' },
    initial: { u: '1.7 * sin(3 * s)', v: 0, p: '2 + s' },
  });

/** In the cells of an expression. */
function onHost(text) {
  const { userFormulas, initial } = caseOf([text]);
  const { term, fields, values, moveTo } = userFormulas.source[1];
  return Array.from({ length: CELLS_EACH }, (_, n) => {
    const x = (n + 0.5) / CELLS_EACH;
    fields.forEach((name, k) => (values[k] = initial[name].data(x, 0.5, 0, 0)));
    moveTo(x, 0.5, 0, TIME);
    return term.evaluate();
  });
}

async function onBackend(texts, options) {
  const problem = caseOf(texts);
  const still = await Solver.create(
    { ...problem, userProgram: undefined, userFormulas: undefined },
    { backend: 'reference' },
  );
  const restart = { clock: { time: TIME, steps: 0 }, state: await still.engine.readExact(new Pacer()) };
  const solver = await Solver.create(problem, { device, ...options }, restart);
  await solver.advanceSteps(1);
  const { fields } = await solver.snapshot();
  solver.destroy();
  return fields.v.map((v) => v / DT);
}

/** Its values, and how far they move when every part of it is off by the slack. Nothing where that leaves it undefined. */
function judged(write, slack) {
  const blurred = Array.from({ length: 8 }, (_, signs) => {
    let count = 0;
    const blur = (text) => {
      const error = (signs >> (count++ % 3)) & 1 ? slack : -slack;
      return `(${text} * ${1 + error} + ${error / 16})`;
    };
    return onHost(write(Object.assign(blur, { all: true })));
  });
  const text = write((part) => part);
  const expected = onHost(text);
  if (![expected, ...blurred].flat().every((value) => Math.abs(value) < 1e6)) return [];
  const room = expected.map((value, n) =>
    Math.max(slack * Math.abs(value), slack, ...blurred.map((row) => Math.abs(row[n] - value))),
  );
  return { text, expected, room };
}

eachOf(
  test,
  [
    ['cpu', 'double', 100, 2 ** -44],
    ['cpu', 'single', 100, 2 ** -19],
    ['cpu', 'double', 1000, 2 ** -44],
    ['cpu', 'single', 1000, 2 ** -19],
    ['gpu', 'single', 120, 2 ** -19],
  ],
  (backend, _, count) => count > 100,
)('on the %s in %s, %i random sources are right to rounding', async (backend, precision, count, slack) => {
  const generator = expressionsOf(
    3,
    ['u', 'u', 'p', 'p', 's', 's', 't', 't'],
    [1, -1, 2, 3, 0.5, -2.5, 0.1, 7],
  );
  const cases = fc
    .sample(fc.noBias(generator), { seed: count, numRuns: count })
    .filter((write) => /\b[upst]\b/.test(write((part) => part)))
    .flatMap((write) => judged(write, slack));
  expect(cases.length).toBeGreaterThan(count / 2);
  for (let first = 0; first < cases.length; first += 10) {
    const some = cases.slice(first, first + 10);
    const found = await onBackend(
      some.map(({ text }) => text),
      { backend, precision },
    );
    some.forEach(({ text, expected, room }, k) =>
      expected.forEach((value, n) =>
        expect.soft(Math.abs(found[CELLS_EACH * k + n] - value), text).toBeLessThanOrEqual(room[n]),
      ),
    );
  }
});

test('the GPU draws the random numbers of the host', { tags: ['slow'] }, async () => {
  const texts = [
    'random(floor(t), 1, 2)',
    'random(-floor(1e8 * t) - 1, 0, -7)',
    'random(0, 3 * floor(t / 9), 65537)',
  ];
  const found = await onBackend(texts, { backend: 'gpu', precision: 'single' });
  expect([...found]).toEqual(texts.flatMap(onHost).map(Math.fround));
});
