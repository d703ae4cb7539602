import { describe, expect, test } from 'vitest';
import { shapeOf } from '../../src/model/geometry/weights.js';
import { thinSolid } from '../../src/model/messages/thin-solid.js';
import { Pacer } from '../../src/model/pacer.js';
import { canRun } from '../../src/model/support.js';
import { loadCase } from '../../src/node/index.js';

/** By default a cell is a unit square. */
const gas = (solid, more = {}, options = {}) =>
  loadCase(
    {
      equation: 'euler',
      domain: { x: [0, 12], y: [0, 10] },
      cells: [12, 10],
      end_time: 1,
      initial: { rho: 1, u: 0, v: 0, p: 1 },
      boundary: { all: 'wall' },
      solid,
      ...more,
    },
    options,
  );
const VISCOUS = { physics: { viscosity: 0.01 } };

const box = (left, right, bottom, top) => [
  [left, bottom],
  [right, bottom],
  [right, top],
  [left, top],
];
const aperturesOf = (problem, i, j) => {
  const { apertureX, apertureY } = shapeOf(problem, i, j);
  return [apertureX, apertureY];
};
const cellsOf = ({ grid: { nx, ny } }, ghosts = 0) =>
  Array.from({ length: ny + 2 * ghosts }, (_, j) =>
    Array.from({ length: nx + 2 * ghosts }, (_, i) => [i - ghosts, j - ghosts]),
  ).flat();
const overlap = (low, from, to) => Math.max(0, Math.min(low + 1, to) - Math.max(low, from));

/** `closedX(x, j)` is the solid share of the x face at x in row j, and `closedY(y, i)` likewise. */
function expectApertures(problem, closedX, closedY, ghosts = 0) {
  const errors = cellsOf(problem, ghosts).flatMap(([i, j]) => {
    const [x, y] = aperturesOf(problem, i, j);
    return [x - 1 + (closedX(i, j) + closedX(i + 1, j)) / 2, y - 1 + (closedY(j, i) + closedY(j + 1, i)) / 2];
  });
  expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1e-7);
}

describe('the apertures', () => {
  const chord = (centre, offset, low) => {
    const half = Math.sqrt(Math.max(3.3 ** 2 - offset ** 2, 0));
    return overlap(low, centre - half, centre + half);
  };

  test.each([
    ['near the origin', 0, 1, 1],
    ['far from it, in oblong cells', 1e5, 0.5, 2],
  ])('of a circle are exact %s', (_, origin, dx, dy) => {
    const problem = gas(
      { where: `hypot((x - ${origin}) / ${dx} - 6.1, (y - ${origin}) / ${dy} - 4.8) < 3.3` },
      { domain: { x: [origin, origin + 12 * dx], y: [origin, origin + 10 * dy] } },
    );
    expectApertures(
      problem,
      (x, j) => chord(4.8, x - 6.1, j),
      (y, i) => chord(6.1, y - 4.8, i),
    );
  });

  test.each([
    ['an expression', { where: 'y < 2.3 + x / 4' }],
    [
      'a polygon',
      {
        polygons: [
          [
            [-8, -9],
            [20, -9],
            [20, 7.3],
            [-8, '2.3 - 8 / 4'],
          ],
        ],
      },
    ],
  ])('of a half plane from %s are exact, in fixed ghosts too', (_, solid) => {
    expectApertures(
      gas(solid, { boundary: { all: 'fixed' } }),
      (x, j) => overlap(j, -99, 2.3 + x / 4),
      (y, i) => overlap(i, 4 * (y - 2.3), 99),
      5,
    );
  });

  test.each([
    ['an open condition', { where: 'x > 0.3 && x < 0.7 && y > 0.2 && y < 0.6' }],
    ['a closed one', { where: 'max(abs(x - 0.5), abs(y - 0.4)) <= 0.2' }],
    ['a polygon', { polygons: box(0.3, 0.7, 0.2, 0.6) }],
    [
      'shapes that touch',
      { polygons: [box(0.3, 0.5, 0.2, 0.6)], where: 'abs(x - 0.6) < 0.1 && abs(y - 0.4) < 0.2' },
    ],
  ])('of a box on grid lines from %s close its faces', (_, solid) => {
    const problem = gas(solid, { domain: { x: [0, 1.2], y: [0, 1] } });
    const closedX = (x, j) => (x >= 3 && x <= 7 ? overlap(j, 2, 6) : 0);
    const closedY = (y, i) => (y >= 2 && y <= 6 ? overlap(i, 3, 7) : 0);
    expectApertures(problem, closedX, closedY);
    expect(new Set(cellsOf(problem).flatMap((cell) => aperturesOf(problem, ...cell)))).toEqual(
      new Set([0, 0.5, 1]),
    );
  });

  test('see a plate that is far thinner than a cell', () => {
    expect(aperturesOf(gas({ where: 'abs(y - 4.3) < 0.001' }), 3, 4)).toEqual([Math.fround(0.998), 1]);
  });

  test('do not count a solid that only touches a wall from outside, but do behind a fixed side', () => {
    expect(aperturesOf(gas({ where: 'x <= 0' }), 0, 3)).toEqual([1, 1]);
    const fixed = gas({ where: 'x <= 0' }, { boundary: { all: 'fixed' } });
    expect([-1, 0].map((i) => aperturesOf(fixed, i, 3))).toEqual([
      [0, 0],
      [0.5, 1],
    ]);
  });

  test('close a periodic side from both ends', () => {
    const problem = gas({ where: 'x < 2' }, { boundary: { all: 'periodic' } });
    expect([-1, 11, 12].map((i) => aperturesOf(problem, i, 3))).toEqual([
      [0.5, 1],
      [0.5, 1],
      [0, 0],
    ]);
  });

  test('of ghosts follow the rule of their sides, in the corners too', () => {
    const problem = gas(
      { where: 'sin(x) * cos(1.3 * y) > 0.3' },
      { ...VISCOUS, boundary: { left: 'wall', right: 'extrapolate', bottom: 'periodic', top: 'periodic' } },
    );
    const cells = cellsOf(problem, 5);
    expect(cells.map(([i, j]) => shapeOf(problem, i, j))).toEqual(
      cells.map(([i, j]) => shapeOf(problem, i < 0 ? -1 - i : Math.min(i, 11), (j + 10) % 10)),
    );
  });

  test('share one row where nothing changes', () => {
    const { solid } = gas({ polygons: box(3, 7, 2, 4) });
    expect(solid.row(9)).toBe(solid.row(6));
  });
});

