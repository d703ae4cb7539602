import { expect, test } from 'vitest';
import { listCases, loadCase, parseCase } from '../../src/index.js';

const CASE = `equation = "acoustics"
domain = { x = [0, 1], y = [0, 1] }
cells = 4
end_time = 1
parameters = { a = 2, idle = 3 }
initial = { u = 0, v = 0, p = "a" }
monitor = { top = "maximum(p)" }
`;

test('ranges and published results are read, in any letter case', () => {
  const { guide, notes } = parseCase(`${CASE}
range = { A = [1, "pi"] }
[published.Top]
source = "A book"
value = "idle * t"
points = [[0, 1], [0.5, "1/4"]]`);
  expect([...guide.ranges]).toEqual([['a', [1, Math.PI]]]);
  expect(guide.published).toMatchObject([
    {
      monitor: 'top',
      source: 'A book',
      points: [
        [0, 1],
        [0.5, 0.25],
      ],
    },
  ]);
  expect(guide.published[0].value(2)).toBe(6);
  // It still does nothing to the run.
  expect(notes.join()).toContain('nothing reads idle');
});

test('a published result knows which parameters it was not made for', () => {
  const differences = (parameters) => loadCase('kh-linear', { parameters }).guide.published[0].differences;
  expect(differences({ seed: 1e-9, gamma: 1.6666667 })).toEqual({});
  expect(differences({ k: 5 })).toEqual({ k: 5.1540899 });
});

test.each([
  ['range = { b = [0, 1] }', /range\.b.*parameter "b"/],
  ['range = { a = [1, 1] }', /lower bound 1 must be below/],
  ['range = { a = 1 }', /two numbers in brackets/],
  ['published.tpo = { source = "x", value = 1 }', /did you mean "top"/],
  ['published.top = { value = 1 }', /source is missing/],
  ['published.top = { source = "x" }', /give a value, points or a growth_rate/],
  ['published.top = { source = "x", value = "x" }', /cannot depend on x/],
  ['published.top = { source = "x", points = [1, 2] }', /two numbers in brackets/],
])('%s is refused', (line, message) => {
  expect(() => parseCase(CASE + line)).toThrow(message);
});

test.each(listCases())(
  '%s says what to look for, and starts inside its ranges and on its sources',
  (name) => {
    const { guide, parameters } = loadCase(name);
    expect(guide.lookFor).toMatch(/\w.*\.$/);
    for (const { differences } of guide.published) expect(differences).toEqual({});
    for (const [parameter, [low, high]] of guide.ranges) {
      expect(parameters[parameter]).toBeGreaterThanOrEqual(low);
      expect(parameters[parameter]).toBeLessThanOrEqual(high);
    }
  },
);
