// Ghost cells are filled by a small pass of their own, so the schemes need no boundary branches.
// On a small grid that pass costs more than it saves, and the corner pass looks its ghosts up.

import { isWall, normalOf, shownBy } from '../../src/model/boundaries/kinds.js';
import { ghostDepth, isDriven, ruledSides, stagesOf } from '../../src/model/problem.js';
import { bindingsOf } from '../bindings.js';
import type { Pass } from '../kernel.js';
import { prelude, type ShaderContext } from '../prelude.js';
import { CLOCK_STRUCT, startStep } from '../time-step.js';
import { isSolid } from '../weights/cells.js';
import { float, wgsl } from '../wgsl.js';
import { ruledGhosts } from './rules.js';
import { BEHIND } from './values.js';

/** Where an index goes across a side that shows other cells, in terms of `index` and `count`. */
const ACROSS: Partial<Record<string, readonly [low: string, high: string]>> = {
  opposite: ['index + count', 'index - count'],
  'mirror image': ['-1 - index', '2 * count - 1 - index'],
};

/**
 * The rule of the model's `ghostSource`, followed to its end. For an index along one axis it defines:
 *
 *     imageColumn   where it is once every wall and periodic side is crossed: in the grid, or behind another side
 *     sourceColumn  the cell or `fixed` ghost that it comes from
 *     isMirroredColumn
 */
function axisRule({ problem }: ShaderContext, name: 'Column' | 'Row'): string {
  const { grid, boundaries } = problem;
  const [count, low, high] =
    name === 'Column'
      ? [grid.nx, boundaries.left, boundaries.right]
      : [grid.ny, boundaries.bottom, boundaries.top];
  // On a narrow grid the deeper ghosts lie across the opposite side too.
  const images = ['index'];
  while (images.length <= Math.ceil(ghostDepth(problem) / count))
    images.push(`cross${name}(${images.at(-1)})`);
  const image = images.pop()!;
  const mirrorings = images.map((index) => `isBehindWall${name}(${index})`);
  return wgsl`
fn cross${name}(index: i32) -> i32 {
  const count = ${count};
  return select(select(index, ${ACROSS[shownBy(high)]?.[1] ?? 'index'}, index >= count), ${ACROSS[shownBy(low)]?.[0] ?? 'index'}, index < 0);
}

fn image${name}(index: i32) -> i32 { return ${image}; }

fn source${name}(index: i32) -> i32 {
  var image = image${name}(index);
#if ${[low, high].some((kind) => shownBy(kind) === 'inward')}
  let inward = clamp(select(2 * ${count} - 1 - image, -1 - image, image < 0), 0, ${count - 1});
  image = select(image, inward, (${shownBy(low) === 'inward'} & (image < 0)) | (${shownBy(high) === 'inward'} & (image >= ${count})));
#endif
  image = max(image, ${low === 'fixed' ? '-GHOSTS' : 0});
  return ${high === 'fixed' ? 'image' : `min(image, ${count - 1})`};
}

fn isBehindWall${name}(index: i32) -> bool { return (${isWall(low)} & (index < 0)) | (${isWall(high)} & (index >= ${count})); }
fn isMirrored${name}(index: i32) -> bool { return ${mirrorings.reduce((odd, next) => `(${odd} != ${next})`)}; }`;
}

/**
 * Defines the rule of each axis, and `wallMirror(i, row)`: the signs that the walls give a cell, all 1 inside the grid.
 * `sourceMirror` is the same for a source, to which a gas's side with a rule is a wall too.
 */
export function ghostRules(context: ShaderContext): string {
  const { problem } = context;
  const turns = (isDriven(problem) ? [] : ruledSides(problem)).map(
    (side) => ` * select(vec4f(1), MIRROR_${normalOf(side).axis === 0 ? 'X' : 'Y'}, ${BEHIND[side]})`,
  );
  return wgsl`
${axisRule(context, 'Column')}
${axisRule(context, 'Row')}
fn wallMirror(i: i32, row: i32) -> vec4f {
  return select(vec4f(1), MIRROR_X, isMirroredColumn(i)) * select(vec4f(1), MIRROR_Y, isMirroredRow(row));
}
fn sourceMirror(column: i32, ofRow: i32) -> vec4f {
  let i = imageColumn(column);
  let row = imageRow(ofRow);
  return wallMirror(column, ofRow)${turns.join('')};
}`;
}

/** Defines `readState(i, j)`, and the like for each of `buffers`. Where it `findsGhosts`, it reads them from their sources. */
export function cellReaders(context: ShaderContext, buffers: readonly string[]): string {
  const hasWalls = Object.values(context.problem.boundaries).some(isWall);
  const reader = (buffer: string): string => wgsl`
fn read${buffer[0].toUpperCase()}${buffer.slice(1)}(i: i32, j: i32) -> State {
#if ${context.findsGhosts}
  let q = ${buffer}[cellIndex(sourceColumn(i), sourceRow(j))];
  return ${hasWalls ? 'mirrored(wallMirror(i, j), q)' : 'q'};
#else
  return ${buffer}[cellIndex(i, j)];
#endif
}`;
  return ghostRules(context) + buffers.map(reader).join('');
}

/**
 * Every ghost is read straight from the cell or `fixed` ghost that it comes from, which no invocation
 * writes. Rows that come from another band are left to `copyKernel`.
 *
 * Before the first stage it also starts the step, which saves that a dispatch of its own. Where ghosts follow a rule it only
 * reports their wave speeds then, and with lateral flows it leaves the start to drives.ts too.
 */
export function ghostKernel(context: ShaderContext, tick: number): Pass {
  const { problem, stage } = context;
  const layers = 2 * ghostDepth(problem);
  const hasRules = ruledSides(problem).length > 0;
  const startsStep = stage === 0 && !hasRules && !problem.laterals;
  // Once a step has started, the clock shows its end.
  const ahead = stage ? 1 - stagesOf(problem)[stage].time : 0;
  const time =
    ahead === 0 ? 'clock.time' : `subtractTicks(clock.time, toWords(${float(ahead / tick)} * clock.dt))`;
  const code = wgsl`
${prelude(context)}
${ghostRules(context)}

// The nth of the ghost layers on either side of count cells.
fn layer(n: i32, count: i32) -> i32 {
  return select(count + n - GHOSTS, n - GHOSTS, n < GHOSTS);
}

${startsStep ? startStep(problem, tick) : CLOCK_STRUCT}
${hasRules ? ruledGhosts(context, time) : ''}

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
  let ghost = mirrored(wallMirror(i, row), ${hasRules ? 'ruledGhost(source, imageColumn(i), imageRow(row))' : 'source'});
  state[cellIndex(i, j)] = ghost;
#if ${hasRules && stage === 0}
  // Those at the grid's corners do not count, nor does a copy of the state that a stopped run has left behind.
  let isBeside = (side >= 0) | ((i >= 0) & (i < NX));
  if (isBeside && followsRule(i, row) && !${isSolid(context, 'clamp(i, 0, NX - 1), clamp(row, 0, NY - 1)')} && clock.running != 0) {
    atomicMax(&clock.maxSpeeds[speedSlot(workgroupIndex)], bitcast<u32>(waveSpeed(pointOf(ghost))));
  }
#endif
}`;
  const read = hasRules ? (['edges', isDriven(problem) ? 'drives' : 'maps'] as const) : [];
  const bindings = bindingsOf(context, read, ['state', (startsStep || hasRules) && 'clock']);
  const invocations = (rows: number): number => layers * (problem.grid.nx + layers + rows);
  return { label: 'ghosts', workgroupSize: 64, bindings, code, invocations };
}
