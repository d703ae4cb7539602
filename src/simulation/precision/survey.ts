// One pass over a starting state, for what a run in f32 must know of it.

import { scatter } from '../../model/block.js';
import { withoutSolid } from '../../model/geometry/solid-cells.js';
import { bedRow } from '../../model/grid.js';
import type { Pacer } from '../../model/pacer.js';
import {
  fieldScales,
  findReference,
  restProperties,
  SMALLEST_SIGNAL,
} from '../../model/precision/reference.js';
import { equationOf, physicsOf, type Problem } from '../../model/problem.js';
import { StateSampler } from '../../model/sampling.js';
import type { Reference, RowSource, StartingState } from '../../model/state.js';
import { firstGhosts } from '../../reference/boundaries/ghost-rules.js';
import { leastHeatShare } from './heat-share.js';

/** A variation under this share of a field's own size is the round-off of its formula. */
const ROUND_OFF = 2 ** -48;

/** Sizes are dimensionless, as in the cross-check. */
export interface Survey {
  readonly reference: Reference;
  readonly maxSpeed: number;
  /** The largest deviation of each field. */
  readonly sizes: readonly number[];
  /** S, the largest of them. */
  readonly signal: number;
  /** The most that any field, or the bed, differs along a row and along a column. */
  readonly variation: { readonly x: number; readonly y: number };
  /** The positive primitive that falls furthest below its reference value, and to what share of it. */
  readonly thinnest?: { readonly field: string; readonly share: number };
  /** The least share of a gas's energy that is internal, in the cells and in what comes in through the sides. */
  readonly heatShare: number;
}

/** The extremes of one quantity, gathered row by row. NaN does not count. */
class Extremes {
  low = Infinity;
  high = -Infinity;
  alongX = 0;
  alongY = 0;
  private bottomRow?: Float64Array;

  add(row: Float64Array): void {
    const bottomRow = (this.bottomRow ??= row.slice());
    let [low, high, alongY] = [Infinity, -Infinity, this.alongY];
    for (let i = 0; i < row.length; i++) {
      const value = row[i];
      if (Number.isNaN(bottomRow[i])) bottomRow[i] = value;
      const change = Math.abs(value - bottomRow[i]);
      if (value < low) low = value;
      if (value > high) high = value;
      if (change > alongY) alongY = change;
    }
    this.low = Math.min(this.low, low);
    this.high = Math.max(this.high, high);
    this.alongX = Math.max(this.alongX, high - low);
    this.alongY = alongY;
  }
}

// The loops are functions of their own, since an engine takes long to compile one that holds them all.

function add(values: Float64Array, sum: Float64Array): void {
  for (let i = 0; i < sum.length; i++) sum[i] += values[i];
}

function highestOf(values: Float64Array): number {
  let highest = 0;
  for (let i = 0; i < values.length; i++) if (values[i] > highest) highest = values[i];
  return highest;
}

function lowestOf(values: Float64Array, first: number, stride: number): number {
  let lowest = Infinity;
  for (let at = first; at < values.length; at += stride) if (values[at] < lowest) lowest = values[at];
  return lowest;
}

/** `known` is the reference state of a run that goes on. */
export async function surveyStart(
  problem: Problem,
  start: StartingState,
  pacer: Pacer,
  known?: Reference,
): Promise<Survey> {
  const { nx } = problem.grid;
  const { fields, primitives, positive } = equationOf(problem);
  const physics = physicsOf(problem);
  const width = fields.length;
  const extremes = fields.map(() => new Extremes());
  const bed = new Extremes();
  const bounded = positive.map((field) => ({ field, k: primitives.indexOf(field), lowest: Infinity }));
  const lines = fields.map(() => new Float64Array(nx));
  const [speeds, values] = [new Float64Array(nx), new Float64Array(nx * width)];
  let maxSpeed = 0;
  const heatShareOf = leastHeatShare(problem);
  let heatShare = 1;
  for (const q of [...new StateSampler(problem, start.bed).fixedLayer(), ...firstGhosts(problem, start)])
    heatShare = Math.min(heatShare, heatShareOf(q));

  const watched: RowSource = (j, whole) => {
    start.rows(j, whole);
    const row = withoutSolid(problem, j, whole);
    const heights = bedRow(start.bed, j);
    if (problem.bed) bed.add(heights);
    scatter(row, lines, 0);
    if (problem.bed) add(heights, lines[0]);
    lines.forEach((line, k) => extremes[k].add(line));
    physics.waveSpeeds(row, speeds);
    maxSpeed = Math.max(maxSpeed, highestOf(speeds));
    heatShare = Math.min(heatShare, heatShareOf(row));
    physics.primitives(row, values);
    for (const entry of bounded) entry.lowest = Math.min(entry.lowest, lowestOf(values, entry.k, width));
  };
  const found = await findReference(problem, { ...start, rows: watched }, pacer);
  const reference = known ?? found;

  const scales = fieldScales(problem, reference);
  const sizes = extremes.map(({ low, high }, k) => {
    const rest = reference.rest[k] + (k === 0 ? reference.bed : 0);
    return Math.max(high - rest, rest - low) / scales[k];
  });
  const variation = (along: 'alongX' | 'alongY'): number =>
    Math.max(
      bed[along] / scales[0],
      ...extremes.map((field, k) =>
        field[along] > ROUND_OFF * Math.max(field.high, -field.low) ? field[along] / scales[k] : 0,
      ),
    );
  const atRest = restProperties(problem, reference).primitives;
  return {
    reference,
    maxSpeed,
    heatShare,
    sizes,
    signal: Math.max(SMALLEST_SIGNAL, ...sizes),
    variation: { x: variation('alongX'), y: variation('alongY') },
    thinnest: bounded
      .map(({ field, k, lowest }) => ({ field, share: lowest / atRest[k] }))
      .sort((a, b) => a.share - b.share)[0],
  };
}
