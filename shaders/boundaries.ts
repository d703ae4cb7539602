// Ghost cells are filled by a small pass of their own, so the schemes need no boundary branches.

import type { BoundaryKind } from '../src/model/boundaries.js';
import { GHOSTS } from '../src/model/grid.js';
import type { Kernel } from './kernel.js';
import { BAND, prelude, stateBinding, type ShaderContext } from './prelude.js';
import { wgsl } from './wgsl.js';

/** The WGSL twin of the model's `ghostSource`, in terms of `index` and `count`. */
const GHOST_SOURCE: Record<BoundaryKind, string> = {
  periodic: '(index + GHOSTS * count) % count',
  wall: 'clamp(select(2 * count - 1 - index, -1 - index, index < 0), 0, count - 1)',
  fixed: 'index',
  extrapolate: 'clamp(index, 0, count - 1)',
  outflow: 'clamp(index, 0, count - 1)',
};

/** Defines `wallMirror(i, row)`: the signs that the walls give a cell, all 1 inside the grid. */
export function wallMirror({ problem: { boundaries } }: ShaderContext): string {
  const wall = (kind: BoundaryKind): boolean => kind === 'wall';
  return wgsl`
fn wallMirror(i: i32, row: i32) -> vec4f {
  let behindX = (${wall(boundaries.left)} & (i < 0)) | (${wall(boundaries.right)} & (i >= NX));
  let behindY = (${wall(boundaries.bottom)} & (row < 0)) | (${wall(boundaries.top)} & (row >= NY));
  return select(vec4f(1), MIRROR_X, behindX) * select(vec4f(1), MIRROR_Y, behindY);
}`;
}

export function ghostInvocations(nx: number, rows: number): number {
  return 2 * GHOSTS * (nx + 2 * GHOSTS + rows);
}

/**
 * Every ghost is read straight from the cell or `fixed` ghost that it comes from, which no invocation
 * writes. Rows that come from another band are left to `copyKernel`.
 */
export function ghostKernel(context: ShaderContext): Kernel {
  const { left, right, bottom, top } = context.problem.boundaries;
  const source = (name: string, low: BoundaryKind, high: BoundaryKind): string => wgsl`
fn ${name}(index: i32, count: i32) -> i32 {
  if (index < 0) { return ${GHOST_SOURCE[low]}; }
  if (index >= count) { return ${GHOST_SOURCE[high]}; }
  return index;
}`;
  const code = wgsl`
${prelude(context)}
${wallMirror(context)}
${source('sourceColumn', left, right)}
${source('sourceRow', bottom, top)}

// The nth of the ghost layers on either side of count cells.
fn layer(n: i32, count: i32) -> i32 {
  return select(count + n - GHOSTS, n - GHOSTS, n < GHOSTS);
}

fn run(invocation: i32) {
  const WIDTH = NX + 2 * GHOSTS;
  let side = invocation - 2 * GHOSTS * WIDTH;
  if (side >= 2 * GHOSTS * band.rows) { return; }
  // First the whole ghost rows, then the ends of the band's own rows.
  let i = select(layer(side % (2 * GHOSTS), NX), invocation % WIDTH - GHOSTS, side < 0);
  let j = select(side / (2 * GHOSTS), layer(invocation / WIDTH, band.rows), side < 0);

  let row = band.firstRow + j;
  let fromI = sourceColumn(i, NX);
  let fromJ = sourceRow(row, NY) - band.firstRow;
  let insideGrid = band.firstRow + fromJ >= 0 && band.firstRow + fromJ < NY;
  let inOtherBand = insideGrid && (fromJ < 0 || fromJ >= band.rows);
  if (inOtherBand || (fromI == i && fromJ == j)) { return; }
  state[cellIndex(i, j)] = mirrored(wallMirror(i, row), state[cellIndex(fromI, fromJ)]);
}`;
  return {
    label: 'ghosts',
    workgroupSize: 64,
    bindings: { band: BAND, state: stateBinding(context, 'read_write') },
    code,
  };
}
