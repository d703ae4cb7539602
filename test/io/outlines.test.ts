import { describe, expect, test } from 'vitest';
import { readOutline } from '../../src/io/outline/read.js';
import { loadCase } from '../../src/node/index.js';

const STATIONS = [0, 0.0125, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9, 1];
const surface = (height) => STATIONS.map((x) => [x, Number((height * Math.sqrt(x) * (1 - x)).toFixed(5))]);
const [UPPER, LOWER] = [surface(0.2), surface(-0.1)];
const LOOP = [...UPPER.toReversed(), ...LOWER.slice(1)];
const FLAP = LOOP.map(([x, y]) => [1.05 + x / 4, y / 4 - 0.05]);

const rows = (points, separator = '  ', factor = 1) =>
  points.map((point) => point.map((value) => (factor * value).toFixed(7)).join(separator)).join('\n') + '\n';
const read = (text) => readOutline(typeof text === 'string' ? Buffer.from(text) : text, 'wing.dat');

/** Without repeated points, and to the digits of the files. */
const plain = (points) =>
  points
    .map((point) => point.map((value) => (value + 2).toFixed(6)).join())
    .filter((p, n, all) => p !== all[n - 1]);

const SELIG = `NACA 2412 (12%)\n${rows(LOOP)}`;
const LEDNICER = `NACA 2412\n   10.   10.\n\n${rows(UPPER)}\n${rows(LOWER)}`;

