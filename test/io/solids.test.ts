// Solids in snapshots, files and pictures.

import { describe, expect, test } from 'vitest';
import { createSimulation, deriveField, energySpectrum, loadCase } from '../../src/index.js';
import { snapshotToNpz } from '../../src/io/numpy/npz.js';
import { chartToSvg } from '../../src/io/pictures/chart.js';
import { palette } from '../../src/io/pictures/colour-maps.js';
import { paint, pictureOf } from '../../src/io/pictures/picture.js';
import { coverOf, inView, SOLID_COLOUR } from '../../src/io/pictures/solid.js';
import { traceStreamlines } from '../../src/io/pictures/streamlines.js';
import { snapshotToVti } from '../../src/io/vti.js';
import { asOneBand } from '../../src/model/observing/saved-fields.js';
import { UndefinedCells } from '../../src/cli/run/undefined-cells.js';
import { arraysOf } from '../support/cli.js';
import { expectWithin, joinChunks } from '../support/numbers.js';

const GAS = {
  equation: 'euler',
  domain: { x: [0, 4], y: [0, 2] },
  cells: [4, 2],
  end_time: 0,
  initial: { rho: '1 + x', u: 1, v: 0, p: 1, dye: 1 },
  boundary: { all: 'wall' },
};
/** Cell 3 is solid. */
const STEP = { solid: { where: 'x > 3 && y < 1' } };
const DISC = { cells: [24, 12], solid: { where: 'hypot(x - 1.9, y - 1.03) < 0.7' } };

async function started(definition) {
  const problem = loadCase({ ...GAS, ...definition });
  const simulation = await createSimulation(problem, { backend: 'reference' });
  const snapshot = await simulation.snapshot();
  simulation.destroy();
  return { problem, snapshot };
}

const placesOfNaN = (values) => [...values.keys()].filter((cell) => Number.isNaN(values[cell]));

describe('output', async () => {
  test('has NaN in the solid cells of every field, and nowhere else', async () => {
    const { problem, snapshot } = await started({ ...STEP, perturbation: { time: 0, rho: 0.1 } });
    for (const field of [
      'rho',
      'dye',
      'mach',
      'vorticity',
      'delta_rho',
      'total_energy',
      'force_x',
      'x + 1',
      'rho > 0 || 1',
    ])
      expect(placesOfNaN(deriveField(problem, snapshot, field)), field).toEqual([3]);
    expect(placesOfNaN(snapshot.unperturbed.rho)).toEqual([3]);
  });

  test("in an .npz has the cells' volumes, under a name that gives way to a user's field", async () => {
    const arraysFor = async (definition) => {
      const { problem, snapshot } = await started({ ...STEP, geometry: 'axisymmetric', ...definition });
      return arraysOf(joinChunks(snapshotToNpz(problem, snapshot)));
    };
    const volumes = [1, 1, 1, 0, 3, 3, 3, 3].map((share) => expect.closeTo(share * Math.PI, 14));
    const { rho, cell_volume } = await arraysFor({});
    expect([placesOfNaN(rho.values), [...cell_volume.values]]).toEqual([[3], volumes]);
    const own = await arraysFor({ field: { cell_volume: 7 } });
    expect([own.cell_volume.values[0], [...own.cell_volume_.values]]).toEqual([7, volumes]);
  });

  test('in VTI hides the solid cells', async () => {
    const { problem, snapshot } = await started(STEP);
    const file = Buffer.from(joinChunks(snapshotToVti(problem, snapshot)));
    const text = file.toString('latin1');
    const bytesOf = (type, name) => {
      const [, offset] = new RegExp(`type="${type}" Name="${name}" format="appended" offset="(\\d+)"`).exec(
        text,
      );
      const at = text.indexOf('_', text.indexOf('<AppendedData')) + 1 + Number(offset);
      return new Uint8Array(file.subarray(at + 8, at + 8 + Number(file.readBigUInt64LE(at))));
    };
    expect([...bytesOf('UInt8', 'vtkGhostType')]).toEqual([0, 0, 0, 32, 0, 0, 0, 0]);
    expect([...new Float64Array(bytesOf('Float64', 'cell_volume').buffer)]).toEqual([1, 1, 1, 0, 1, 1, 1, 1]);
    expect(placesOfNaN(new Float64Array(bytesOf('Float64', 'p').buffer))).toEqual([3]);
  });

  test('gets a note only on fluid cells that are not finite', async () => {
    const { problem, snapshot } = await started({ ...STEP, field: { sound: 'rho', flawed: 'log(x - 1)' } });
    const watcher = new UndefinedCells(problem, { formats: ['npz'] }, () => undefined);
    await watcher.watch(asOneBand(problem, snapshot, () => snapshot));
    expect(watcher.notes).toEqual([expect.stringMatching(/"flawed" is not finite in 2 of/)]);
  });

  test.each([
    [STEP, /has a solid/],
    [{ geometry: 'axisymmetric' }, /is axisymmetric/],
  ])('of %j has no spectrum', async (definition, cause) => {
    const { problem, snapshot } = await started(definition);
    expect(() => energySpectrum(problem, snapshot)).toThrow(cause);
  });
});

