// Ways in which a river comes out wrong in a run that ends well.

import { deepestAlong, edgesOf, type Edge } from '../boundaries/edges.js';
import { extentOf, wetWidth } from '../boundaries/feed.js';
import { normalOf } from '../boundaries/kinds.js';
import { cellOnSide } from '../boundaries/values.js';
import { GHOSTS } from '../grid.js';
import { hasDye, hasFriction, type Problem } from '../problem.js';
import { scalarRows } from '../sampling.js';
import type { BedRows, RowVisitor, Watcher } from '../state.js';
import { formatNumber } from './wording.js';

/** Of the depth at an `open` side. */
const NOTABLE_RISE = 0.03;
/** The deepest of a `discharge` side's wet cells over the shallowest. */
const NOTABLE_DEPTH_RATIO = 2;
/** Water that is slower than this share of its waves is at rest. */
const LEAST_FROUDE = 1e-3;

const dischargeEdges = (problem: Problem, bed: BedRows): Edge[] =>
  edgesOf(problem, bed).filter(({ kind }) => kind === 'discharge');

/** A sentence for each `discharge` side, whose total depends on the cells that start wet. */
export function describeDischarges(problem: Problem, bed: BedRows): string[] {
  return dischargeEdges(problem, bed).map((edge) => {
    const width = wetWidth(problem, edge);
    const { low, high } = extentOf(problem.drives[edge.side]!, problem.endTime);
    const total = [...new Set([low, high].map((value) => formatNumber(width * value, 4)))].join(' to ');
    return `Discharge: the ${edge.side} boundary starts wet over a width of ${formatNumber(width, 4)}, which makes a total of ${total}.`;
  });
}

export function unevenDischarges(problem: Problem, bed: BedRows): string[] {
  return dischargeEdges(problem, bed).flatMap((edge) => {
    const deepest = deepestAlong(edge);
    const shallowest = edge.initial.reduce(
      (least, h, k) => (k % 3 === 0 && h > 0 ? Math.min(least, h) : least),
      deepest,
    );
    const { size } = extentOf(problem.drives[edge.side]!, problem.endTime);
    if (deepest <= NOTABLE_DEPTH_RATIO * shallowest || size === 0) return [];
    return [
      `the ${edge.side} boundary gives the same discharge to every cell that starts wet, but their depths range from ${formatNumber(shallowest, 2)} to ` +
        `${formatNumber(deepest, 2)}, so the shallow ones get too much; give the river its total discharge in an [inlet] over its channel`,
    ];
  });
}

/** Without a dye of its own, a side's ghosts copy the nearest cell, whose dye then never runs out. */
export function lastingDyes(problem: Problem, bed: BedRows): string[] {
  if (!hasDye(problem)) return [];
  const [rows, dye] = [scalarRows(problem, bed, problem.initial.dye), new Float64Array(problem.grid.nx)];
  return dischargeEdges(problem, bed).flatMap(({ side, initial, bed: places }) => {
    if (problem.sideFormulas?.[side]?.dye || !(extentOf(problem.drives[side]!, problem.endTime).high > 0))
      return [];
    const isDyed = places.some((_, n) => {
      const [i, j] = cellOnSide(problem.grid, side, n);
      if (n === 0 || normalOf(side).axis === 0) rows(j, dye);
      return initial[3 * n] > 0 && dye[i] !== 0;
    });
    return isDyed
      ? `the ${side} boundary gives no dye, so its water keeps bringing in that of the cells beside it; write dye = 0 there for clean water, or give the dye that you mean`
      : [];
  });
}

/** An `open` side holds to the flow that it started with, and passes more only by a rise in level of Δq/c. */
export function dammedRivers(problem: Problem, bed: BedRows): string[] {
  const { grid, drives, parameters, endTime } = problem;
  const edges = edgesOf(problem, bed);
  /** Of something per unit width, over the cells that start wet. */
  const total = (
    { side, initial, bed: heights }: Edge,
    perWidth: (h: number, outflow: number) => number,
  ): number => {
    const { axis, sign } = normalOf(side);
    const [low, high] = axis === 0 ? grid.y : grid.x;
    const sum = heights.reduce(
      (sum, _, n) =>
        sum + (initial[3 * n] > 0 ? perWidth(initial[3 * n], sign * initial[3 * n + 1 + axis]) : 0),
      0,
    );
    return (sum * (high - low)) / heights.length;
  };
  const outlets = edges.filter((edge) => edge.kind === 'open' && wetWidth(problem, edge) > 0);
  if (outlets.length === 0 || edges.some(({ kind }) => kind === 'slope')) return [];
  let [excess, conveyance] = [0, 0];
  for (const edge of edges.filter(({ kind }) => kind === 'discharge'))
    excess += wetWidth(problem, edge) * extentOf(drives[edge.side]!, endTime).high;
  if (!(excess > 0)) return [];
  for (const edge of outlets) {
    excess -= total(edge, (_, outflow) => outflow);
    // Nothing holds back a flow that is faster than its waves.
    conveyance += total(edge, (h, outflow) =>
      outflow > h * Math.sqrt(parameters.gravity * h) ? Infinity : h * Math.sqrt(parameters.gravity * h),
    );
  }
  if (!(excess > NOTABLE_RISE * conveyance)) return [];
  return [
    `the ${outlets[0].side} boundary is open, which keeps the outside flow at its initial state, so it will dam the discharge and raise the depth there by ` +
      `roughly ${formatNumber((100 * excess) / conveyance, 1)}%; for a river's outlet use { kind = "slope", value = the bed's slope }, with manning under [physics]`,
  ];
}

/** It weighs each cell by its discharge. Only the half faces with friction get such a flow right. */
export function steepFlow(problem: Problem, bed: BedRows): Watcher {
  const { grid, parameters, physics } = problem;
  let [moving, steep] = [0, 0];
  const heightAt = (i: number, row: number): number => bed[row + GHOSTS][i + GHOSTS];
  const see: RowVisitor = (j, row) => {
    for (let i = 0; i < grid.nx; i++) {
      const [h, hu, hv] = row.subarray(3 * i, 3 * i + 3);
      const discharge = Math.hypot(hu, hv);
      if (h <= physics.dry_depth || discharge <= LEAST_FROUDE * h * Math.sqrt(parameters.gravity * h))
        continue;
      const [downI, downJ] = Math.abs(hu) > Math.abs(hv) ? [i + Math.sign(hu), j] : [i, j + Math.sign(hv)];
      moving += discharge;
      if (heightAt(i, j) - heightAt(downI, downJ) > (hasFriction(problem) ? h / 2 : h)) steep += discharge;
    }
  };

  const notes = (): string[] => {
    if (!(steep > moving / 2)) return [];
    return [
      `under ${formatNumber((100 * steep) / moving, 2)}% of the moving water the bed drops by more than ${hasFriction(problem) ? 'half ' : ''}the depth from one cell to the next; ` +
        `h, hu and hv may then be off by several per cent, though the volumes are right; ${hasFriction(problem) ? 'set dry_depth under [physics], or ' : ''}use finer cells`,
    ];
  };
  return { see, notes };
}
