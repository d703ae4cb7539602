import { describe, expect, test } from 'vitest';
import { plainForms } from '../../shaders/cpu/plain-forms.js';
import { floatFunctions } from '../../shaders/expressions/floats.js';
import { compile } from '../../src/cpu/compiler/compile.js';
import { schedule } from '../../src/cpu/compiler/schedule.js';
import { trace } from '../../src/cpu/compiler/trace.js';
import { addressOf, FLOATS, MARGIN, rowShape } from '../../src/cpu/rows.js';

const programOf = (code) => `${code}\nfn run(i: i32, row: i32) { store(1, f(load(0, i, row))); }`;

/** Applies the WGSL function `f` to each value. */
function apply(code, values, precision = 'double') {
  const shape = rowShape(values.length, 2, precision);
  const { bytes } = compile({ sources: { f: { wgsl: programOf(code), shape } }, precision });
  const memory = new WebAssembly.Memory({ initial: 1 });
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { host: { memory } });
  const [start, Floats] = [1024, FLOATS[precision]];
  const plane = (k) =>
    new Floats(memory.buffer, start + k * shape.planeBytes).subarray(MARGIN, MARGIN + values.length);
  plane(0).set(values);
  const [row, scratch] = [start, start + shape.rowBytes].map((byte) => addressOf(byte, precision));
  exports.f(row, row, scratch, 0, 0, 0);
  return [...plane(1)];
}

test('in double, constants keep all their digits', () => {
  const code =
    'const THIRD = 1.0 / 3; const V = vec2f(0.1, 1.234567890123456e-1); fn f(x: f32) -> f32 { return x * THIRD + V.y; }';
  expect(apply(code, [0, 3])).toEqual([0.1234567890123456, 1 + 0.1234567890123456]);
});

test('integers divide as integers, until they become floats', () => {
  const code =
    'fn half(n: f32) -> f32 { return n / 2; } fn f(x: f32) -> f32 { return x + f32(7 / 2) + half(1) + (vec2f(1) / 4).y; }';
  expect(apply(code, [0])).toEqual([3.75]);
});

test('each lane takes its own branch', () => {
  const code = `
    struct Box { v: vec2f }
    fn f(x: f32) -> f32 {
      if (x < 0) { return -1; }
      var box: Box;
      if (x > 10) { box.v.y = 5; } else if (x > 5) { if (x == 7) { return 70; } box.v += 2; } else { let x = 3.0; box.v[1] = x; }
      return (box.v).y * x-1;
    }`;
  expect(apply(code, [-4, 20, 6, 7, 2], 'single')).toEqual([-1, 99, 11, 70, 5]);
});

test.each([
  ['single', 2 ** -22, [1e-30, 1e-4, 0.7, 1, 27, 5e20]],
  ['double', 2 ** -51, [1e-200, 1e-4, 0.7, 1, 27, 5e200]],
])('the cube root is right to rounding in %s', (precision, tolerance, values) => {
  const roots = apply(
    `${plainForms(precision)} fn f(x: f32) -> f32 { return cubeRoot(x); }`,
    values,
    precision,
  );
  roots.forEach((root, n) => expect(Math.abs(root / Math.cbrt(values[n]) - 1)).toBeLessThan(tolerance));
});

test.each(['single', 'double'])(
  'the sine of a huge angle is bounded in %s, and NaN stays NaN',
  (precision) => {
    const code = `${floatFunctions(precision)} ${plainForms(precision)} fn f(x: f32) -> f32 { return floatSine(x, 0); }`;
    const [lost, ...sines] = apply(code, [NaN, 3e9, Math.exp(40), -1e30], precision);
    expect(lost).toBeNaN();
    for (const sine of sines) expect(Math.abs(sine)).toBeLessThanOrEqual(1);
  },
);

test('what neighbours share is worked out once', () => {
  const { graph } = trace(`
    fn root(i: i32, row: i32) -> f32 { return sqrt(load(0, i, row)); }
    fn run(i: i32, row: i32) { store(1, root(i - 1, row) + root(i, row + 1) + sqrt(load(0, i + 1, row))); }`);
  expect(graph.nodes.filter(({ op }) => op === 'sqrt')).toHaveLength(1);
});

test('a sweep in place keeps a copy of the cells that it has passed', () => {
  const keptFor = (plane) => [
    ...schedule(
      trace(`fn run(i: i32, row: i32) { store(${plane}, load(0, i, row - 2)); }`),
      'few',
    ).kept.values(),
  ];
  expect([keptFor(0), keptFor(1)]).toEqual([[{ loop: 0, age: 2, lag: 0 }], []]);
});

describe('WGSL outside the subset is an error that names it', () => {
  test.each([
    ['a for loop', 'var y = x; for (var n = 0; n < 2; n++) { y *= x; } return y;'],
    ['a while loop', 'var y = x; while (y > 1) { y -= 1; } return y;'],
    ['bitcast', 'return bitcast<f32>(1);'],
    ['exp() of a value that is not constant', 'return exp(x);'],
    ['fract()', 'return fract(x);'],
    ['the operator %', 'return x % 2;'],
    ['an index that is not constant', 'return vec2f(1, 2)[select(0, 1, x > 0)];'],
    ['a conversion to an integer', 'return f32(i32(x));'],
    ['the type array', 'let a = array<f32, 2>(x, x); return a[0];'],
    ['the type u32', 'return f32(u32(2));'],
    ['a use of the binding state', 'return state[0];'],
    ['a use of the binding zero', 'return zero;'],
  ])('%s', (construct, body) => {
    const code = `@group(0) @binding(0) var<storage, read> state: array<f32>; var<uniform> zero: f32; fn f(x: f32) -> f32 { ${body} }`;
    expect(() => apply(code, [1])).toThrow(
      new RegExp(`cannot compile ${construct.replace(/[()]/g, '\\$&')}.*, in the WGSL of f$`),
    );
  });
});
