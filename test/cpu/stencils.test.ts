// Random stencils through the CPU's compiler, against the same worked out cell by cell in f64.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compile } from '../../src/cpu/compiler/compile.js';
import { addressOf, FLOATS, lanesOf, MARGIN, rowShape } from '../../src/cpu/rows.js';
import { eachOf } from '../support/slow.js';

const [PLANES, ROWS, GHOSTS] = [3, 4, 5];
const PARAMETERS = [0.75, -1.625];
const CONSTANTS = [0, 1, -1, 2, 0.3, -1.7];

/** A number is [its value, a bound on the error that rounding has given its arguments]. */
const hull = ([a, da], [b, db]) => [a, Math.abs(a - b) + da + db];
const sum = ([a, da], [b, db]) => [a + b, da + db];
const negated = ([a, da]) => [-a, da];
const product = ([a, da], [b, db]) => [a * b, Math.abs(a) * db + Math.abs(b) * da + da * db];
const inverse = ([a, da]) => [1 / a, da < Math.abs(a) ? da / (Math.abs(a) * (Math.abs(a) - da)) : Infinity];
const chosen = ([a, da], [b, db], less, more) =>
  da + db > 0 && !(Math.abs(a - b) > da + db) ? hull(less, more) : a < b ? less : more;

/** Each step's WGSL and its meaning. */
const STEPS = [
  ['A + B', sum],
  ['A - B', (a, b) => sum(a, negated(b))],
  ['A * B', product],
  ['-A', negated],
  ['A / (abs(B) + 1)', (a, [b, db], _c, _d, rounded) => product(a, inverse(rounded([Math.abs(b) + 1, db])))],
  ['sqrt(abs(A) + 1)', ([a, da]) => [Math.sqrt(Math.abs(a) + 1), da]],
  ['min(A, B)', ([a, da], [b, db]) => [Math.min(a, b), Math.max(da, db)]],
  ['max(A, B)', ([a, da], [b, db]) => [Math.max(a, b), Math.max(da, db)]],
  ['select(D, C, A < B)', chosen],
  ['select(C, 0, A >= B)', (a, b, c) => chosen(a, b, c, [0, 0])],
  ['branch(A, B, C, D)', (a, b, c, d) => chosen(a, b, chosen(c, d, a, b), negated(d))],
];
const BRANCH = `fn branch(a: f32, b: f32, c: f32, d: f32) -> f32 {
  var y = b;
  if (!(a < b)) { return -d; } else if (c < d) { y = a; }
  return y;
}`;

const below = (count) => fc.noBias(fc.integer({ min: 0, max: count - 1 }));
const shift = fc.noBias(fc.constantFrom(0, 0, 0, -1, 1, -2, 2));
const operand = fc.record({ kind: below(16), index: below(60), dx: shift, dy: shift });
const stencils = fc.record({
  columns: below(13).map((n) => n + 1),
  steps: fc.array(
    fc.record({ step: below(STEPS.length), operands: fc.tuple(operand, operand, operand, operand) }),
    {
      minLength: 1,
      maxLength: 16,
      size: 'max',
    },
  ),
  stored: fc.uniqueArray(below(PLANES), { minLength: 1 }),
  seed: below(1000),
});

const initial = (seed, plane, i, row) =>
  Math.fround(2 * Math.sin(seed + 12.9 * i + 78.2 * row * (plane + 1) + plane));

/** Each step is a function of the place, of loads and of the last few steps, at any shift that stays among the ghosts. */
function functionsOf({ steps, seed }, epsilon) {
  const functions = [];
  const rounded = ([value, error]) => [value, error + 2 * epsilon * (Math.abs(value) + error)];
  const operandOf = ({ kind, index, dx, dy }) => {
    const far = Math.max(Math.abs(dx), Math.abs(dy));
    const place = `i + ${dx}, row + ${dy}`;
    const earlier = functions.at(-1 - (index % Math.min(4, functions.length)));
    const [constant, parameter, plane] = [CONSTANTS[index % CONSTANTS.length], index % 2, index % PLANES];
    if (kind < 2) return { code: `f32(${constant})`, reach: 0, at: () => rounded([constant, 0]) };
    if (kind === 2)
      return { code: `parameter(${parameter})`, reach: 0, at: () => [PARAMETERS[parameter], 0] };
    if (kind === 3) return { code: `f32(i + ${dx})`, reach: far, at: (i) => [i + dx, 0] };
    if (kind === 4) return { code: `f32(row + ${dy})`, reach: far, at: (_, row) => [row + dy, 0] };
    if (kind < 9 || !earlier)
      return {
        code: `load(${plane}, ${place})`,
        reach: far,
        at: (i, row) => [initial(seed, plane, i + dx, row + dy), 0],
      };
    if (earlier.reach + far > GHOSTS) return { ...earlier, code: `${earlier.name}(i, row)` };
    return {
      code: `${earlier.name}(${place})`,
      reach: earlier.reach + far,
      at: (i, row) => earlier.at(i + dx, row + dy),
    };
  };
  for (const { step, operands } of steps) {
    const [template, meaning] = STEPS[step];
    const args = operands.slice(0, new Set(template.match(/[A-D]/g)).size).map(operandOf);
    const [name, known] = [`step${functions.length}`, new Map()];
    const body = template.replace(/[A-D]/g, (letter) => args['ABCD'.indexOf(letter)].code);
    const at = (i, row) => {
      const key = `${i} ${row}`;
      if (!known.has(key))
        known.set(key, rounded(meaning(...[0, 1, 2, 3].map((n) => args[n]?.at(i, row)), rounded)));
      return known.get(key);
    };
    const reach = Math.max(...args.map((arg) => arg.reach));
    functions.push({ name, at, reach, wgsl: `fn ${name}(i: i32, row: i32) -> f32 { return ${body}; }` });
  }
  return functions;
}

