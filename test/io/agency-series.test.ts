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
  [
    'the date last, and a letter first',
    'Quality,Sigma,Water Level,Date Time\nv,,1.5,2024-01-31 00:00\np,0.02,-0.25,2024-01-31 00:15',
  ],
  [
    'a slip in a column that is not used',
    'sigma,level,date\n#DIV/0!,1.5,2024-01-31 00:00\n0.1,-0.25,2024-01-31 00:15',
  ],
  ['the date last, and no headings', 'v 1.5 2024-01-31 00:00\np -0.25 2024-01-31 00:15'],
  [
    'the parts of a date after a station',
    'station,year,month,day,hour,minute,level\n7,2024,1,2,0,0,1.5\n7,2024,1,2,0,15,-0.25',
  ],
  ['LISFLOOD-FP', '# a tide\nsea\n2\t\tseconds\n1.5\t0\n-0.25\t900'],
  ['a unit as the heading of the time', 'stage,seconds\n1.5,0\n-0.25,900'],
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

test('time_column picks the time, where it is in doubt', () => {
  expect(read('1.5 0\n-0.25 900', { column: 1 }).series).toEqual(TIDE);
  expect(read('1.5 0\n-0.25 900', { timeColumn: 2 }).series).toEqual(TIDE);
  expect(() => read('1.5 0\n-0.25 900')).toThrow(/out of order.*time_column/);
  const text = 'a,b,c\n1.5,7,0\n-0.25,8,900';
  expect(read(text, { column: 'a', timeColumn: 'c' }).series).toEqual(TIDE);
  expect(() => read(text, { column: 'a' })).toThrow(/column 1 holds the time.*time_column/);
  expect(() => read(text, { timeColumn: 4 })).toThrow(/column 4 is past the row's 3 columns/);
  const dated =
    'sent,read,level,run\n2024-01-02,2024-01-01 00:00,1.5,0\n2024-01-03,2024-01-01 00:15,-0.25,900';
  for (const timeColumn of ['read', 'run']) expect(read(dated, { timeColumn }).series).toEqual(TIDE);
});

test.each([
  [
    'site,code,time,value,unit_of_measure\nA,00065,2025-07-04 00:00,3.5,ft\nA,00065,2025-07-04 00:15,3.6,ft',
    /says ft.*scale = 0.3048/,
  ],
  ['0,120,cm\n9,130,cm', /says cm.*scale = 0.01 /],
  [
    'time,sea_level\nUTC,millimeters\n2024-01-01T00:00Z,1200\n2024-01-01T01:00Z,1300',
    /says millimeters.*scale = 0.001 /,
  ],
  ['# Water level in feet above MLLW\n0,1\n9,2', /says feet/],
  ['Gauge 7\nUnits: inches\ntime,level\n0,1\n9,2', /says inches.*scale = 0.0254/],
  ['0,1\n9,2\n# All heights are in ft.', /says ft/],
  ['# The time is in hours, from noon\n0,1\n9,2', /says hours.*time_scale = 3600/],
  ['sea\n2 hours\n1 0\n2 9', /says hours.*time_scale = 3600/],
  ['t,Q (l/s)\n0,1\n9,2', /says l\/s.*scale = "0.001 \/ the inlet's width"/, 'discharge'],
  ['# Flows in cubic feet per second\n0,1\n9,2', /scale = 0.028316846592 /, 'inflow'],
  ['t,rain (mm/h)\n0,1\n9,2', /says mm\/h.*scale = 2.7777777778e-7/, 'rain'],
  ['t,Q (m3/s)\n0,1\n9,2', undefined, 'inflow'],
  [
    '# Ft. Myers gauge, whose datum is 12.5 ft above the sea\n# dates as yyyy-mm-dd hh:mm\n0,1\n9,2',
    undefined,
  ],
  ['# Units: feet MLLW\n2024-01-01 00:00 1\n2024-01-01 01:00 2', /says feet/],
  ['# Converted from feet to metres\n0,1\n9,2', undefined],
  ['# The gauge reads feet\ntime,level (m)\n0,1\n9,2', undefined],
  ['time,level,waves (ft)\n0,1,3\n9,2,4', undefined],
])('the units of %j are found, or left alone', (text, note, quantity = 'level') => {
  const notes = read(text, { quantity }).notes.filter((each) => !each.includes('is taken as the value'));
  expect(notes).toEqual(note ? [expect.stringMatching(note)] : []);
});

test.each([
  ['level', [1, 1.1, -99, 1.2], -99],
  ['level', [1, 99, 99, 99, 1.2], 99],
  ['level', [1, 1, -9], -9],
  ['level', [100.2, 100.3, 0, 0, 100.4, 100.3], 0],
  ['level', [1.2, 1.3, 14, 1.2], 14],
  ['level', [1, 1, 57, 1], 57],
  ['level', [1, 57, 1.1, 60, 1.2, -40, 1.3], 57],
  ['level', [0, 0, 2, 0, 0]],
  ['level', [0, 10, 0]],
  ['level', [1, 1.1, 30, 30]],
  ['level', [98.9, 99, 99.1]],
  ['level', [-3, 0, 3, 0, -3, 9, 0]],
  ['discharge', [40, 500, -99, 300], -99],
  ['discharge', [0.5, 0.6, 999, 0.4], 999],
  ['discharge', [0.5, 0.6, 0.7, 6000, 0.4], 6000],
  ['discharge', [0, 0, 0, 99, 0, 0]],
  ['discharge', [0.5, 0.6, 0.4, 80, 0.7]],
  ['discharge', [5, 6, 0, 5, -4, -9, -6]],
  ['rain', [0, 0, 0.1, 0.2, 0, 0.3, 120, 0, 0]],
])('a %s of %j has the far value %s', (quantity, values, far) => {
  const { notes } = read(values.map((value, row) => `${row},${value}`).join('\n'), { quantity });
  const line = values.indexOf(far) + 1;
  expect(notes).toEqual(line ? [expect.stringContaining(`:${line}: ${far} at t = ${line - 1} is far`)] : []);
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
  [
    '#YY  MM DD hh mm WSPD  TIDE\n#yr  mo dy hr mn m/s     ft\n2023 01 01 00 00 5.0  1.20\n2023 01 01 01 00 5.0 99.00',
    /:4: .* 99 marks a missing value/,
  ],
  ['# Missing values: -1\n0,1\n1,-1.0', /:3: .* -1 marks a missing value/],
  ['# -8 means no data\n0,1\n1,-8', /:3: .* -8 marks a missing value/],
  ['time,level,unit\n0,3,ft\n1,1,m', /:3: the unit changes from "ft" to "m"/],
  ['time,level\n00:00,1\n01:00,2', /is a time of day/],
  ['01/02/2024 00:00,1\n01/03/2024 00:00,2', /:1: .* could have the day or the month first/],
  ['24-01-15 12:00,1\n24-01-16 00:00,2\n24-01-16 12:00,3', /:2: .* could have the year first or last/],
  ['24.01.15,1\n24.01.16,2', /:2: .* could have the year first or last/],
  ['2024-02-28 00:00,1\n2024-02-30 00:00,2', /:2: .* is no date and time/],
  ['2024-01-01T00:00Z,1\n2024-01-01T01:00,2', /:2: some of the times have a zone/],
])('%j is refused with its line and cause', (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test('a year of two digits is last where the day changes before it', () => {
  expect([...read('30.12.23,1\n31.12.23,2\n01.01.24,3').series.times]).toEqual([0, 86_400, 172_800]);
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
        right: { kind: 'level', file: 'tide', time_column: 1 },
      },
    },
    { readFile: (path) => encode(files[path]) },
  );
  expect(notes).toEqual([
    expect.stringMatching(/^river: .* t = 0 at 2024-06-01T09:30Z; this series starts at t = 1800/),
    expect.stringMatching(/^tide: .* t = 0 at 2024-06-01T09:30Z$/),
  ]);
});
