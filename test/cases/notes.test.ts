// Input that is valid, but would give a wrong or unexplained result in silence.

import { describe, expect, test } from 'vitest';
import { listCases, loadCase, parseCase } from '../../src/index.js';
import { writeNpz } from '../../src/io/numpy/npz.js';
import { decodeText } from '../../src/io/text.js';
import { atmosphere } from '../support/faint-flows.js';
import { joinChunks } from '../support/numbers.js';
import { SLOW } from '../support/slow.js';
import { BACKENDS, solve, start } from '../support/solve.js';

const pond = (more = {}) => ({
  equation: 'shallow-water',
  domain: { x: [0, 1000], y: [0, 1000] },
  cells: 8,
  end_time: 1,
  initial: { h: 2, u: 0, v: 0 },
  ...more,
});

async function notesOn(definition, options) {
  const sim = await start(loadCase(definition, options));
  sim.destroy();
  return sim.notes;
}

test.each(listCases())('%s has none', SLOW, async (name) => {
  const problem = loadCase(name);
  // Standing in for the GPU, the CPU makes the same choices, and spares the longest shaders their compiling.
  const sim = await start(problem, problem.scheme === 'gf4' ? 'cpu' : 'gpu', { standsIn: true });
  sim.destroy();
  expect(sim.notes).toEqual([]);
});

test.each([
  [
    'friction',
    pond({ parameters: { manning: 0.03 } }),
    /parameters.manning: nothing reads manning.*under \[physics\]/,
  ],
  [
    'a misspelt parameter',
    pond({ parameters: { depth: 2, dpth: 3 }, initial: { h: 'depth', u: 0, v: 0 } }),
    /nothing reads dpth.*"depth"/,
  ],
  [
    'a Prandtl number',
    atmosphere({ v: 'bump' }, { parameters: { accel_y: -9.81, rt: 82656, Pr: 0.7 } }),
    /nothing reads Pr.*set prandtl under \[physics\]/,
  ],
  ['a key under [parameters]', pond({ parameters: { cfl: 0.3 } }), /cfl is a key of the case itself/],
  ['a field under [define]', pond({ define: { hu: 1 } }), /define.hu: .* set under \[initial\]/],
  ["another equation's constant", pond({ define: { gamma: 2 } }), /parameter of euler only/],
  ['the limiter under gf', pond({ parameters: { limiter_theta: 2 } }), /only fv2 reads it/],
  [
    'a tide',
    pond({ initial: { h: '2 + sin(t)', u: 0, v: 0 }, boundary: { all: 'fixed' } }),
    /initial.h: t is always 0.*fixed boundary/,
  ],
  [
    't through a helper',
    pond({ define: { w: 'cos(t)' }, initial: { h: 2, u: 0, v: 'w' } }),
    /initial.v: t is always 0/,
  ],
  [
    'euler under rotation',
    pond({ integrator: 'euler', parameters: { coriolis: -1e-4 } }),
    /under rotation; use rk2/,
  ],
  ['euler under gravity', atmosphere({ v: 'bump' }, { integrator: 'euler' }), /under gravity; use rk2/],
  [
    'a long step under rotation',
    pond({ dt: 1, parameters: { coriolis: 0.5 } }),
    /inertial oscillations; use at most 0.1/,
  ],
  [
    'an unstable step',
    pond({ dt: 30, parameters: { gravity: 12.5 } }),
    /dt of 30 is above the stable limit of 25;/,
  ],
  [
    'an unstable step of fv1',
    pond({ scheme: 'fv1', dt: 13, parameters: { gravity: 12.5 } }),
    /stable limit of 12.5;/,
  ],
])('%s gets a note', async (_, definition, note) => {
  expect(await notesOn(definition)).toEqual([expect.stringMatching(note)]);
});

test('what only an idle definition reads is idle too', async () => {
  expect(await notesOn(pond({ parameters: { size: 1 }, define: { mound: 'size * x' } }))).toEqual([
    expect.stringContaining('nothing reads size'),
    expect.stringContaining('nothing reads mound'),
  ]);
});

test.each([
  ['top', 'accel_y', 'gf', 'extrapolate', 'outflow or fixed'],
  ['bottom', 'accel_y', 'gf-shock', 'extrapolate', 'outflow or fixed'],
  ['left', 'accel_x', 'gf', 'extrapolate', 'outflow or fixed'],
  ['right', 'accel_x', 'fv2', 'outflow', 'fixed'],
])('the %s side across %s gets a note under %s', async (side, force, scheme, kind, remedy) => {
  const gas = (boundary) => ({
    ...pond({ equation: 'euler', scheme, boundary }),
    parameters: { [force]: -1 },
    initial: { rho: 1, u: 0, v: 0, p: 1e4 },
  });
  expect(await notesOn(gas({ all: 'wall', [side]: kind }))).toEqual([
    expect.stringMatching(`the ${side} boundary is ${kind}.* under gravity.*make that boundary ${remedy}$`),
  ]);
  expect(await notesOn(gas({ all: 'wall', [force === 'accel_x' ? 'top' : 'left']: kind }))).toEqual([]);
});