describe('the distance to a no-slip solid', () => {
  const distanceOf = (problem, i, j) => shapeOf(problem, i, j).distance;

  test('is exact for walls on grid lines, around their corners and across a periodic side', () => {
    const problem = gas(
      { where: 'y < 2 || x < 3 && y < 5' },
      { ...VISCOUS, boundary: { bottom: 'wall', top: 'wall' } },
    );
    const cells = [
      [6, 2],
      [6, 3],
      [3, 2],
      [3, 5],
      [11, 3],
      [10, 4],
      [11, 5],
    ];
    expect(cells.map((cell) => distanceOf(problem, ...cell))).toEqual(
      [0.5, 1.5, 0.5, Math.SQRT1_2, 0.5, 1.5, Math.SQRT1_2].map(Math.fround),
    );
  });

  test('counts from the centroid of the fluid in a cut cell', () => {
    const flat = gas({ where: 'y < 4.6' }, { ...VISCOUS, domain: { x: [0, 12], y: [0, 20] } });
    [0.7, 2.4].forEach((distance, n) => expect(distanceOf(flat, 5, 2 + n)).toBeCloseTo(distance, 6));
    const slanted = gas({ where: 'x + y < 9.4' }, VISCOUS);
    expect(distanceOf(slanted, 4, 4)).toBeCloseTo(0.6 / 3 / Math.SQRT2, 6);
    expect(distanceOf(slanted, 5, 5)).toBeCloseTo(1.6 / Math.SQRT2, 6);
  });

  test('sees a thin plate that runs through a cell', () => {
    expect(distanceOf(gas({ where: 'abs(y - 4.2) < 0.05' }, VISCOUS), 5, 5)).toBeCloseTo(1.25, 6);
  });

  test('is known at every cut corner of a circle, to the sagitta of a chord', () => {
    const problem = gas({ where: 'hypot(x - 6.1, y - 4.8) < 3.3' }, VISCOUS);
    const isCut = (i, j) => aperturesOf(problem, i, j).some((aperture) => aperture < 1);
    const needed = cellsOf(problem).filter(
      ([i, j]) =>
        shapeOf(problem, i, j).weight > 0 &&
        [-1, 0, 1].some((m) => [-1, 0, 1].some((n) => isCut(i + m, j + n))),
    );
    expect(needed.length).toBeGreaterThan(50);
    for (const [i, j] of needed) {
      expect(distanceOf(problem, i, j)).toBeGreaterThan(0);
      const exact = Math.hypot(i + 0.5 - 6.1, j + 0.5 - 4.8) - 3.3;
      if (!isCut(i, j)) expect(Math.abs(distanceOf(problem, i, j) - exact)).toBeLessThan(2 / (8 * 3.3));
    }
  });
});