describe('a picture', () => {
  test('covers each pixel by its share of the true shape', () => {
    const { solid } = loadCase({ ...GAS, ...DISC });
    const [view, size] = [inView(solid, { x: [1, 3], y: [0, 2] }), 50];
    const cover = coverOf(view, size, size);
    expectWithin(
      (cover.reduce((sum, share) => sum + share, 0) / 255) * (2 / size) ** 2,
      Math.PI * 0.7 ** 2,
      1e-3,
    );
    cover.forEach((share, pixel) => {
      let inside = 0;
      for (let n = 0; n < 256; n++) {
        const [right, down] = [
          (pixel % size) + ((n % 16) + 0.5) / 16,
          Math.floor(pixel / size) + ((n >> 4) + 0.5) / 16,
        ];
        inside += Math.hypot(1 + (2 * right) / size - 1.9, 2 - (2 * down) / size - 1.03) < 0.7;
      }
      if (Math.abs(share - inside) > 36) expect.fail(`pixel ${pixel} has ${share}, and not ${inside}`);
    });
  });

  test.each([
    ['enlarged', 'p', [240, 120], false],
    ['smooth', 'p', [240, 120], true],
    ['smooth and with gaps', 'x > 3.5 ? log(-1) : p', [240, 120], true],
    ['reduced', 'p', [10, 5], false],
  ])(
    "that is %s blends only the fluid's colour and the solid's",
    async (_, field, [width, height], isSmooth) => {
      const { problem, snapshot } = await started(DISC);
      const picture = { ...pictureOf(problem, snapshot, { field, range: [0, 0.5] }), isSmooth };
      const pixels = paint(picture, { i: 0, j: 0, columns: 24, rows: 12 }, width, height);
      const [cover, fluid] = [coverOf(picture.shape, width, height), palette('viridis').subarray(-4)];
      let worst = 0;
      cover.forEach((share, pixel) => {
        for (let k = 0; k < 3 && pixel % width < 0.8 * width; k++)
          worst = Math.max(
            worst,
            Math.abs(fluid[k] + (share / 255) * (SOLID_COLOUR[k] - fluid[k]) - pixels[4 * pixel + k]),
          );
      });
      expect(worst).toBeLessThanOrEqual(1);
    },
  );

  test('takes its range from the fluid', async () => {
    const { problem, snapshot } = await started(STEP);
    expect(pictureOf(problem, snapshot, { field: 'x - y' }).range).toEqual([-2, 2]);
  });

  test('has streamlines that come close to a solid, and stop there', async () => {
    const { problem, snapshot } = await started(DISC);
    const [u, v] = ['u', 'v'].map((name) => deriveField(problem, snapshot, name));
    const lines = traceStreamlines(
      { u, v, columns: 24, rows: 12 },
      400,
      200,
      10,
      inView(problem.solid, problem.grid),
    );
    const points = lines.filter((_, n) => n % 2 === 0).flat();
    const gap = Math.min(...points.map(([x, y]) => Math.hypot(x - 190, y - 103) - 70));
    expect(gap).toBeGreaterThanOrEqual(0);
    expect(gap).toBeLessThan(1.5);
  });
});

test('a line cut breaks at a solid', () => {
  const series = [{ label: 'p', x: [0, 1, 2, 3, 4, 5], y: [1, 2, NaN, NaN, 2, 1] }];
  expect(
    chartToSvg({ title: '', x: { label: 'x' }, y: { label: 'p' }, series }).match(/<polyline/g),
  ).toHaveLength(2);
});
