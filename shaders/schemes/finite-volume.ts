// The classical schemes to compare with, in one pass: Rusanov fluxes between constant (`fv1`) or
// limited linear (`fv2`) cell states. src/reference/schemes/finite-volume.ts is the same in plain f64.

import { accelerates, accelerationVaries, equationOf, hasDye } from '../../src/model/problem.js';
import { sourcesOf } from '../../src/model/sources/index.js';
import { flowKeeper } from '../dye/mass-fluxes.js';
import type { Pass } from '../kernel.js';
import { prelude, type ShaderContext } from '../prelude.js';
import { formulaSupport } from '../sources/formulas.js';
import { sourceFunctions, sumOfSources } from '../sources/index.js';
import { userAcceleration } from '../sources/user.js';
import { imposedFluxes } from '../terms/imposed-flux.js';
import { float, unroll, wgsl } from '../wgsl.js';
import { stageBindings, stageUpdate, type StageContext } from './stage.js';
import { inStrips, strips } from './strips.js';

function rusanov(axis: 'X' | 'Y', bed: boolean): string {
  return wgsl`
fn rusanov${axis}(left: vec4f, right: vec4f) -> Flux {
  var fluxes = flux${axis}(left) + flux${axis}(right);
#if ${bed}
  fluxes += LANE_${axis} * (hydrostatic(left) + hydrostatic(right));
#endif
  let speed = larger(waveSpeed(left), waveSpeed(right));
  return Flux(0.5 * (fluxes - speed * (right - left)), isPositive(left) & isPositive(right));
}`;
}

/** Defines `facesOf`, `rusanovX`, `rusanovY` and `motionOf`. */
export function finiteVolume(context: ShaderContext, reconstructs: boolean): string {
  const { problem } = context;
  const bed = equationOf(problem).surface !== undefined;
  return wgsl`
${prelude(context)}
${formulaSupport(context)}

#if ${bed}
// ½g(h² − H²), without forming either square.
fn hydrostatic(q: vec4f) -> f32 {
  return 0.5 * (bedWeight(vec4f(0)) + bedWeight(q)) * q.x;
}
#endif

// A reconstructed state can have a negative pressure, and then no wave speed.
struct Flux { value: vec4f, isDefined: bool }
${rusanov('X', bed)}
${rusanov('Y', bed)}

${imposedFluxes(context)}
${sourceFunctions(context)}
${userAcceleration(context)}

// Through the low face of a cell.
fn throughX(flux: Flux, i: i32, row: i32) -> Flux {
  return Flux(vec4f(imposedX(flux.value.x, State(), State(), i, row), flux.value.yzw), flux.isDefined);
}

fn throughY(flux: Flux, i: i32, row: i32) -> Flux {
  return Flux(vec4f(imposedY(flux.value.x, State(), State(), i, row), flux.value.yzw), flux.isDefined);
}

// A cell's conserved state at its two faces along one axis.
struct Faces { low: vec4f, high: vec4f }

fn facesOf(low: State, own: State, high: State) -> Faces {
  let q = conserved(own);
#if ${reconstructs}
  const THETA = ${float(problem.parameters.limiter_theta)};
  let before = conserved(low);
  let after = conserved(high);
  let backward = THETA * (q - before);
  let forward = THETA * (after - q);
  let central = 0.5 * (after - before);
  // Minmod: at most one of the two terms is not zero.
  let slope = greater(lesser(lesser(backward, forward), central), vec4f(0))
    + lesser(greater(greater(backward, forward), central), vec4f(0));
  return Faces(q - 0.5 * slope, q + 0.5 * slope);
#else
  return Faces(q, q);
#endif
}

// A cell's state and its dq/dt.
struct Motion { q: State, rate: vec4f }

// With the bed's rise from the western neighbour to the eastern one, and from the southern to the northern.
fn motionOf(q: State, i: i32, row: i32, rise: vec2f, west: Flux, east: Flux, south: Flux, north: Flux) -> Motion {
  var rate = -(1 / DX * (east.value - west.value) + 1 / DY * (north.value - south.value));
#if ${sourcesOf(problem).length > 0}
  rate += ${sumOfSources(context, (name) => `${name}Source(q, i, row)`)};
#endif
#if ${accelerates(problem)}
  rate.w += dot(q.yz, ACCELERATION${accelerationVaries(problem) ? ' + userAcceleration(q, i, row)' : ''});
#endif
#if ${problem.bed !== undefined}
  rate -= 1 / (2 * DX) * LANE_X * bedWeight(q) * rise.x;
  rate -= 1 / (2 * DY) * LANE_Y * bedWeight(q) * rise.y;
#endif
#if ${reconstructs}
  // The reference gets NaN from an undefined flux. WGSL promises none, so this fails the state check itself.
  let isDefined = west.isDefined & east.isDefined & south.isDefined & north.isDefined;
  return Motion(select(vec4f(4 * LARGEST_STATE), q, isDefined), select(vec4f(0), rate, isDefined));
#else
  return Motion(q, rate);
#endif
}`;
}

