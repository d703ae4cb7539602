// Roughly what the sides, the rain and the inlets will do to the water during a run, for choices that are made before it.

import type { Drive } from '../drive.js';
import { cellArea, cellSize, centreX, centreY, GHOSTS } from '../grid.js';
import { lateralsOf, type Lateral } from '../laterals/lateral.js';
import { drivenSides, type Problem } from '../problem.js';
import type { BedRows } from '../state.js';
import { edgesOf, type Edge } from './edges.js';
import { normalOf } from './kinds.js';
import { functionOf } from './knots.js';

const PARTS = 256;
/** For a rate that varies with the place: along each axis, and in time. */
const SAMPLES = { places: 16, times: 32 };

export interface Extent {
  readonly low: number;
  readonly high: number;
  /** The mean of its absolute value, or somewhat more. */
  readonly size: number;
}

/** Of a value between t = 0 and `endTime`, where it is finite. */
export function extentOf(drive: Drive, endTime: number): Extent {
  const [{ value, bounds }, at] = [drive, functionOf(drive)];
  const corners = typeof value === 'function' ? [] : value.times;
  let [low, high, size, corner] = [Infinity, -Infinity, 0, 0];
  for (let part = 0; part < PARTS; part++) {
    const [from, to] = [part, part + 1].map((n) => (n * endTime) / PARTS);
    const values = [at(from), at(to), ...(bounds?.(from, to) ?? [])];
    for (; corners[corner] < to; corner++) if (corners[corner] > from) values.push(at(corners[corner]));
    let largest = 0;
    for (const found of values.filter(Number.isFinite))
      [low, high, largest] = [
        Math.min(low, found),
        Math.max(high, found),
        Math.max(largest, Math.abs(found)),
      ];
    size += largest / PARTS;
  }
  return { low, high, size };
}

/** The length of a side that lies along cells that start wet. */
export function wetWidth({ grid }: Problem, { side, initial, bed }: Edge): number {
  const { dx, dy } = cellSize(grid);
  return bed.filter((_, n) => initial[3 * n] > 0).length * (normalOf(side).axis === 0 ? dy : dx);
}

/** Of a lateral flow, over the run. */
function volumeOf({ grid, endTime }: Problem, bed: BedRows, { kind, rate, formula }: Lateral): number {
  const area = kind === 'inlet' ? 1 : grid.nx * grid.ny * cellArea(grid);
  if (!formula) return extentOf(rate, endTime).size * endTime * area;
  const spread = (count: number): number[] =>
    Array.from({ length: SAMPLES.places }, (_, n) => Math.floor(((n + 0.5) * count) / SAMPLES.places));
  let sum = 0;
  for (let n = 0; n < SAMPLES.times; n++) {
    for (const j of spread(grid.ny)) {
      for (const i of spread(grid.nx)) {
        formula.moveTo(
          centreX(grid, i),
          centreY(grid, j),
          bed[j + GHOSTS][i + GHOSTS],
          (n * endTime) / SAMPLES.times,
        );
        sum += Math.abs(formula.term.evaluate()) || 0;
      }
    }
  }
  return (sum / (SAMPLES.times * SAMPLES.places ** 2)) * endTime * area;
}

export interface Feed {
  /** The volume that is made to come in or go out. */
  readonly volume: number;
  /** The highest level that a side holds. */
  readonly level: number;
  /** The most by which a side raises or lowers the surface beside it. */
  readonly swing: number;
}

export function feedOf(problem: Problem, bed: BedRows): Feed {
  const { drives, endTime } = problem;
  let [volume, level, swing] = [0, -Infinity, 0];
  for (const edge of drivenSides(problem).length > 0 ? edgesOf(problem, bed) : []) {
    const { low, high, size } = extentOf(drives[edge.side]!, endTime);
    if (edge.kind === 'discharge') volume += size * endTime * wetWidth(problem, edge);
    else if (edge.kind === 'open') swing = Math.max(swing, high, -low);
    else if (edge.kind === 'level') {
      level = Math.max(level, high);
      edge.bed.forEach((height, n) => {
        const depth = edge.initial[3 * n];
        swing = Math.max(swing, high - height - depth, Math.min(depth, height + depth - low));
      });
    }
  }
  for (const lateral of lateralsOf(problem)) volume += volumeOf(problem, bed, lateral);
  return { volume, level, swing };
}