describe('an outline', () => {
  test.each([
    ['Selig', SELIG],
    ['no title', rows(LOOP)],
    ['a number as the title', `2412\n${rows(LOOP)}`],
    ['Lednicer', LEDNICER],
    ['Lednicer without blank lines', LEDNICER.replaceAll('\n\n', '\n')],
    ['Lednicer with a wrong count', LEDNICER.replace('10.   10.', '11 10')],
    ['two surfaces with headings', `Upper\nx y\n${rows(UPPER)}Lower\nx y\n${rows(LOWER)}`],
    ['a loop with a blank line at its nose', `${rows(UPPER.toReversed())}\n${rows(LOWER)}`],
    ['the box of MSES', `wing\n-2.0 3.0 -2.5 3.5\n${rows(LOOP)}`],
    ['a NACA table', SELIG.replace('1.0000000  0.0000000', '1.0000  ......\n1.0000  (0.0000)')],
    ['remarks below it', `${SELIG}\nThickness: 12.0 %\nfrom Report 824, p. 3.5\n20 Nov 2005\n`],
    ['comments', `# x y\n! by hand\n${rows(LOOP).replaceAll('\n', ' # point\n')}`],
    ['CRLF and a byte-order mark', `\ufeff${rows(LOOP).replaceAll('\n', '\r\n')}\u001a`],
    ['UTF-16', Buffer.from(`\ufeff${SELIG}`, 'utf16le')],
    ['every other line blank', SELIG.replaceAll('\n', '\n\n')],
    ['commas', `x,y\n${rows(LOOP, ',')}`],
    ['commas and spaces', rows(LOOP, ', ')],
    ['decimal commas and semicolons', rows(LOOP, ';').replaceAll('.', ',')],
    ['decimal commas and tabs', rows(LOOP, '\t').replaceAll('.', ',')],
    [
      'decimal commas in quotes',
      rows(LOOP, '|')
        .replaceAll('.', ',')
        .replace(/(.+)\|(.+)/g, '"$1","$2"'),
    ],
    ['no space before a minus', rows(LOOP).replaceAll('  -', '-').replaceAll('0.', '.')],
    [
      'Fortran exponents',
      LOOP.map((p) => p.map((v) => v.toExponential().replace('e', 'D')).join(' ')).join('\n'),
    ],
    ['a label in each row', rows(LOOP).replaceAll('\n', ' wing 1\n')],
    ['a constant z', rows(LOOP.map((point) => [...point, 0]))],
    ['numbered rows', rows(LOOP.map((point, n) => [n + 1, ...point]))],
    ['both surfaces beside one x', rows(UPPER.map((point, n) => [...point, LOWER[n][1]]))],
    ['both surfaces side by side', rows(UPPER.map((point, n) => [...point, ...LOWER[n]]))],
    [
      'the CSV of airfoiltools',
      `Name,NACA 2412\nChord(mm),250\nRadius(mm),0\nThickness(%),100\nPitch(deg),2.5\n,\nAirfoil surface,\nX(mm),Y(mm)\n` +
        `${rows(LOOP, ',', 250)},\nCamber line,\nX(mm),Y(mm)\n0,0\n125,5\n250,0\n,\nChord line,\nX(mm),Y(mm)\n0,0\n250,0\n`,
    ],
  ])('is read with %s', (_, text) => {
    const { polygons, notes } = read(text);
    expect(polygons.map(plain)).toEqual([plain(LOOP)]);
    expect(notes).toEqual([]);
  });

  test.each([
    ['999 999', `two\n-2 3 -2.5 3.5\n${rows(LOOP)} 999.0  999.0\n${rows(FLAP)}`],
    ['a blank line', `${rows(LOOP)}\n${rows(FLAP)}`],
    ['a heading', `main\n${rows(LOOP)}flap\n${rows(FLAP)}`],
  ])('has two elements with %s between them', (_, text) => {
    expect(read(text).polygons.map(plain)).toEqual([LOOP, FLAP].map(plain));
  });

  test('in percent of the chord is divided by 100, with a note', () => {
    const { polygons, notes } = read(`10 10\n${rows(UPPER, ' ', 100)}${rows(LOWER, ' ', 100)}`);
    expect(polygons.map(plain)).toEqual([plain(LOOP)]);
    expect(notes).toEqual([expect.stringMatching(/^wing.dat: .*percent of the chord/)]);
  });

  test('keeps a first point that could pass for counts', () => {
    const points = [
      [2, 2],
      [4, 2],
      [5, 3],
      [4, 4],
      [2, 4],
    ];
    expect(read(rows(points))).toEqual({ polygons: [points], notes: [] });
  });

  test.each([
    ['0 0 0/1 0.2 0/1 -0.2 0', '0 0/1 0.2/1 -0.2'],
    ['0 0 0/1 0 0/0.5 1 0', '0 0/1 0/0.5 1'],
    ['0 0 5/1 1 5/2 0 5', '0 0/1 1/2 0'],
    ['0 0 0/1 0 0.2/1 0 -0.2', '0 0/1 0.2/1 -0.2'],
    ['1 0 0/2 1 0/3 0.5 1', '0 0/1 0/0.5 1'],
    ['1 0 0/2 1 0.2/3 1 -0.2', '0 0/1 0.2/1 -0.2', 'the number of the row'],
    ['0 0 0/1 1 0/2 1 0/3 0 0', '3 0/2 1/1 1/0 0/1 0/2 0/3 0', 'upper y and lower y'],
    ['0 0 0/1 1 -1/2 1 -1/3 0 0', '3 0/2 1/1 1/0 0/1 -1/2 -1/3 0', 'upper y and lower y'],
  ])('of few points in three columns keeps its shape: %s', (table, loop, note) => {
    const { polygons, notes } = read(table.replaceAll('/', '\n'));
    expect(polygons.map(plain)).toEqual([
      plain(loop.split('/').map((point) => point.split(' ').map(Number))),
    ]);
    expect(notes).toEqual(note ? [expect.stringContaining(note)] : []);
  });

  test.each([
    [rows(UPPER), 'is open, and is closed with a straight line'],
    ['0 0\n1 0\n1 1\n\n2 0\n3 0\n3 1\n', 'put a line "999 999" between two bodies'],
  ])('gets a note if it may not be what was meant (%#)', (text, note) => {
    expect(read(text).notes).toEqual([expect.stringContaining(note)]);
  });

  test.each([
    ['<html>Not found</html>', /holds no rows of numbers/],
    ['1 0 0 0\n2 1 0.2 0\n3 1 -0.2 0\n', /expected x and y, found 4 numbers/],
    ['0 0\n1 0\n', /at least three points, not 2/],
    [SELIG.replace('0.7000000', '0.7OO'), /wing.dat:4.*expected x and y, found "0.7OO/],
    [SELIG.replace('0.7000000', ''), /wing.dat:4.*expected x and y/],
    [SELIG.replace('1.0000000', 'NaN'), /wing.dat:2.*expected x and y/],
    [SELIG.replace('0.7000000', '#DIV/0!'), /wing.dat:4.*expected x and y/],
    [SELIG.replace(/-(\S+)/g, '($1)'), /in brackets may be negative/],
    [`y,x\n${rows(LOOP, ',')}`, /the first column must be x/],
    [LEDNICER.split('\n').slice(0, -5).join('\n'), /announces 10 and 10 points, but 16 follow/],
    [rows(LOOP, ',').replaceAll('.', ','), /decimal commas/],
  ])('is refused if it is damaged (%#)', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });

  test('is scaled, turned nose up about its origin, and shifted', () => {
    const { solid } = loadCase(
      {
        equation: 'acoustics',
        domain: { x: [0, 4], y: [0, 4] },
        cells: 8,
        end_time: 1,
        parameters: { alpha: 30 },
        solid: { file: 'plate.dat', scale: 2, angle: 'alpha', shift: [1, 3] },
        initial: { u: 0, v: 0, p: 0 },
      },
      { readFile: () => Buffer.from('0 0\n1 0\n1 0.1\n0 0.1\n') },
    );
    const [[from, to]] = solid.spansAlong(1, 2);
    expect(from).toBeCloseTo(3 - Math.tan(Math.PI / 6), 12);
    expect(to - from).toBeCloseTo(0.2 / Math.cos(Math.PI / 6), 12);
  });
});
