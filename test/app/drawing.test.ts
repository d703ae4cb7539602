import { describe, expect, test } from 'vitest';
import { isBlocked, obstacleTo, touchesSide } from '../../src/app/draw/cautions.js';
import { withStroke } from '../../src/app/draw/drawn-case.js';
import { coverOf, strokeOf } from '../../src/app/draw/stroke.js';
import { builtInSource } from '../../src/cases/built-in.js';
import { loadCase, resolveSource } from '../../src/cases/load.js';
import { thinSolid } from '../../src/model/messages/thin-solid.js';

const TUNNEL = builtInSource('wind-tunnel');
const problemOf = (source) => resolveSource(source, { cells: [64, 32] });
const pairs = (numbers) => numbers.flatMap((x, n) => (n % 2 ? [] : [[x, numbers[n + 1]]]));

/** Each stroke is a tool, and then x and y of each point. */
const drawn = (source, ...strokes) =>
  strokes.reduce((before, [tool, ...numbers]) => {
    const problem = problemOf(before);
    return withStroke(before, problem, strokeOf(tool, pairs(numbers), problem.grid));
  }, source);
const solidAt = (source, ...numbers) =>
  pairs(numbers).map((point) => problemOf(source).solid.contains(...point));

/** As a hand draws it: many points, and a little shaky. */
const arc = (turns, radius = 0.2) =>
  Array.from({ length: 300 }, (_, n) => {
    const [angle, reach] = [(2 * Math.PI * turns * n) / 300, radius + 0.002 * Math.sin(n * n)];
    return [1 + reach * Math.cos(angle), 0.5 + reach * Math.sin(angle)];
  }).flat();

describe('a body', () => {
  test('is one line of few points and few digits', () => {
    const { text } = drawn(TUNNEL, ['body', ...arc(0.97)]);
    const [, line] = /polygons = \[\n(.*)\n\]/.exec(text);
    expect(text.replace(`\n${line}\n`, '')).toBe(TUNNEL.text);
    expect(JSON.parse(line).length).toBeLessThan(24);
    expect(line).not.toMatch(/\.\d{4}/);
  });

  test('fills a loop, and follows an open line', () => {
    const probes = [1, 0.5, 1, 0.7, 1, 0.8];
    for (const turns of [0.95, 1.4])
      expect(solidAt(drawn(TUNNEL, ['body', ...arc(turns)]), ...probes)).toEqual([true, true, false]);
    expect(solidAt(drawn(TUNNEL, ['body', ...arc(0.5)]), ...probes)).toEqual([false, true, false]);
  });

  test('is never so thin that it leaks', () => {
    for (const angle of [0, 0.1, 0.4, 0.785, 1.3, Math.PI / 2]) {
      const source = drawn(TUNNEL, [
        'body',
        0.5,
        0.2,
        0.5 + 0.6 * Math.cos(angle),
        0.2 + 0.6 * Math.sin(angle),
      ]);
      expect(thinSolid(problemOf(source))).toEqual([]);
    }
  });
});

describe('the eraser', () => {
  test('cuts a body in two, makes a hole in it, or removes it', () => {
    const disc = drawn(TUNNEL, ['body', ...arc(1, 0.35)]);
    const probes = [0.7, 0.5, 1, 0.5, 1.3, 0.5, 1, 0.8];
    expect(solidAt(drawn(disc, ['erase', 1, 0, 1, 1]), ...probes)).toEqual([true, false, true, false]);
    const holed = drawn(disc, ['erase', 1, 0.5]);
    expect(solidAt(holed, ...probes)).toEqual([true, false, true, true]);
    expect(problemOf(holed).solid.spansAlong(0, 0.8)).toHaveLength(1);
    expect(drawn(holed, ['erase', ...arc(1, 0.45)])).toEqual(TUNNEL);
  });

  test('cuts an expression, over which one can draw again', () => {
    const cylinder = builtInSource('cylinder');
    expect(drawn(cylinder, ['erase', 0.7, 0.2])).toEqual(cylinder);
    const cut = drawn(cylinder, ['erase', 0.1, 0.24, 0.3, 0.24]);
    expect(solidAt(cut, 0.2, 0.24, 0.2, 0.17)).toEqual([false, true]);
    expect(solidAt(drawn(cut, ['body', 0.2, 0.24]), 0.2, 0.24)).toEqual([true]);
  });
});

