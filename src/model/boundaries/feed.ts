// Roughly what the sides will do to the water during a run, for choices that are made before it.

import { cellSize } from '../grid.js';
import { drivenSides, type Drive, type Problem } from '../problem.js';
import type { BedRows } from '../state.js';
import { edgesOf, type Edge } from './edges.js';
import { normalOf } from './kinds.js';
import { valueAt } from './knots.js';

const PARTS = 256;

export interface Extent {
  readonly low: number;
  readonly high: number;
  /** The mean of its absolute value, or somewhat more. */
  readonly size: number;
}

/** Of a value between t = 0 and `endTime`, where it is finite. */
export function extentOf({ value, bounds }: Drive, endTime: number): Extent {
  const at = typeof value === 'function' ? value : (time: number): number => valueAt(value, time);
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
  return { volume, level, swing };
}
