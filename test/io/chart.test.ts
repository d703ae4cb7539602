import { expect, test } from 'vitest';
import { chartToCsv, chartToSvg } from '../../src/io/pictures/chart.js';

const chartOf = (y, isLog = false, label = 'a') => ({
  title: 't',
  x: { label: 'time' },
  y: { label, isLog },
  series: [{ label, x: y.map((_, n) => n), y }],
});

test.each([
  ['nothing', [], false],
  ['one point', [3], false],
  ['a constant', [1.4, 1.4], false],
  ['round-off', [0, 1e-17, -2e-17], false],
  ['values that are not finite', [1, NaN, Infinity, 2], false],
  ['zero and less on a log axis', [0, -1, 1e-300, 1], true],
  ['only zeros on a log axis', [0, 0], true],
])('a chart of %s has finite coordinates, and ticks', (_, y, isLog) => {
  const svg = chartToSvg(chartOf(y, isLog));
  expect(svg).not.toMatch(/NaN|Infinity|undefined/);
  expect(svg.match(/text-anchor="end"/g).length).toBeGreaterThan(1);
});

test('a point stands at the height of its tick', () => {
  const svg = chartToSvg(chartOf([1e-3, 1e-2, 0.5], true));
  const [, height] = /y="([\d.]+)" dy="4" text-anchor="end">1e−2</.exec(svg);
  expect(/<polyline points="\S+ [\d.]+,([\d.]+) /.exec(svg)[1]).toBe(height);
});

test("a monitor's name is no formula in CSV, and breaks no XML", () => {
  const chart = chartOf([0.1], false, '=1,\u0001<');
  expect(chartToCsv(chart)).toBe(`series,time,"'=1,\u0001<"\n"'=1,\u0001<",0,0.1\n`);
  expect(chartToSvg(chart)).toContain('>=1,\ufffd&#60;<');
});
