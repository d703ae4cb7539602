import { expect, test } from 'vitest';
import { equationsOf } from '../../src/app/help/equations.js';
import { loadCase } from '../../src/index.js';

const BOX = { domain: { x: [0, 1], y: [0, 1] }, cells: 4, end_time: 1 };
const GAS = { ...BOX, equation: 'euler', initial: { rho: 1, u: 0, v: 0, p: 1, dye: 'x' } };
const WATER = { ...BOX, equation: 'shallow-water', initial: { h: 1, u: 0, v: 0 } };
const SOUND = { ...BOX, equation: 'acoustics', initial: { u: 0, v: 0, p: 0 } };

test.each([
  [GAS, { source: { u: 1 } }, 'source.u: a source adds to a conserved field, so write it for rhou'],
  [GAS, { source: { dye: 1 } }, 'source.dye: unknown key'],
  [GAS, { source: { rhou: 'vorticity' } }, 'a source cannot depend on vorticity'],
  [GAS, { field: { w: '2 * dye' }, source: { rhou: 'w' } }, 'w reads dye: a source cannot depend on dye'],
  [GAS, { physics: { cooling: 'sqrt(T)' } }, 'physics.cooling: T is not defined'],
  [
    GAS,
    { physics: { accel_x: '-u' } },
    'accel_x cannot depend on the field u; write such a force under [source]',
  ],
  [GAS, { source: { rho: '1 / 0' } }, 'source.rho: must be finite'],
  [
    GAS,
    { source: { rho: 'random(x, y, floor(t))' } },
    'source.rho: random() here takes either the place alone',
  ],
  [GAS, { source: { rho: 'random(t, 0, 0)' } }, 'whole numbers that follow from the time'],
  [
    GAS,
    { physics: { accel_y: '-y' }, monitor: { e: 'integral(total_energy)' } },
    'total_energy needs a constant acceleration',
  ],
  [GAS, { parameters: { coriolis: 1 } }, 'set it under [physics]'],
  [WATER, { physics: { cooling: 1 } }, 'shallow-water has no cooling'],
  [SOUND, { physics: { coriolis: 1 } }, 'acoustics has no coriolis'],
])('a mistake is named (%#)', (base, more, message) => {
  expect(() => loadCase({ ...base, ...more })).toThrow(message);
});

test("a user's own name is not taken for a key of [physics]", () => {
  const own = { parameters: { cooling: 2, accel_x: 3 }, initial: { h: 'cooling + accel_x', u: 0, v: 0 } };
  const problem = loadCase({ ...WATER, ...own });
  expect([problem.userProgram, problem.forces, problem.notes]).toEqual([undefined, undefined, []]);
});

test('a source of zero costs nothing, and any other makes gf take rk2', () => {
  const withDrag = (k) => loadCase({ ...GAS, parameters: { k }, source: { rhou: '-k * rhou' } });
  expect([withDrag(0).userProgram, withDrag(0).integrator]).toEqual([undefined, 'euler']);
  expect(withDrag(1).integrator).toBe('rk2');
});

test('what depends on the place alone is one map, however it is written', () => {
  const { maps, signals } = loadCase({
    ...GAS,
    source: { rhou: '-3 * x * rho / hypot(x, y)^3 * cos(t)' },
  }).userProgram;
  expect([maps.length, signals.length]).toEqual([1, 1]);
});

test('Help shows the sources with the equations', () => {
  const lines = (name) => equationsOf(loadCase(name)).lines.join('\n');
  expect(lines('equatorial-wave')).toMatch(/= f_c h.*\nf_c = \\beta/);
  expect(lines('cooling-layer')).toMatch(/= -L\n[^]*\nL = /);
  expect(lines('forced-turbulence')).toMatch(/= s_\{\\rho E\}\n[^]*\ns_\{.*\} = .*drag/);
});
