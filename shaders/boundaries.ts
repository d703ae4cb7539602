// Ghost cells are filled by a small pass of their own, so the schemes need no boundary branches.
// On a small grid that pass costs more than it saves, and the corner pass looks its ghosts up.

import { GHOSTS } from '../src/model/grid.js';
import { hasDrivenSide, stagesOf } from '../src/model/problem.js';
import type { BoundaryKind } from '../src/model/sides/boundaries.js';
import { DRIVE_BINDINGS, drivenGhosts } from './driven-sides.js';
import type { Kernel } from './kernel.js';
import { BAND, prelude, stateBinding, type ShaderContext } from './prelude.js';
import { CLOCK, CLOCK_STRUCT, startStep } from './time-step.js';
import { float, wgsl } from './wgsl.js';

/** The WGSL twin of the model's `ghostSource`, in terms of `index` and `count`. */
const GHOST_SOURCE: Partial<Record<BoundaryKind, string>> = {
  periodic: 'clamp(select(index - count, index + count, index < 0), 0, count - 1)',
  wall: 'clamp(select(2 * count - 1 - index, -1 - index, index < 0), 0, count - 1)',
  fixed: 'index',
};
const NEAREST = 'clamp(index, 0, count - 1)';

/** Defines `wallMirror(i, row)`: the signs that the walls give a cell, all 1 inside the grid. */
function wallMirror({ problem: { boundaries } }: ShaderContext): string {
  const wall = (kind: BoundaryKind): boolean => kind === 'wall';
  return wgsl`
fn wallMirror(i: i32, row: i32) -> vec4f {
  let behindX = (${wall(boundaries.left)} & (i < 0)) | (${wall(boundaries.right)} & (i >= NX));
  let behindY = (${wall(boundaries.bottom)} & (row < 0)) | (${wall(boundaries.top)} & (row >= NY));
  return select(vec4f(1), MIRROR_X, behindX) * select(vec4f(1), MIRROR_Y, behindY);
}`;
}

/** Defines `sourceColumn(i)` and `sourceRow(row)`: where a ghost comes from, and a cell itself inside the grid. */
function ghostSources({ problem: { boundaries } }: ShaderContext): string {
  const source = (name: string, count: string, low: BoundaryKind, high: BoundaryKind): string => wgsl`
fn ${name}(index: i32) -> i32 {
  const count = ${count};
  return select(select(index, ${GHOST_SOURCE[high] ?? NEAREST}, index >= count), ${GHOST_SOURCE[low] ?? NEAREST}, index < 0);
}`;
  return (
    source('sourceColumn', 'NX', boundaries.left, boundaries.right) +
    source('sourceRow', 'NY', boundaries.bottom, boundaries.top)
  );
}

/** Defines `readState(i, j)`, and the like for each of `buffers`. Where it `findsGhosts`, it reads them from their sources. */
export function cellReaders(context: ShaderContext, buffers: readonly string[]): string {
  const hasWalls = Object.values(context.problem.boundaries).includes('wall');
  const reader = (buffer: string): string => wgsl`
fn read${buffer[0].toUpperCase()}${buffer.slice(1)}(i: i32, j: i32) -> State {
#if ${context.findsGhosts}
  let q = ${buffer}[cellIndex(sourceColumn(i), sourceRow(j))];
  return ${hasWalls ? 'mirrored(wallMirror(i, j), q)' : 'q'};
#else
  return ${buffer}[cellIndex(i, j)];
#endif
}`;
  return wallMirror(context) + ghostSources(context) + buffers.map(reader).join('');
}

export function ghostInvocations(nx: number, rows: number): number {
  return 2 * GHOSTS * (nx + 2 * GHOSTS + rows);
}

/**
 * Every ghost is read straight from the cell or `fixed` ghost that it comes from, which no invocation
 * writes. Rows that come from another band are left to `copyKernel`.
 *
 * Before the first stage it also starts the step, which saves that a dispatch of its own. With driven sides it only
 * reports their wave speeds then.
 */
export function ghostKernel(context: ShaderContext, tick: number): Kernel {
  const { problem, stage } = context;
  const isDriven = hasDrivenSide(problem);
  const startsStep = stage === 0 && !isDriven;
  // Once a step has started, the clock shows its end.
  const ahead = stage ? 1 - stagesOf(problem)[stage].time : 0;
  const time =
    ahead === 0 ? 'clock.time' : `subtractTicks(clock.time, toWords(${float(ahead / tick)} * clock.dt))`;
  const code = wgsl`
${prelude(context)}
${wallMirror(context)}
${ghostSources(context)}

// The nth of the ghost layers on either side of count cells.
fn layer(n: i32, count: i32) -> i32 {
  return select(count + n - GHOSTS, n - GHOSTS, n < GHOSTS);
}

${startsStep ? startStep(problem, tick) : CLOCK_STRUCT}
${isDriven ? drivenGhosts(problem, time) : ''}

fn run(invocation: i32) {
#if ${startsStep}
  if (invocation == 0) { startStep(); }
#endif
  const WIDTH = NX + 2 * GHOSTS;
  let side = invocation - 2 * GHOSTS * WIDTH;
  if (side >= 2 * GHOSTS * band.rows) { return; }
  // First the whole ghost rows, then the ends of the band's own rows.
  let i = select(layer(side % (2 * GHOSTS), NX), invocation % WIDTH - GHOSTS, side < 0);
  let j = select(side / (2 * GHOSTS), layer(invocation / WIDTH, band.rows), side < 0);

  let row = band.firstRow + j;
  let fromI = sourceColumn(i);
  let fromJ = sourceRow(row) - band.firstRow;
  let insideGrid = band.firstRow + fromJ >= 0 && band.firstRow + fromJ < NY;
  let inOtherBand = insideGrid && (fromJ < 0 || fromJ >= band.rows);
  if (inOtherBand || (fromI == i && fromJ == j)) { return; }
  let source = state[cellIndex(fromI, fromJ)];
  let ghost = mirrored(wallMirror(i, row), ${isDriven ? 'driven(source, i, row)' : 'source'});
  state[cellIndex(i, j)] = ghost;
#if ${isDriven && stage === 0}
  // Those at the grid's corners do not count, nor does a copy of the state that a stopped run has left behind.
  let isBeside = (side >= 0) | ((i >= 0) & (i < NX));
  if (isBeside && isBehindDrivenSide(i, row) && clock.running != 0) {
    atomicMax(&clock.maxSpeeds[speedSlot(invocation)], bitcast<u32>(waveSpeed(pointOf(ghost))));
  }
#endif
}`;
  return {
    label: 'ghosts',
    workgroupSize: 64,
    bindings: {
      band: BAND,
      state: stateBinding(context, 'read_write'),
      ...((startsStep || isDriven) && { clock: CLOCK }),
      ...(isDriven && DRIVE_BINDINGS),
    },
    code,
  };
}
