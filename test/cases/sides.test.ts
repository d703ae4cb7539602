// The sides of a gas, as a case file gives them.

import { expect, test } from 'vitest';
import { loadCase, UnphysicalStateError } from '../../src/index.js';
import { SLOW } from '../support/slow.js';
import { solve, start } from '../support/solve.js';

const box = (left, more = {}) => ({
  equation: 'euler',
  domain: { x: [0, 1], y: [0, 1] },
  cells: 4,
  end_time: 1,
  initial: { rho: 1, u: 0, v: 0, p: 1 },
  boundary: { all: 'wall', left },
  ...more,
});

const VISCOUS = { physics: { viscosity: 0.01 } };
const SOUND = { equation: 'acoustics', initial: { u: 0, v: 0, p: 0 } };

test.each([
  ['no-slip', {}, /left: a no-slip boundary acts through the viscosity/],
  ['no-slip', { ...VISCOUS, scheme: 'fv2' }, /fv2/],
  ['no-slip', SOUND, /only a gas has no-slip/],
  ['noslip', VISCOUS, /unknown boundary "noslip".*no-slip/],
  [{ kind: 'no-slip', temperature: 1 }, VISCOUS, /temperature acts through conduction/],
  [{ kind: 'no-slip', u: 1 }, VISCOUS, /takes no u \(it takes speed, temperature\)/],
  [{ kind: 'wall', speed: 1 }, VISCOUS, /takes no speed .*; no-slip does/],
  [{ kind: 'wall', temperature: 0 }, { physics: { conduction: 0.01 } }, /must be positive/],
  ['inflow', {}, /needs rho or temperature/],
  [{ kind: 'inflow', rho: 1 }, {}, /needs u or v/],
  [{ kind: 'inflow', rho: 1, temperature: 1, u: 1 }, {}, /either rho or temperature/],
  [
    { kind: 'inflow', rho: 'y - 0.5', u: 1 },
    {},
    /left.rho: .* at x = 0, y = 0.125, t = 0, but must be positive/,
  ],
  [{ kind: 'inflow', rho: 1, u: '1 / x' }, {}, /left.u: .* at x = 0/],
  [{ kind: 'inflow', rho: 1, u: 'p' }, {}, /left.u: .*"p"/],
  [{ kind: 'inflow', rho: 1, u: 0.1, dye: 'tan(9 * t)' }, {}, /no bound was found for this dye/],
  [{ kind: 'inflow', rho: 1, u: 1 }, SOUND, /rho/],
  [{ kind: 'inflow', file: 'wind.csv' }, {}, /takes no file/],
  ['pressure', {}, /needs value/],
  [{ kind: 'pressure', p: 1 }, {}, /takes no p \(it takes value/],
  [{ kind: 'pressure', value: 0 }, {}, /must be positive/],
  [{ kind: 'pressure', value: 't < 0.5 ? 1 : -1' }, {}, /left.value: .* but must be positive/],
  [{ kind: 'open', value: 1 }, {}, /takes no value/],
])('%j with %j is refused by its cause', async (left, more, message) => {
  await expect(async () => solve(loadCase(box(left, more)))).rejects.toThrow(message);
});

test.each(['reference', 'cpu'])(
  'a pressure that becomes infinite within a batch stops the %s',
  async (backend) => {
    const sim = await start(loadCase(box({ kind: 'pressure', value: 't < 0.5 ? 1 : 1 / 0' })), backend);
    await expect(sim.engine.advance(100, 1)).rejects.toThrow(UnphysicalStateError);
    sim.destroy();
  },
);

test('a density that becomes negative stops the GPU, which takes its step again', SLOW, async () => {
  const left = { kind: 'inflow', rho: '1.01 - t', u: 2, p: 1 };
  const stream = { initial: { rho: 1, u: 2, v: 0, p: 1 }, boundary: { left, right: 'outflow' } };
  const sim = await start(loadCase(box(left, stream), { scheme: 'gf2', cells: 8 }), 'gpu', {
    precision: 'single',
  });
  await expect(sim.engine.advance(1000, 3)).rejects.toThrow(UnphysicalStateError);
  sim.destroy();
});

async function notesOn(definition) {
  const sim = await start(loadCase(definition));
  sim.destroy();
  return sim.notes;
}

test('fixed sides at rest around a viscous flow get a note that names no-slip', async () => {
  const cavity = box('fixed', { initial: { rho: 1, u: 'y > 1', v: 0, p: 20 }, boundary: { all: 'fixed' } });
  expect(await notesOn({ ...cavity, ...VISCOUS })).toEqual([
    expect.stringMatching(/passes through it \(left, right, bottom\).*use no-slip/),
  ]);
  expect(await notesOn(cavity)).toEqual([]);
});

test('t under [initial] gets a note, unless a side follows the time', async () => {
  const wave = { initial: { rho: 1, u: 'sin(t - x)', v: 0, p: 1 } };
  expect(await notesOn(box('fixed', wave))).toEqual([
    expect.stringMatching(/t is always 0.*kind = "inflow"/),
  ]);
  expect(await notesOn(box({ kind: 'inflow', rho: 1, u: 'sin(t - x)' }, wave))).toEqual([]);
});
