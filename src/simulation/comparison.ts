// The statistics of the cross-check.

import { LANES } from '../model/precision.js';
import { equationOf, type Problem } from '../model/problem.js';
import { BED_LANE, F32_EPSILON, fieldScales, SMALLEST_SIGNAL, type Reference } from '../model/reference.js';
import { SCHEMES } from '../model/schemes.js';

const HISTOGRAM_BOUNDS = [0, 1, 2, 4, 16, 64, 256, 4096, 2 ** 32];

export interface FieldComparison {
  readonly field: string;
  /** The share of cells where the GPU's deviation is the CPU's, rounded to f32. */
  readonly identicalShare: number;
  /** Cells by their distance in f32 ULP. Each bin starts above the one before. */
  readonly histogram: { upTo: number; count: number }[];
  readonly maxScaledUlp: number;
  /** Where the largest difference is. */
  readonly cell: [number, number];
  /** One scaled ULP in this field's units. */
  readonly scaledUlp: number;
  readonly passed: boolean;
}

export interface Comparison {
  readonly fields: FieldComparison[];
  readonly maxScaledUlp: number;
  /** In scaled ULP. */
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
function signalSize(problem: Problem, expected: Float64Array, scales: number[]): number {
  let size = SMALLEST_SIGNAL;
  let [lowestBed, highestBed] = [0, 0];
  for (let at = 0; at < expected.length; at += LANES) {
    for (let k = 0; k < scales.length; k++) size = Math.max(size, Math.abs(expected[at + k]) / scales[k]);
    lowestBed = Math.min(lowestBed, expected[at + BED_LANE]);
    highestBed = Math.max(highestBed, expected[at + BED_LANE]);
  }
  // The face schemes work with the depth, which varies as much as the bed.
  const bedCounts = problem.bed && SCHEMES[problem.scheme].family === 'face';
  return bedCounts ? Math.max(size, (highestBed - lowestBed) / scales[0]) : size;
}

export function compareDeviations(
  problem: Problem,
  reference: Reference,
  actual: ArrayLike<number>,
  expected: Float64Array,
  budgetFor: (signal: number) => number,
): Comparison {
  const equation = equationOf(problem);
  const { nx, ny } = problem.grid;
  const scales = fieldScales(problem, reference);
  const size = signalSize(problem, expected, scales);
  const budget = budgetFor(size);
  const fields = equation.fields.map((field, k): FieldComparison => {
    const histogram = HISTOGRAM_BOUNDS.map((upTo) => ({ upTo, count: 0 }));
    let [largest, worstCell] = [0, 0];
    for (let cell = 0, at = k; cell < nx * ny; cell++, at += LANES) {
      const distance = Math.abs(ordinal(actual[at]) - ordinal(expected[at]));
      let bin = 0;
      while (distance > HISTOGRAM_BOUNDS[bin]) bin++;
      histogram[bin].count++;
      const difference = Math.abs(actual[at] - expected[at]);
      if (difference > largest) [largest, worstCell] = [difference, cell];
    }
    const scaledUlp = F32_EPSILON * size * scales[k];
    return {
      field,
      identicalShare: histogram[0].count / (nx * ny),
      histogram,
      maxScaledUlp: largest / scaledUlp,
      cell: [worstCell % nx, Math.floor(worstCell / nx)],
      scaledUlp,
      passed: largest / scaledUlp <= budget,
    };
  });
  const maxScaledUlp = Math.max(...fields.map((field) => field.maxScaledUlp));
  return { fields, maxScaledUlp, budget, passed: fields.every((field) => field.passed) };
}