test('a solid gives its outline on any line, finer than the grid', () => {
  const { solid } = gas({ where: 'hypot(x - 6, y - 5) < 2.5', polygons: [box(7, 20, 6, 7)] });
  expect(solid.spansAlong(0, 6.5)).toEqual([[expect.closeTo(4, 9), expect.closeTo(12, 9)]]);
  expect(solid.spansAlong(1, 8.4).flat()).toEqual([4.3, 5.7, 6, 7].map((end) => expect.closeTo(end, 9)));
  expect(
    [
      [6, 5],
      [11, 6.5],
      [11, 5],
    ].map((point) => solid.contains(...point)),
  ).toEqual([true, true, false]);
});

test('a solid slips by default only without viscosity', () => {
  const where = 'x < 3';
  const problems = [gas({ where }), gas({ where }, VISCOUS), gas({ where, slip: true }, VISCOUS)];
  expect(problems.map(({ solid }) => solid.slips)).toEqual([true, false, true]);
});

describe('an axisymmetric case', () => {
  const pipe = (more) => gas(undefined, { geometry: 'axisymmetric', ...more });

  test('has a wall on its axis, whatever the other sides are', () => {
    expect(pipe({ boundary: { all: 'open' } }).boundaries).toMatchObject({ bottom: 'wall', top: 'open' });
    expect(pipe({ boundary: { top: 'fixed' } }).boundaries).toMatchObject({
      bottom: 'wall',
      left: 'periodic',
    });
    const heated = pipe({
      physics: { conduction: 0.1 },
      boundary: { all: { kind: 'wall', temperature: 2 } },
    });
    expect(Object.keys(heated.sideFormulas)).toEqual(['left', 'right', 'top']);
    expect(pipe({ domain: { x: [0, 1], y: [1, 2] }, boundary: { all: 'open' } }).boundaries.bottom).toBe(
      'open',
    );
  });

  test.each([
    [{ domain: { x: [0, 1], y: [-1, 1] } }, /geometry: y is the radius, so it must not be negative/],
    [{ boundary: { all: 'wall', bottom: 'extrapolate' } }, /boundary.bottom: the bottom is the axis/],
    [{ boundary: undefined }, /the top cannot be periodic/],
    [{ domain: { x: [0, 1], y: [1, 2] }, boundary: { top: 'wall' } }, /the bottom cannot be periodic/],
    [VISCOUS, /cannot have viscosity yet/],
    [{ scheme: 'fv2' }, /fv2 has no axisymmetric form; use gf2/],
    [{ equation: 'shallow-water', initial: { h: 1, u: 0, v: 0 } }, /shallow water is always planar/],
    [{ geometry: 'spherical' }, /planar, axisymmetric/],
  ])('is refused with %j', (more, message) => {
    expect(() => pipe(more)).toThrow(message);
  });
});

describe('a solid is refused', () => {
  const where = 'x < 3';

  test.each([
    [{}, {}, /give where, polygons or file/],
    [{ where, angle: 5 }, {}, /solid.angle: this key is for an outline from a file/],
    [{ where, slip: false }, {}, /solid.slip: a no-slip body acts through the viscosity/],
    [{ where: 'x < t' }, {}, /solid.where: this value cannot depend on t/],
    [
      {
        polygons: [
          [
            [0, 0],
            [1, 1],
          ],
        ],
      },
      {},
      /at least three points, not 2/,
    ],
    [{ polygons: [], erased: box(3, 7, 2, 4) }, {}, /solid.erased: this key cuts parts out of where/],
    [{ polygons: [1, 2, 3] }, {}, /solid.polygons: expected a list/],
    [{ file: 'wing.dat', scale: 0 }, {}, /solid.scale: must be greater than 0/],
    [{ where }, { scheme: 'fv1' }, /fv1 has no solid bodies; use gf2/],
    [{ where }, { scheme: 'gf-upwind', cells: [12, 1] }, /gf-upwind has no solid bodies/],
    [{ where }, { equation: 'shallow-water', initial: { h: 1, u: 0, v: 0 } }, /high part of the bed/],
  ])('with %j and %j', (solid, more, message) => {
    expect(() => gas(solid, more)).toThrow(message);
  });

  test.each([
    ['x < 20', /solid: the solid fills the whole domain/],
    ['y < sqrt(x - 4)', /solid.where: the value is NaN at x = /],
  ])('at the set-up, and every time, for %s', async (where, message) => {
    const { solid } = gas({ where });
    await expect(solid.prepare(new Pacer())).rejects.toThrow(message);
    expect(() => solid.row(0)).toThrow(message);
  });

  test('by the schemes that the app offers, too', () => {
    const problem = gas({ where });
    expect(['gf', 'gf4', 'fv2'].map((scheme) => canRun(scheme, problem))).toEqual([true, true, false]);
  });
});

