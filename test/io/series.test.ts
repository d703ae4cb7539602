import { expect, test } from 'vitest';
import { readSeries } from '../../src/io/series.js';

const read = (text) =>
  readSeries(typeof text === 'string' ? new TextEncoder().encode(text) : text, 'tide.csv');
const CLEAN = { times: [0, 1.5, 3], values: [0.25, -0.5, 1] };

test.each([
  ['no heading', '0,0.25\n1.5,-0.5\n3,1'],
  ['a title, names and units', 'Gauge 7, 2024\n\ntime,level\ns,m\n0, 0.25\n1.5, -0.5\n3, 1\n,\n'],
  ['facts about the station', 'name,Brest\nlatitude,48.4\ntime,level\n0,0.25\n1.5,-0.5\n3,1'],
  ['semicolons and decimal commas', 'sep=;\r\nZeit;Pegel\r\n0;0,25\r\n1,5;-0,5\r\n3;1\r\n'],
  ['quoted decimal commas', '"t","eta"\n"0","0,25"\n"1,5","-0,5"\n"3","1"\n'],
  ['tabs under a heading with spaces', 'time(s)     water surface(m)\n0.0E+00\t2.5E-01\n1.5\t\t-0.5\n3\t1\n'],
  ['spaces and decimal commas', '  0   0,25\n1,5  −0,5\n3,0 1,0\n'],
  ['comments and trailing commas', '# 1 tide\n0,0.25,\n# low water\n1.5,-0.5,\n3,1 # the end\n'],
  ['UTF-16', new Uint8Array(Buffer.from('\ufefft\tv\n0\t0.25\n1.5\t-0.5\n3\t1\n', 'utf16le'))],
])('%s reads as the clean file does', (_, text) => {
  expect(read(text)).toEqual({ series: CLEAN, notes: [] });
});

test.each([
  ['0,1\n2,1\n1,1', /tide.csv:3: the series is out of order: t = 1 follows t = 2/],
  ['0,1\n0,2', /out of order/],
  ['t,v\n0,\n1,1', /:2: the series has a hole: the value is missing at t = 0/],
  ['0,1\n1,NaN\n2,1', /:2: the series has a hole/],
  ['0,1\n1,-9999\n2,1', /-9999 marks a missing value/],
  ['0,1\n1,high\n2,1', /:2: expected a number for the value, found "high"/],
  ['t,v\nca. 0,1\n1,1', /:2: expected a number for the time, found "ca. 0"/],
  ['0,1\n#DIV/0!,2\n2,1', /:2: expected a number for the time, found "#DIV/],
  ['0,0,25\n1,5,0,5', /found 3; if those are decimal commas/],
  ['0;0.5\n1,000;0.7', /both points and commas/],
  ['time,level\n', /no rows of numbers/],
])('%j is refused by its cause', (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test.each([
  ['0,1\n1,1\n2,1\n3,1\n9,1\n10,1', /:5: the series has a gap from t = 3 to 9/],
  ['5,1\n6,1', /starts at t = 5/],
  ['time (hours),level (cm)\n0,1\n1,1', /says hours and cm, but nothing is converted/],
])('%j gets a note', (text, message) => {
  expect(read(text).notes).toEqual([expect.stringMatching(message)]);
});