/** Sweeps the grid in place, as a slab does, and gives its cells and each row's report. */
function sweep(wgsl, { columns, seed }, precision) {
  const shape = rowShape(columns, PLANES, precision);
  const { bytes, programs } = compile({ sources: { run: { wgsl, shape } }, precision });
  const { lead, warmUp, scratchBytes } = programs.run;
  const rowStart = (row) => 1024 + (row + 3 * GHOSTS) * shape.rowBytes;
  const scratch = rowStart(ROWS + GHOSTS);
  const memory = new WebAssembly.Memory({ initial: Math.ceil((scratch + scratchBytes) / 2 ** 16) });
  const { run } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { host: { memory } }).exports;
  // Whatever is read from outside the ghosts, or from stale scratch, shows as NaN.
  const numbers = new FLOATS[precision](memory.buffer).fill(NaN);
  const index = (plane, i, row) =>
    (rowStart(row) + plane * shape.planeBytes) / numbers.BYTES_PER_ELEMENT + MARGIN + i;
  new Float64Array(memory.buffer).set(PARAMETERS);
  for (let plane = 0; plane < PLANES; plane++)
    for (let row = -GHOSTS; row < ROWS + GHOSTS; row++)
      for (let i = -GHOSTS; i < columns + GHOSTS; i++)
        numbers[index(plane, i, row)] = initial(seed, plane, i, row);
  const reports = [];
  for (let row = -warmUp; row < ROWS; row++) {
    const starts = [rowStart(row + lead - warmUp), rowStart(row < 0 ? -3 * GHOSTS : row), scratch];
    reports.push(run(...starts.map((start) => addressOf(start, precision)), 0, row + warmUp, row));
  }
  return { cell: (...place) => numbers[index(...place)], reports: reports.slice(warmUp) };
}

const RUNS = [100, 1500].flatMap((count) => [
  [count, 'single'],
  [count, 'double'],
]);

eachOf(
  test,
  RUNS,
  (count) => count > 100,
)('%i random stencils are right to the rounding of %s', (count, precision) => {
  const epsilon = precision === 'single' ? 2 ** -24 : 2 ** -52;
  const bounds = [];
  const property = fc.property(stencils, (stencil) => {
    const { columns, stored, seed } = stencil;
    const functions = functionsOf(stencil, epsilon);
    const results = stored.map((_, n) => functions.at(-1 - (n % functions.length)));
    const isPast = `${columns % lanesOf(precision) !== 0} & (i >= ${columns})`;
    const stores = stored.map(
      (plane, n) => `store(${plane}, select(${results[n].name}(i, row), load(${plane}, i, row), ${isPast}));`,
    );
    const report = `report(select(abs(${results[0].name}(i, row)), 0, ${isPast}));`;
    const wgsl = [
      BRANCH,
      ...functions.map((each) => each.wgsl),
      `fn run(i: i32, row: i32) { ${stores.join(' ')} ${report} }`,
    ].join('\n');
    const { cell, reports } = sweep(wgsl, stencil, precision);
    for (let row = -1; row <= ROWS; row++) {
      const isInside = (i) => row >= 0 && row < ROWS && i >= 0 && i < columns;
      for (let plane = 0; plane < PLANES; plane++) {
        for (let i = -1; i < columns + GHOSTS; i++) {
          const result = isInside(i) && results[stored.indexOf(plane)];
          const [value, bound] = result ? result.at(i, row) : [initial(seed, plane, i, row), 0];
          if (result) bounds.push(bound / (1 + Math.abs(value)));
          if (bound < 1e30 && !(Math.abs(cell(plane, i, row) - value) <= bound))
            expect.fail(
              `plane ${plane} has ${cell(plane, i, row)} at (${i}, ${row}) for ${value}, after\n${wgsl}`,
            );
        }
      }
      const sizes = Array.from({ length: columns }, (_, i) => Math.abs(cell(stored[0], i, row)));
      if (isInside(0)) expect(reports[row], wgsl).toBe(Math.max(...sizes));
    }
  });
  fc.assert(property, { seed: 31, numRuns: count });
  // A wide bound would let anything pass.
  expect(bounds.filter((bound) => bound < 100 * epsilon).length / bounds.length).toBeGreaterThan(0.9);
});

test('a neighbour gets the end of a chain that is cut into hundreds of loops', () => {
  const wgsl = `
    fn chain(i: i32, row: i32) -> f32 { var x = load(0, i, row); ${'x = x / parameter(0);'.repeat(600)} return x; }
    fn run(i: i32, row: i32) { store(1, chain(i - 1, row) + chain(i, row)); }`;
  const { cell } = sweep(wgsl, { columns: 4, seed: 0 }, 'double');
  const expected = (initial(0, 0, -1, 0) + initial(0, 0, 0, 0)) / PARAMETERS[0] ** 600;
  expect(cell(1, 0, 0) / expected).toBeCloseTo(1, 12);
});