describe('the note on a solid that the grid does not resolve', () => {
  const FINE = { cells: [120, 100] };
  const naca = (thickness, angle) => {
    const [s, n] = [
      `((x - 2) * cos(${angle}) - (y - 5) * sin(${angle})) / 8`,
      `((x - 2) * sin(${angle}) + (y - 5) * cos(${angle})) / 8`,
    ];
    const half = `${5 * thickness} * (0.2969 * sqrt(s) - 0.126 * s - 0.3516 * s^2 + 0.2843 * s^3 - 0.1036 * s^4)`;
    return [{ where: `s > 0 && s < 1 && abs(n) < ${half}` }, { ...FINE, define: { s, n } }];
  };

  test.each([
    ['a circle', { where: 'hypot(x - 6, y - 5) < 3' }, {}],
    ['a wall of two cells', { where: 'abs(x - 6) < 1' }, {}],
    ['a slanted wall of two cells', { where: 'abs(x - y) < 0.101 * sqrt(2)' }, FINE],
    ['a thin lining of a side', { where: 'y < 1.2' }, {}],
    ['a wall of two cells on a periodic side', { where: 'x < 1 || x > 11' }, { boundary: {} }],
    ['a wedge', { where: 'abs(y - 5) < 0.1 * (x - 2)' }, FINE],
    ['an airfoil', ...naca(0.12, 0)],
    ['a thin airfoil at an angle', ...naca(0.06, 0.15)],
    ['an airfoil at a steep angle', ...naca(0.12, 0.6)],
  ])('is not given for %s', (_, solid, more) => {
    expect(thinSolid(gas(solid, more))).toEqual([]);
  });

  test.each([
    ['a wall', { where: 'abs(x - 6) < 0.7' }, {}, 'under two cells thick near x = 6'],
    ['a plate between grid lines', { polygons: box(2, 9, 4.2, 4.3) }, {}, 'under two cells thick'],
    ['a slanted wall', { where: 'abs(x - y) < 0.08 * sqrt(2)' }, FINE, 'under two cells thick'],
    ['a thin ring', { where: 'abs(hypot(x - 6, y - 5) - 3) < 0.05' }, FINE, 'under two cells thick'],
    [
      'a splitter plate',
      { where: 'hypot(x - 3, y - 5) < 1 || abs(y - 5) < 0.05 && abs(x - 5) < 2' },
      FINE,
      'under two cells thick',
    ],
    ['a wall on a periodic side', { where: 'x < 0.5 || x > 11' }, { boundary: {} }, 'under two cells thick'],
    ['a small body', { where: 'hypot(x - 6, y - 5) < 0.8' }, {}, 'covers no whole cell'],
    ['a body outside', { where: 'x > 20' }, {}, 'cuts no cell'],
  ])('is given for %s', (_, solid, more, note) => {
    expect(thinSolid(gas(solid, more))).toEqual([expect.stringContaining(note)]);
  });
});

test('erased is cut out of where, and not out of the polygons', () => {
  const problem = gas({ where: 'x > 4', erased: box(6, 13, -1, 11), polygons: box(9, 13, -1, 11) });
  expect(problem.solid.spansAlong(0, 5.5).flat()).toEqual([4, 6, 9, 12].map((end) => expect.closeTo(end, 9)));
  expect([5, 7, 10].map((x) => problem.solid.contains(x, 5))).toEqual([true, false, true]);
});

test.each([{ polygons: [] }, { where: 'x > 4', erased: box(3, 13, -1, 11) }])(
  'a solid that is empty on purpose gets no note: %j',
  (solid) => expect(thinSolid(gas(solid))).toEqual([]),
);

test('a disc that only touches a grid line leaves the cells beyond it whole', () => {
  const problem = gas({ where: 'hypot(x - 6, y - 5) < 3' });
  for (const [i, j] of [
    [5, 8],
    [6, 8],
    [9, 4],
    [2, 5],
  ])
    expect(aperturesOf(problem, i, j)).toEqual([1, 1]);
});
