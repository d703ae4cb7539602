// The vorticity's differences are one-sided at a solid, and at a side that is not periodic.

import { cellSize } from '../src/model/grid.js';
import type { Problem } from '../src/model/problem.js';
import { float, wgsl } from './wgsl.js';

/** Defines `neighboursX` and `neighboursY`: whether a difference takes the low and the high one. `isFluid` is WGSL for the cell (i, row). */
export function neighbours({ boundaries }: Problem, isFluid: string): string {
  const [wrapsX, wrapsY] = [boundaries.left, boundaries.bottom].map((kind) => kind === 'periodic');
  return wgsl`
fn isFluid(i: i32, row: i32) -> bool { return ${isFluid}; }
fn neighboursX(i: i32, row: i32) -> vec2<bool> {
  return vec2((${wrapsX} | (i > 0)) & isFluid(i - 1, row), (${wrapsX} | (i < NX - 1)) & isFluid(i + 1, row));
}
fn neighboursY(i: i32, row: i32) -> vec2<bool> {
  return vec2((${wrapsY} | (row > 0)) & isFluid(i, row - 1), (${wrapsY} | (row < NY - 1)) & isFluid(i, row + 1));
}`;
}

/** Defines `vorticityAt` from `velocityAt`, in plain floats and with every neighbour at a fixed distance, as the CPU's compiler needs it. */
export function vorticityFunction(problem: Problem, isFluid: string): string {
  const { dx, dy } = cellSize(problem.grid);
  return wgsl`
${neighbours(problem, isFluid)}

fn slope(values: vec3f, has: vec2<bool>, perCell: f32) -> f32 {
  return (select(values.y, values.z, has.y) - select(values.y, values.x, has.x)) * select(perCell, 0.5 * perCell, has.x & has.y);
}

fn vorticityAt(i: i32, row: i32) -> f32 {
  let v = vec3f(velocityAt(i - 1, row).y, velocityAt(i, row).y, velocityAt(i + 1, row).y);
  let u = vec3f(velocityAt(i, row - 1).x, velocityAt(i, row).x, velocityAt(i, row + 1).x);
  return slope(v, neighboursX(i, row), ${float(1 / dx)}) - slope(u, neighboursY(i, row), ${float(1 / dy)});
}`;
}