describe('the text', () => {
  const HEAD =
    'equation = "euler"\ndomain = { x = [0, 2], y = [0, 1] }\nend_time = 1\nparameters.top = 0.4\n';
  const INITIAL = 'initial = { rho = 1, u = 0, v = 0, p = 1 }\n';
  const OWN = '[[0.2, 0.2], [0.4, 0.2], [0.4, "top"]]';
  const JSON_CASE = `{ "equation": "euler", "domain": { "x": [0, 2], "y": [0, 1] }, "end_time": 1, // mine
  "parameters": { "top": 0.4 }, "initial": { "rho": 1, "u": 0, "v": 0, "p": 1 }`;

  test.each([
    `${HEAD}${INITIAL}[solid]\npolygons = [\n  ${OWN} # mine, with ] in it\n]\n[boundary]\nall = "wall"`,
    `${HEAD}${INITIAL}[Solid]\nPolygons = ${OWN} # mine`,
    `${HEAD}${INITIAL}solid = { polygons = [${OWN},] } # mine`,
    `${HEAD}solid.polygons = [${OWN}]\ninitial.rho = 1\ninitial.u = 0\ninitial.v = 0\ninitial.p = 1 # mine`,
    `${HEAD}[solid] # mine\nwhere = "abs(x - 0.35) < 0.1 && y < top"\n\n[initial]\nrho = 1\nu = 0\nv = 0\np = 1`,
    `${JSON_CASE}, "solid": { "polygons": [${OWN}] } }`,
  ])('keeps what the user wrote, in any form: %#', (text) => {
    const probes = [0.38, 0.25, 1, 0.5, 1.6, 0.5];
    const source = drawn({ fileName: 'mine', text }, ['body', 1, 0.5], ['body', 1.6, 0.5], ['dye', 1, 0.5]);
    expect(solidAt(source, ...probes)).toEqual([true, true, true]);
    expect(problemOf(source).mainField).toBe('dye');
    const fewer = drawn(source, ['erase', 1.6, 0.5]);
    expect(solidAt(fewer, ...probes)).toEqual([true, true, false]);
    expect(fewer.text).toMatch(/"top"\]\]|< top"/);
    const none = drawn(fewer, ['erase', 0.3, 0.3], ['erase', 1, 0.5]);
    expect(solidAt(none, ...probes)).toEqual([false, false, false]);
    expect(none.text).toContain('mine');
  });

  test.each([HEAD + INITIAL, `${JSON_CASE} }`])(
    'gets a solid and its forces with the first body: %#',
    (text) => {
      const source = drawn({ fileName: 'mine', text }, ['body', 1, 0.5]);
      expect(solidAt(source, 1, 0.5)).toEqual([true]);
      expect(problemOf(source).monitors.map(({ name }) => name)).toEqual(['drag', 'lift']);
    },
  );
});

test('paint covers the area of its stroke', () => {
  const { grid } = problemOf(TUNNEL);
  const stroke = strokeOf('dye', pairs([0.5, 0.3, 1.3, 0.9]), grid);
  const area = coverOf(stroke, grid).reduce((sum, share) => sum + share) / 32 ** 2;
  expect(area / (2 * stroke.radius + Math.PI * stroke.radius ** 2)).toBeCloseTo(1, 1);
});

test('a body that shuts the channel, or touches a side, is found', () => {
  const cautions = (...line) => {
    const problem = problemOf(drawn(builtInSource('cylinder'), ['body', ...line]));
    return [isBlocked(problem), touchesSide(problem)];
  };
  expect(cautions(0.6, 0.1, 0.6, 0.3)).toEqual([false, false]);
  expect(cautions(0.6, -0.1, 0.6, 0.3)).toEqual([false, true]);
  expect(cautions(0.5, -0.1, 0.7, 0.5)).toEqual([true, true]);
});

test.each([
  ['dye', 'acoustic-vortex', {}, 'single', /Acoustics/, undefined],
  ['body', 'dam-break', {}, 'single', /Shallow water/, undefined],
  ['body', 'shock-tube', {}, 'single', /1D/, undefined],
  ['body', 'gresho', { scheme: 'fv2' }, 'single', /under fv2/, { scheme: 'gf2', compare: [] }],
  ['body', 'gresho', {}, 'extended', /extended/, { precision: 'single' }],
])('%s in %s %j in %s is refused with its reason', (tool, name, options, precision, reason, choices) => {
  const obstacle = obstacleTo(tool, [loadCase(name, options)], [precision]);
  expect(obstacle.reason).toMatch(reason);
  expect(obstacle.remedy?.choices).toEqual(choices);
});

test('a comparison that is to take a body loses only the schemes that have none', () => {
  const problems = ['gf', 'fv2', 'gf2', 'gf4', 'gf-shock'].map((scheme) => loadCase('gresho', { scheme }));
  expect(obstacleTo('body', problems, ['single']).remedy).toEqual({
    label: 'Restart without fv2',
    choices: { compare: ['gf2', 'gf4', 'gf-shock'] },
  });
  expect(obstacleTo('body', problems.slice(2), ['single'])).toBeUndefined();
});