export function finiteVolumeKernel(context: StageContext, reconstructs: boolean): Pass {
  const { tuning, problem } = context;
  const width = tuning.stripWidth;
  const code = wgsl`
${finiteVolume(context, reconstructs)}
${stageUpdate(context)}
${flowKeeper(context)}
${strips(tuning)}

fn facesAt(at: i32, stride: i32) -> Faces {
  let q = state[at];
  return ${reconstructs ? 'facesOf(state[at - stride], q, state[at + stride])' : 'facesOf(q, q, q)'};
}

fn updateCell(i: i32, j: i32, west: Flux, east: Flux, south: Flux, north: Flux, dt: f32) {
  let at = cellIndex(i, j);
  let rise = vec2f(${problem.bed ? 'state[at + 1].w - state[at - 1].w, state[at + PITCH].w - state[at - PITCH].w' : ''});
  let motion = motionOf(state[at], i, band.firstRow + j, rise, west, east, south, north);
  update(i, j, motion.q, motion.rate, dt);
#if ${hasDye(problem)}
  // A face's whole flux stands for the half edge above its lower corner.
  keepFlow(at, vec2f(0, west.value.x), south.value.x);
  if (j == band.rows - 1) { keepFlow(at + PITCH, vec2f(), north.value.x); }
#if ${problem.grid.nx % width === 0}
  if (i == NX - 1) {
    keepFlow(at + 1, vec2f(0, east.value.x), 0);
    if (j == band.rows - 1) { keepFlow(at + PITCH + 1, vec2f(), 0); }
  }
#endif
#endif
}

fn run(invocation: i32) {
  let strip = stripOf(invocation, band.rows);
  if (isIdle() || strip.first >= strip.end) { return; }
  let dt = clock.dt;
  // Row j's states at its northern faces, and its fluxes through the southern ones.
  ${unroll(width, (c) => `var below${c}: vec4f; var south${c}: Flux;`)}
  // Two rows early, so that one piece of code computes every flux.
  for (var j = strip.first - 2; j < strip.end; j++) {
    ${unroll(width, (c) => `let above${c} = facesAt(cellIndex(strip.i + ${c}, j + 1), PITCH);`)}
    ${unroll(width, (c) => `let north${c} = throughY(rusanovY(below${c}, above${c}.low), strip.i + ${c}, band.firstRow + j + 1);`)}
    if (j >= strip.first) {
      ${unroll(width + 2, (c) => `let cell${c} = facesAt(cellIndex(strip.i + ${c - 1}, j), 1);`)}
      ${unroll(width + 1, (c) => `let west${c} = throughX(rusanovX(cell${c}.high, cell${c + 1}.low), strip.i + ${c}, band.firstRow + j);`)}
      ${unroll(width, (c) => `updateCell(strip.i + ${c}, j, west${c}, west${c + 1}, south${c}, north${c}, dt);`)}
    }
    ${unroll(width, (c) => `below${c} = above${c}.high; south${c} = north${c};`)}
  }
  report(invocation);
}`;
  const bindings = stageBindings(context, [], ['flows']);
  return inStrips(problem, tuning, { label: 'faces', bindings, code });
}