describe.each(BACKENDS)('on the %s', (backend) => {
  test('a failure names the open side, and advises no other scheme', async () => {
    const problem = loadCase(atmosphere({}, { boundary: { bottom: 'wall', top: 'extrapolate' } }));
    const { message } = await solve(problem, backend).catch((error) => error);
    expect(message).toMatch(/likely cause: the top boundary is extrapolate under gravity.*outflow or fixed/);
    expect(message).not.toContain('scheme');
  });

  test('a fixed step that becomes unstable gets one note, when it does', async () => {
    const falling = {
      equation: 'euler',
      dt: 0.02,
      parameters: { accel_x: 1 },
      initial: { rho: 1.4, u: 0, v: 0, p: 1 },
    };
    const sim = await start(loadCase(pond({ ...falling, domain: { x: [0, 1], y: [0, 1] } })), backend);
    // The limit of 1/8 over u + c reaches 0.02 at u = t = 5.25.
    await sim.advanceTo(5.2);
    expect(sim.notes).toEqual([]);
    for (const time of [5.4, 5.6]) await sim.advanceTo(time);
    expect(sim.notes).toEqual([
      expect.stringMatching(/^by t = 5.\d+ the fixed dt of 0.02 is above the stable limit of 0.019/),
    ]);
    sim.destroy();
  });

  test('a fault has its cell, and the digits of UTM coordinates', async () => {
    const problem = loadCase(
      pond({
        domain: { x: [500_000, 500_020], y: [5_000_000, 5_000_020] },
        cells: 20,
        initial: { h: 1, u: 0, v: '20 * sign(y - 5000010)' },
      }),
    );
    const { message, fault } = await solve(problem, backend).catch((error) => error);
    expect(message).toContain(
      `at x = ${fault.position[0]}, y = ${fault.position[1]}, in cell (${fault.cell.join(', ')})`,
    );
    expect(message).toMatch(/y = 50000\d\d\.5,/);
  });
});

test.each([
  ['a negative depth at the start', 'gf', -1],
  ['a dry cell under a scheme without drying', 'fv1', 0],
])('so has %s', async (_, scheme, depth) => {
  const domain = { x: [500_000, 500_020], y: [5_000_000, 5_000_020] };
  const initial = { h: `hypot(x - 500012.5, y - 5000014.5) > 0.1 ? 1 : ${depth}`, u: 0, v: 0 };
  await expect(notesOn(pond({ scheme, domain, cells: 20, initial }))).rejects.toThrow(
    'at x = 500012.5, y = 5000014.5, in cell (12, 14)',
  );
});

describe('a bed', () => {
  const notesOnRaster = (x, y, size, height) => {
    const raster = `ncols 2\nnrows 2\nxllcorner ${x}\nyllcorner ${y}\ncellsize ${size}\n${`${height} `.repeat(4)}`;
    const definition = pond({
      domain: { x: [x, x + 2 * size], y: [y, y + 2 * size] },
      bed: { file: 'bed.asc' },
    });
    return notesOn(definition, { readFile: () => new TextEncoder().encode(raster) });
  };

  test.each([
    ['of an ocean', -20.5, 40.5, 0.25, -4000, 32627],
    ['of a southern plain, from 0° to 360°', 300, -35, 1 / 1200, 12, 32721],
  ])('%s in degrees gets the command that projects it', async (_, x, y, size, height, code) => {
    expect(await notesOnRaster(x, y, size, height)).toEqual([
      expect.stringMatching(`degrees.*gdalwarp .*-t_srs EPSG:${code} `),
    ]);
  });

  test('of a laboratory tank, or in UTM, does not', async () => {
    expect([await notesOnRaster(0, 0, 2.5, -0.13), await notesOnRaster(500_000, 4e6, 1, -40)]).toEqual([
      [],
      [],
    ]);
  });
});

describe('a case file', () => {
  const TEXT =
    'equation = "acoustics"\ndomain = { x = [0, 1], y = [0, 1] }\ncells = 4\nend_time = 1\ninitial = { u = 0, v = 0, p = 1 }\n';
  const json = (title) => JSON.stringify({ title, ...pond() });
  const withBytes = (text, bytes) =>
    Uint8Array.from(Buffer.from(text.replace('@', String.fromCharCode(...bytes)), 'latin1'));
  // The second byte of its first character is a backslash.
  const SHIFT_JIS = [0x95, 0x5c, 0x96, 0xca, 0x94, 0x67];

  test.each([`title = "@"\n${TEXT}`, json('@')])('loads from Shift-JIS', (text) => {
    expect(parseCase(withBytes(text, SHIFT_JIS)).title).toBe('表面波');
  });

  test('with too little Japanese to tell is refused with the encoding named', () => {
    expect(() => parseCase(withBytes(json('@x'), SHIFT_JIS.slice(0, 2)))).toThrow('Shift-JIS');
  });

  test.each(['génétique', 'l\x92eau d\x92ici', '\x93a\x94 \x96 b'])(
    'in Windows-1252 is not taken for Japanese: %s',
    (text) => {
      expect(decodeText(withBytes(text, []))).toHaveLength(text.length);
    },
  );

  test.each([`\`\`\`toml\n${TEXT}\`\`\`\n`, `\n~~~json\r\n${json('')}\r\n~~~`])(
    'loads from a Markdown fence',
    (text) => {
      expect(parseCase(text).endTime).toBe(1);
    },
  );

  test('keeps its line numbers in a fence, and names a fence with prose around it', () => {
    expect(() => parseCase(`\`\`\`\n${TEXT.replace('= 4', '= 0')}\`\`\``)).toThrow('case:4: cells');
    expect(() => parseCase(`Here is the case:\n\`\`\`\n${TEXT}\`\`\``)).toThrow('Markdown fence');
  });
});

