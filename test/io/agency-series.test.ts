// Series in the layouts that agencies publish, with numbers of our own.

import { expect, test } from 'vitest';
import { readSeries } from '../../src/io/series.js';
import { readCase } from '../../src/node/index.js';

const encode = (text) => new TextEncoder().encode(text);
const read = (text, options) => readSeries(encode(text), 'gauge.txt', { quantity: 'level', ...options });
const TIDE = { times: [0, 900], values: [1.5, -0.25] };
const USGS =
  '# Provisional data\n#\nagency_cd\tsite_no\tdatetime\ttz_cd\t1_00060\t1_00060_cd\t2_00065\t2_00065_cd\n5s\t15s\t20d\t6s\t14n\t10s\t14n\t10s\n' +
  'USGS\t01000000\t2024-11-03 01:45\tEDT\t310\tP\t1.5\tP\nUSGS\t01000000\t2024-11-03 01:00\tEST\t320\tP\t-0.25\tP\n';

test.each([
  [
    'NOAA tides',
    'Date Time, Water Level, Sigma, F, Quality \n2024-02-29 23:45,1.5,0.01,0,v\n2024-03-01 00:00,-0.25,0.02,0,v\n',
  ],
  ['the USGS, as the clocks go back', USGS],
  ['ISO times with zones', 'dateTime,value\n2024-03-31T00:50:00Z,1.5\n2024-03-31T03:05:00+02:00,-0.25\n'],
  ['a German gauge', 'Datum;Uhrzeit;Wert\r\n31.12.2023;23:50;1,5\r\n01.01.2024;00:05;-0,25\r\n'],
  [
    'a buoy, latest first',
    '#YY  MM DD hh mm WSPD TIDE\n2024 05 02 10 15 7.0 -0.25\n2024 05 02 10 00 6.0 1.5\n',
  ],
  ['a spreadsheet in the US', 'Time,Stage\r\n1/13/2024 11:50 AM,1.5\r\n1/13/2024 12:05 PM,-0.25\r\n'],
  ['a column of remarks', 't,v,remark\n0,1.5,checked\n900,-0.25,checked'],
  ['the value before the time', 'level,time\n1.5,0\n-0.25,900'],
  ['seconds beside a heading that starts with t', 'secs,t_level\n0,1.5\n900,-0.25'],
  ['the value before the date', 'level,date\n1.5,2024-01-01 00:00\n-0.25,2024-01-01 00:15'],
])('%s', (_, text) => {
  expect(read(text).series).toEqual(TIDE);
});

test('column picks one, by its heading or its number', () => {
  const text = 'time,north (m),south (m)\n0,7,1.5\n900,8,-0.25';
  for (const column of ['south', 'South (m)', 3])
    expect(read(text, { column })).toEqual({ series: TIDE, notes: [] });
  expect(() => read(text)).toThrow(/say which is the value, with column = "north \(m\)" or "south \(m\)"/);
  expect(() => read(text, { column: 'suoth (m)' })).toThrow(/did you mean "south \(m\)"/);
  expect(read(USGS, { quantity: 'discharge' }).series.values).toEqual([310, 320]);
});

test('units in a heading get a note, until scale and time_scale convert them', () => {
  const text = 'time (min) level (ft)\n0 1\n15 2';
  expect(read(text).notes).toEqual([
    expect.stringMatching(/says min and ft.*time_scale = 60 and scale = 0.3048/),
  ]);
  expect(read(text, { scale: 0.3048, timeScale: 60 })).toEqual({
    series: { times: [0, 900], values: [0.3048, 0.6096] },
    notes: [],
  });
});

test.each(['0,980.5\n9,"1,200"', '0;980,5\n9;1.200,0', '0\t980.5\n9\t1 200', "0;980.5\n9;1'200"])(
  '%j has marks between thousands',
  (text) => {
    expect(read(text).series.values).toEqual([980.5, 1200]);
  },
);

test.each([
  ['time,level\n0,980\n9,"1,200"', /:3: "1,200" could be 1.2 or 1200/],
  ...['-999999', '9999.99', '-99.999', '-32768', '1e30'].map((mark) => [
    `0,1\n1,${mark}\n2,1`,
    /:2: .* marks a missing value/,
  ]),
  ['time,level\n00:00,1\n01:00,2', /is a time of day/],
  ['01/02/2024 00:00,1\n01/03/2024 00:00,2', /:1: .* could have the day or the month first/],
  ['2024-02-28 00:00,1\n2024-02-30 00:00,2', /:2: .* is no date and time/],
  ['2024-01-01T00:00Z,1\n2024-01-01T01:00,2', /:2: some of the times have a zone/],
])('%j is refused with its line and cause', (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test('the dated series of a case share one clock', async () => {
  const files = {
    river: '2024-06-01T12:00+02:00,1\n2024-06-01T14:00+02:00,2',
    tide: '2024-06-01T09:30Z,1\n2024-06-01T12:00Z,2',
  };
  const { notes } = await readCase(
    {
      ...{ equation: 'shallow-water', domain: { x: [0, 1], y: [0, 1] }, cells: [4, 4], end_time: 9000 },
      initial: { h: 1, u: 0, v: 0 },
      boundary: {
        all: 'wall',
        left: { kind: 'discharge', file: 'river' },
        right: { kind: 'level', file: 'tide' },
      },
    },
    { readFile: (path) => encode(files[path]) },
  );
  expect(notes).toEqual([
    expect.stringMatching(/^river: .* t = 0 at 2024-06-01T09:30Z; this series starts at t = 1800/),
    expect.stringMatching(/^tide: .* t = 0 at 2024-06-01T09:30Z$/),
  ]);
});
