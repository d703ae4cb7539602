import { expect, test } from 'vitest';
import { energySpectrum, loadCase } from '../../src/node/index.js';
import { expectWithin } from '../support/numbers.js';
import { solve } from '../support/solve.js';

async function spectrumOf(cells, [width, height], initial, more = {}) {
  const domain = { x: [0, width], y: [-height, 0] };
  const problem = loadCase({
    equation: 'euler',
    domain,
    cells,
    end_time: 0,
    initial: { p: 9, ...initial },
    ...more,
  });
  const { snapshot, after } = await solve(problem);
  return { ...energySpectrum(problem, snapshot), kinetic: after.kineticX + after.kineticY };
}

test.each([
  [
    [32, 16],
    [1, 1],
  ],
  [
    [37, 23],
    [1, 7.3],
  ],
  [
    [90, 1],
    [2, 50],
  ],
  [
    [2, 3],
    [1e7, 1],
  ],
])("on %j cells over %j it satisfies Parseval's identity", async (cells, sides) => {
  const noise = { rho: '1 + random(x, y, 0)', u: 'random(x, y, 1)', v: 'random(x, y, 2) - 0.5' };
  const { energy, kinetic } = await spectrumOf(cells, sides, noise);
  expectWithin(
    energy.reduce((sum, value) => sum + value),
    kinetic,
    1e-12,
  );
});

test.each([[[64, 32]], [[45, 31]]])('on %j cells a single mode is in its shell', async (cells) => {
  const phase = '2 * pi * (3 * x - 8 * y / 2) + 1';
  const { wavenumber, energy, kinetic } = await spectrumOf(cells, [1, 2], {
    rho: 2,
    u: `sin(${phase})`,
    v: `cos(${phase})`,
  });
  expect(wavenumber[10]).toBeCloseTo(2 * Math.PI * 5, 12);
  expectWithin(energy[10], kinetic, 1e-12);
  expect(Math.max(...energy.with(10, 0))).toBeLessThan(1e-26);
});

const CHANNEL = { bottom: 'wall', top: 'wall' };
const BOX = { ...CHANNEL, left: 'wall', right: 'wall' };

test.each([CHANNEL, BOX])("between the walls %j it satisfies Parseval's identity", async (boundary) => {
  const noise = { rho: '1 + random(x, y, 0)', u: 'random(x, y, 1)', v: 'random(x, y, 2)' };
  const { energy, kinetic } = await spectrumOf([21, 16], [1, 3], noise, { boundary });
  expectWithin(
    energy.reduce((sum, value) => sum + value),
    kinetic,
    1e-12,
  );
});

test.each([CHANNEL, BOX])(
  'between the walls %j, cells of half a wavelength are in one shell',
  async (boundary) => {
    const eddies = {
      rho: 2,
      u: '3 * sin(4 * pi * x) * cos(3 * pi * y)',
      v: '-4 * cos(4 * pi * x) * sin(3 * pi * y)',
    };
    const { wavenumber, energy, kinetic } = await spectrumOf([32, 27], [1, 1], eddies, { boundary });
    expect(wavenumber[5]).toBeCloseTo(5 * Math.PI, 12);
    expectWithin(energy[5], kinetic, 1e-12);
    expect(Math.max(...energy.with(5, 0))).toBeLessThan(1e-26);
  },
);

test('a grid with an open side has none', async () => {
  const open = spectrumOf(
    8,
    [1, 1],
    { rho: 1, u: 0, v: 0 },
    { boundary: { bottom: 'wall', top: 'outflow' } },
  );
  await expect(open).rejects.toThrow(/periodic or wall boundaries, and the top boundary is outflow/);
});
