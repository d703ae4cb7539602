// The vorticity in plain floats, with every neighbour at a fixed distance, as the CPU's compiler needs it.

import { cellSize } from '../src/model/grid.js';
import type { Problem } from '../src/model/problem.js';
import { float, wgsl } from './wgsl.js';

/** Defines `vorticityAt` from `velocityAt`. `isFluid` is WGSL for the cell (i, row). */
export function vorticityFunction({ grid, boundaries }: Problem, isFluid: string): string {
  const { dx, dy } = cellSize(grid);
  const [wrapsX, wrapsY] = [boundaries.left, boundaries.bottom].map((kind) => kind === 'periodic');
  return wgsl`
fn isFluid(i: i32, row: i32) -> bool { return ${isFluid}; }

// One-sided at a solid, and at a side that is not periodic.
fn slope(values: vec3f, hasLow: bool, hasHigh: bool, perCell: f32) -> f32 {
  return (select(values.y, values.z, hasHigh) - select(values.y, values.x, hasLow)) * select(perCell, 0.5 * perCell, hasLow & hasHigh);
}

fn vorticityAt(i: i32, row: i32) -> f32 {
  let v = vec3f(velocityAt(i - 1, row).y, velocityAt(i, row).y, velocityAt(i + 1, row).y);
  let u = vec3f(velocityAt(i, row - 1).x, velocityAt(i, row).x, velocityAt(i, row + 1).x);
  let dvdx = slope(v, (${wrapsX} | (i > 0)) & isFluid(i - 1, row), (${wrapsX} | (i < NX - 1)) & isFluid(i + 1, row), ${float(1 / dx)});
  let dudy = slope(u, (${wrapsY} | (row > 0)) & isFluid(i, row - 1), (${wrapsY} | (row < NY - 1)) & isFluid(i, row + 1), ${float(1 / dy)});
  return dvdx - dudy;
}`;
}