describe('an initial .npz', () => {
  const load = (x, y) => {
    const axis = (values) => ({ shape: [values.length], values: Float64Array.from(values) });
    const field = { shape: [2, 2], values: Float64Array.of(1, 1, 1, 1) };
    const bytes = joinChunks(writeNpz({ x: axis(x), y: axis(y), h: field, u: field, v: field }));
    return loadCase(pond({ cells: 2, initial: { file: 'state.npz' } }), { readFile: () => bytes });
  };

  test('loads with centres, edges or end points', () => {
    expect(
      [load([250, 750], [0, 500, 1000]), load([0, 1000], [250, 750])].map(({ grid }) => grid.nx),
    ).toEqual([2, 2]);
  });

  test.each([
    [[0.25, 0.75], [250, 750], 'its x runs from 0.25 to 0.75'],
    [[250, 750], [1250, 1750], 'its y runs from 1250 to 1750'],
  ])('is refused if made for another domain', (x, y, detail) => {
    expect(() => load(x, y)).toThrow(`state.npz: it was made for another domain: ${detail}`);
  });
});

describe('a T that the case does not define', () => {
  const air = (more) => ({
    ...pond({ equation: 'euler', initial: { rho: 1, u: 0, v: 0, p: 300 } }),
    ...more,
  });

  test.each([
    [
      air({ monitor: { hottest: 'maximum(T)' } }),
      /monitor.hottest: T here is the time t, and not the temperature/,
    ],
    [
      air({ define: { column: 'T / p0' }, parameters: { p0: 1 }, monitor: { a: 'maximum(column)' } }),
      /define.column: T here/,
    ],
    [air({ perturbation: { time: 0.5, rhoE: '1e-3*T' } }), /perturbation.rhoE: T here/],
    [
      pond({ boundary: { all: 'wall', left: { kind: 'level', value: '2 + sin(t / (1 + T))' } } }),
      /left.value: T here is the time t; write t/,
    ],
  ])('gets a note: %#', (definition, note) => {
    expect(loadCase(definition).notes).toEqual([expect.stringMatching(note)]);
  });

  test.each([
    air({ parameters: { T: 2 }, monitor: { phase: 't / T' } }),
    air({ monitor: { T: 'maximum(temperature)', kelvin: 'T / 287' } }),
    air({ parameters: { T0: 2, dT: 1 }, monitor: { sum: 'T0 + dT + t' } }),
  ])('is not confused with another name: %#', (definition) => {
    expect(loadCase(definition).notes).toEqual([]);
  });
});

const withFile = (text) => ({ readFile: () => new TextEncoder().encode(text) });

test.each([
  ['rain', { physics: { rain: { file: 'storm.csv' } } }],
  ['inlet', { inlet: { brook: { at: [500, 500], file: 'storm.csv' } } }],
])('the %s holds the last value of a record that ends early, unless that is 0', async (kind, tables) => {
  const notesAfter = (last) =>
    notesOn(pond({ ...tables, end_time: 1800 }), withFile(`0,0\n600,0.00001\n900,${last}\n`));
  expect((await notesAfter(0.00002)).join()).toMatch(
    new RegExp(`ends at t = 900, before the run does, and the ${kind} then keeps its last value`),
  );
  expect(await notesAfter(0)).toEqual([]);
});

test('a height for missing data that makes a pit', () => {
  const terrain =
    'ncols 3\nnrows 2\nxllcorner 5000\nyllcorner 0\ncellsize 40\nNODATA_value -9999\n420 425 430\n421 -9999 428\n';
  const notesWith = (nodata) => {
    const definition = pond({ domain: undefined, cells: undefined, bed: { file: 'hill.asc', nodata } });
    return (loadCase(definition, withFile(terrain)).notes ?? []).join();
  };
  expect(notesWith(100)).toMatch(/bed.nodata: .*a pit far below the terrain/);
  expect([420, 500].map(notesWith)).toEqual(['', '']);
});

test('a mark for no data that a map of roughness does not declare', () => {
  const notesWith = (n) => {
    const map = `ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 500\n0.03 0.03\n0.05 ${n}\n`;
    return (loadCase(pond({ physics: { manning: { file: 'n.asc' } } }), withFile(map)).notes ?? []).join();
  };
  expect(notesWith(65535)).toMatch(/Manning's n reaches .* marks no data/);
  expect(notesWith(10)).toBe('');
});
