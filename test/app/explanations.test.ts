// What the panels, the gallery and the figures say, without a browser.

import { expect, test } from 'vitest';
import { bySubject, findCases } from '../../src/app/controls/case-search.js';
import { readSpan, suitsLogScale } from '../../src/app/panels/plotting/growth-rate.js';
import { markErrors } from '../../src/app/panels/plotting/published.js';
import { advisedForPage } from '../../src/app/run/advice.js';
import { describeVerdict } from '../../src/app/run/check-outcome.js';
import { listCases, loadCase } from '../../src/cases/load.js';
import { drawFigure } from '../../src/io/pictures/figure/draw.js';
import { formatTime } from '../../src/io/pictures/figure/time-label.js';
import { logTicks } from '../../src/io/pictures/log-scale.js';
import { ticksOf } from '../../src/io/pictures/ticks.js';

const CASES = listCases().map((name) => loadCase(name));

test('every built-in case shares its subject with another', () => {
  expect(CASES.filter(({ guide }) => !guide.subject).map(({ name }) => name)).toEqual([]);
  expect(bySubject(CASES).filter(([, group]) => group.length < 2)).toEqual([]);
});

test.each([
  ['kh-linear', 'kh-linear'],
  ['BENARD', 'rayleigh-benard'],
  ['helmholtz mcnally', 'kh-mcnally'],
  ['karman street', 'cylinder'],
  ['dam break', 'dam-break'],
  ["thacker's", 'thacker-bowl'],
  ['no such thing', undefined],
])('a search for %s finds %s first', (query, name) => {
  expect(findCases(CASES, query)[0]?.name).toBe(name);
});

test.each([
  ['exponential growth', (t) => 1e-7 * Math.exp(6 * t), true],
  ['exponential decay', (t) => Math.exp(-6 * t), true],
  ['a lift that starts from round-off', (t) => 1e-16 + 0.4 * Math.tanh(9 * t), false],
  ['a drag that starts with a spike', (t) => 0.1 + 50 * Math.exp(-200 * t), false],
  ['a steady rise', (t) => 1e-9 + t, false],
  ['a change of sign', (t) => Math.exp(9 * t) - 2, false],
])('the scale of a monitor suits %s', (_, value, isLog) => {
  const x = Array.from({ length: 101 }, (_, n) => n / 100);
  expect(suitsLogScale({ x, y: x.map(value) })).toBe(isLog);
  expect(suitsLogScale({ x: [0], y: [value(0)] })).toBe(false);
});

test("a fit's span says what is wrong with it", () => {
  expect([readSpan(['2', '4']), readSpan(['2', ''])]).toEqual([[2, 4], undefined]);
  expect(readSpan(['4', '2'])).toMatch(/must be before/);
  expect(readSpan(['2,5', ''])).toMatch(/"2,5" is not a number; write decimals with a point/);
});

test("the paper's error says where the run's time step is another", () => {
  const caption = (options) =>
    markErrors({ problems: [loadCase('isentropic-vortex', options)] }, 'rho', 1).caption;
  expect(caption({ integrator: 'rk2', cfl: 0.4 })).toMatch(
    /gf runs here with rk2 at CFL 0.4, .* euler at CFL 0.1/,
  );
  expect(caption({ integrator: 'euler', cfl: 0.1 })).not.toContain('time step');
});

test('a check that fails on its time steps alone says so', () => {
  const report = {
    passed: false,
    fields: [{ passed: true }],
    maxScaledUlp: 6,
    budget: 160,
    timeStepError: 0.001,
  };
  expect(describeVerdict(report, 0)).toMatch(
    /^Failed: the time steps differ by 0.1%, although the fields agree/,
  );
});

test('advice that the page cannot follow points to the command line', () => {
  expect(advisedForPage('it has no extended form; use the cpu backend', true)).toMatch(/command line/);
  expect(advisedForPage('Use the cpu backend.', true)).toMatch(/--backend cpu\)\.$/);
  // Without WebGPU, Setup has it.
  expect(advisedForPage('choose the precision "double"', false)).toBe('choose the precision "double"');
});

test.each([
  [0, 0.25, 1, '0.00 0.25 1.00'],
  [0, 5 / 120, 5, '0.000 0.042 5.000'],
  [0.5, 10, 20.5, '0.5 10.5 20.5'],
  [0, 60, 3600, '0 60 3600'],
  [0, 2e-7, 3e-6, '0.0e-6 0.2e-6 3.0e-6'],
])('frames from %d, every %d to %d are labelled %s', (first, interval, last, labels) => {
  const times = [first, first + interval, last];
  expect(times.map((time) => formatTime(time, { first, interval, last })).join(' ')).toBe(labels);
});

test('any range has two ticks at least', () => {
  for (let low = -1; low < 1; low += 0.07)
    for (let width = 0.1; width < 12; width *= 1.1) {
      expect(ticksOf([low, low + width], 2).length).toBeGreaterThan(1);
      expect(logTicks([10 ** low, 10 ** (low + width)], 2).length).toBeGreaterThan(1);
    }
});

test('three wide panels fill over a third of a 1920×1080 figure', () => {
  const picture = { width: 2, height: 1, values: [0, 0], range: [0, 1], map: 'viridis' };
  const grid = { nx: 2, ny: 1, x: [0, 2], y: [0, 1] };
  const panels = Array(3).fill({ picture });
  const { pixels } = drawFigure({ panels, grid, subject: 'A', label: 'p', time: 0, size: [1920, 1080] });
  let purple = 0;
  for (let n = 0; n < pixels.length; n += 4) purple += Number(pixels[n] === 0x44 && pixels[n + 1] === 1);
  expect(purple / (1920 * 1080)).toBeGreaterThan(1 / 3);
});
