// The statistics of the cross-check.

import type { Plane } from '../../model/block.js';
import { widthOf } from '../../model/layers.js';
import { solidMask } from '../../model/observing/fluid.js';
import { BED_LANE } from '../../model/precision/deviations.js';
import { LANES } from '../../model/precision/precision.js';
import { F32_EPSILON, fieldScales, SMALLEST_SIGNAL } from '../../model/precision/reference.js';
import { builtInLayers, dries, equationOf, type Problem } from '../../model/problem.js';
import { isGlobalFlux } from '../../model/schemes.js';
import type { Layers, Reference } from '../../model/state.js';

const HISTOGRAM_BOUNDS = [0, 1, 2, 4, 16, 64, 256, 4096, 2 ** 32];

export interface FieldComparison {
  readonly field: string;
  /** The share of fluid cells where the deviation is the reference's, once both are rounded to f32. */
  readonly identicalShare: number;
  /** Cells by their distance in f32 ULP. Each bin starts above the one before. */
  readonly histogram: { upTo: number; count: number }[];
  readonly maxScaledUlp: number;
  /** Where the largest difference is. */
  readonly cell: [number, number];
  /** One scaled ULP in this field's units. */
  readonly scaledUlp: number;
  /** In scaled ULP. */
  readonly budget: number;
  readonly passed: boolean;
}

export interface Comparison {
  readonly fields: FieldComparison[];
  /** These two are of the field that uses most of its budget. */
  readonly maxScaledUlp: number;
  readonly budget: number;
  readonly passed: boolean;
}

export function binLabels(histogram: FieldComparison['histogram']): string[] {
  return histogram.map(({ upTo }, bin) => {
    const from = bin === 0 ? 0 : histogram[bin - 1].upTo + 1;
    return bin === histogram.length - 1 ? `>${from - 1}` : from === upTo ? String(upTo) : `${from}–${upTo}`;
  });
}

const float = new Float32Array(1);
const floatBits = new Int32Array(float.buffer);

/** The position of a number, rounded to f32, among all f32 values. */
function ordinal(value: number): number {
  float[0] = value;
  return floatBits[0] < 0 ? -(floatBits[0] & 0x7fff_ffff) : floatBits[0];
}

/** S: the largest dimensionless deviation of the reference result. */
export function signalSize(problem: Problem, reference: Reference, expected: Plane): number {
  const scales = fieldScales(problem, reference);
  let size = SMALLEST_SIGNAL;
  let [lowestBed, highestBed] = [0, 0];
  const isSolid = solidMask(problem);
  for (let at = 0; at < expected.length; at += LANES) {
    if (isSolid?.[at / LANES]) continue;
    for (let k = 0; k < scales.length; k++) size = Math.max(size, Math.abs(expected[at + k]) / scales[k]);
    lowestBed = Math.min(lowestBed, expected[at + BED_LANE]);
    highestBed = Math.max(highestBed, expected[at + BED_LANE]);
  }
  // A shore works with the depth, which is as large as the lake is deep.
  if (dries(problem)) return Math.max(size, -lowestBed / scales[0]);
  // The face schemes do too, but count it from its mean.
  const bedCounts = problem.bed && !isGlobalFlux(problem.scheme);
  return bedCounts ? Math.max(size, (highestBed - lowestBed) / scales[0]) : size;
}

/** A backend's result, as deviations. */
export interface Result {
  readonly lanes: Plane;
  readonly layers: Layers<Plane>;
}

/** One field on both backends, by cell. */
export interface ComparedField extends Pick<FieldComparison, 'field' | 'scaledUlp' | 'budget'> {
  readonly actual: (cell: number) => number;
  readonly expected: (cell: number) => number;
  readonly cells: number;
  /** Those that are left out. */
  readonly isSolid?: Uint8Array;
}

export function fieldsToCompare(
  problem: Problem,
  reference: Reference,
  { lanes, layers }: Result,
  expected: Result,
  {
    signal,
    budget,
    layerBudgets,
  }: { signal: number; budget: number; layerBudgets: Record<'dye' | 'h_max', number> },
): ComparedField[] {
  const cells = problem.grid.nx * problem.grid.ny;
  const isSolid = solidMask(problem);
  const ulps = fieldScales(problem, reference).map((scale) => F32_EPSILON * signal * scale);
  const ofState = equationOf(problem).fields.map((field, k): ComparedField => ({
    field,
    cells,
    isSolid,
    budget,
    scaledUlp: ulps[k],
    actual: (cell) => lanes[cell * LANES + k],
    expected: (cell) => expected.lanes[cell * LANES + k],
  }));
  const ofLayers = builtInLayers(problem).map((field): ComparedField => {
    // A cell's first number counts, which for the dye is ρ·dye.
    const firstIn = (values: Plane): ComparedField['actual'] => {
      const width = values.length / cells;
      return width > widthOf(problem, field)
        ? (cell) => values[width * cell] + values[width * cell + 1]
        : (cell) => values[width * cell];
    };
    const [actual, wanted] = [firstIn(layers[field]!), firstIn(expected.layers[field]!)];
    let largest = 0;
    for (let cell = 0; cell < cells; cell++) largest = Math.max(largest, Math.abs(wanted(cell)));
    return {
      field,
      cells,
      isSolid,
      budget: layerBudgets[field],
      scaledUlp: field === 'dye' ? F32_EPSILON * (largest || 1) : Math.max(ulps[0], F32_EPSILON * largest),
      actual,
      expected: wanted,
    };
  });
  return [...ofState, ...ofLayers];
}

function compareField(
  { field, actual, expected, cells, isSolid, scaledUlp, budget }: ComparedField,
  nx: number,
): FieldComparison {
  const histogram = HISTOGRAM_BOUNDS.map((upTo) => ({ upTo, count: 0 }));
  let [largest, worstCell] = [0, 0];
  for (let cell = 0; cell < cells; cell++) {
    if (isSolid?.[cell]) continue;
    const distance = Math.abs(ordinal(actual(cell)) - ordinal(expected(cell)));
    let bin = 0;
    while (distance > HISTOGRAM_BOUNDS[bin]) bin++;
    histogram[bin].count++;
    const difference = Math.abs(actual(cell) - expected(cell));
    if (!(difference <= largest) && !Number.isNaN(largest)) [largest, worstCell] = [difference, cell];
  }
  return {
    field,
    identicalShare: histogram[0].count / histogram.reduce((sum, { count }) => sum + count, 0),
    histogram,
    maxScaledUlp: largest / scaledUlp,
    cell: [worstCell % nx, Math.floor(worstCell / nx)],
    scaledUlp,
    budget,
    passed: largest / scaledUlp <= budget,
  };
}

export function compareFields(compared: readonly ComparedField[], nx: number): Comparison {
  const fields = compared.map((field) => compareField(field, nx));
  const used = ({ maxScaledUlp, budget }: FieldComparison): number => maxScaledUlp / budget;
  const { maxScaledUlp, budget } = fields.reduce((worst, field) =>
    used(field) > used(worst) ? field : worst,
  );
  return { fields, maxScaledUlp, budget, passed: fields.every((field) => field.passed) };
}
