// Counts the water that crosses the sides, in a small pass of its own, so that no other cell pays for it.
// src/model/boundaries/crossings.ts has the order of the faces.

import {
  CELLS_PER_SEGMENT,
  countedInStages,
  countedSides,
  segmentsPerRow,
  type Counted,
} from '../../src/model/boundaries/crossings.js';
import { SIDES } from '../../src/model/boundaries/kinds.js';
import { stagesOf } from '../../src/model/problem.js';
import { isGlobalFlux } from '../../src/model/schemes.js';
import { bindingsOf } from '../bindings.js';
import { summed } from '../dye/mass-fluxes.js';
import type { Pass } from '../kernel.js';
import { PAIR_ARITHMETIC } from '../precision/double-single.js';
import { prelude, type ShaderContext } from '../prelude.js';
import { LARGEST_STATE } from '../schemes/advance.js';
import { correctionReaders } from '../schemes/fourth-order/scratch.js';
import { cornerInputs, globalFlux } from '../schemes/global-flux.js';
import { AT_CORNERS, schemeOf } from '../schemes/in-place.js';
import { formulaSupport } from '../sources/formulas.js';
import { addedBy, sourceFunctions } from '../sources/index.js';
import { CLOCK_STRUCT } from '../time-step.js';
import { float, wgsl } from '../wgsl.js';
import { cellReaders } from './ghosts.js';

/** Each face has the high and the low part of its total, what the latest step would add, and that step's number. */
export const WORDS_PER_CROSSING = 4;
export const CROSSING = 'struct Crossing { total: Pair, latest: f32, step: u32 }';

/** Defines `faceFlux(i, row, isAcrossX)`, for the low face of a cell. */
function faceFlux(context: ShaderContext): string {
  if (!isGlobalFlux(context.problem.scheme))
    return wgsl`
${schemeOf(context)}
${cellReaders(context, ['state'])}
const LARGEST_STATE = ${float(LARGEST_STATE)};

fn faceFlux(i: i32, row: i32, isAcrossX: bool) -> f32 {
  if (isAcrossX) { return westMass(i, row); }
  return southMass(i, row);
}`;
  return wgsl`
${globalFlux(context)}
${correctionReaders(context)}
${AT_CORNERS}

// A loop, so that the corner is compiled once.
fn faceFlux(i: i32, row: i32, isAcrossX: bool) -> f32 {
  beginSweep();
  var flux = 0.0;
  for (var n = 0; n < 2; n++) {
    let halves = cornerAt(select(i + n, i, isAcrossX), select(row, row + n, isAcrossX)).halfEdges;
    let pair = select(halves.zw, halves.xy, isAcrossX);
    flux += select(pair.y, pair.x, n == 1);
  }
  return flux;
}`;
}

/** Defines `tally(face, flux)`. A step may be taken again, so it is added to the total only once the next has begun. */
function tally(context: ShaderContext): string {
  const { problem, precision, stage = 0 } = context;
  const sum = summed(context, 'crossing.latest', 'flux');
  return wgsl`
${precision === 'extended' ? '' : PAIR_ARITHMETIC}
${CLOCK_STRUCT}

${CROSSING}

fn tally(face: i32, flux: f32) {
  var crossing = crossings[face];
#if ${stage === 0}
  if (crossing.step + 1 == clock.steps) { crossing.total = normalise(add(crossing.total, Pair(crossing.latest, 0))); }
#endif
  crossing.latest = ${stage === stagesOf(problem).length - 1 ? `clock.dt * ${sum}` : sum};
  crossing.step = clock.steps;
  crossings[face] = crossing;
}`;
}

/** Counts the water that the sources add. */
export function addedWaterPass(context: ShaderContext): Pass {
  const [counted, perRow] = [countedInStages(context.problem), segmentsPerRow(context.problem)];
  const count = ({ rows, origin }: Counted, n: number): string => wgsl`
  if (row >= ${rows.first} && row < ${rows.end}) {
    var sum = 0.0;
    for (var i = start; i < min(start + ${CELLS_PER_SEGMENT}, NX); i++) { sum += addedBy${n}(state[cellIndex(i, j)], i, row); }
    tally(${origin} + band.firstRow * ${perRow} + invocation, sum);
  }`;
  const code = wgsl`
${prelude(context)}
${formulaSupport(context)}
${sourceFunctions(context)}
${counted.map((each, n) => addedBy(context, each, `addedBy${n}`)).join('\n')}
${tally(context)}

fn run(invocation: i32) {
  let j = invocation / ${perRow};
  if (clock.running == 0 || j >= band.rows) { return; }
  let row = band.firstRow + j;
  let start = invocation % ${perRow} * ${CELLS_PER_SEGMENT};
  ${counted.map(count).join('')}
}`;
  return {
    label: 'added water',
    workgroupSize: 64,
    bindings: bindingsOf(context, ['state', 'maps'], ['clock', 'crossings']),
    code,
    invocations: (rows) => rows * perRow,
  };
}

export function crossingsPass(given: ShaderContext): Pass {
  const context = { ...given, isOnSides: true };
  const { problem } = context;
  const isCounted = SIDES.map((side) => countedSides(problem).includes(side));
  const code = wgsl`
${faceFlux(context)}
${tally(context)}

fn run(invocation: i32) {
  let isAcrossX = invocation < 2 * band.rows;
  let count = select(NX, band.rows, isAcrossX);
  let n = select(invocation - 2 * band.rows, invocation, isAcrossX);
  let isHigh = n >= count;
  let place = select(n, n - count, isHigh) + select(0, band.firstRow, isAcrossX);
  let isInBand = select(band.firstRow == 0, band.firstRow + band.rows == NY, isHigh);
  let isCounted = select(select(${isCounted[2]}, ${isCounted[3]}, isHigh) & isInBand, select(${isCounted[0]}, ${isCounted[1]}, isHigh), isAcrossX);
  if (clock.running == 0 || n >= 2 * count || !isCounted) { return; }

  let across = select(0, select(NY, NX, isAcrossX), isHigh);
  let flux = faceFlux(select(place, across, isAcrossX), select(across, place, isAcrossX), isAcrossX);
  let face = select(2 * NY + select(0, NX, isHigh), select(0, NY, isHigh), isAcrossX) + place;
  tally(face, flux);
}`;
  const bindings = bindingsOf(context, cornerInputs(context), ['clock', 'crossings']);
  const invocations = (rows: number): number => 2 * (rows + problem.grid.nx);
  return { label: 'crossings', workgroupSize: 64, bindings, code, invocations };
}
