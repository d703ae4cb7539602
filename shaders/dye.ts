// The dye's transport: a limited third-order upwind sweep along each axis. src/reference/dye.ts is the same in plain f64.
// It works on the differences between neighbours, so only the dye itself needs pairs in `extended`.

import { dries, type Problem } from '../src/model/problem.js';
import { cellReaders } from './boundaries.js';
import type { Binding, Kernel } from './kernel.js';
import { LAYER_STRIP_WIDTH as WIDTH, layerBinding, layerIndex } from './layers.js';
import { BAND, prelude, stateBinding, type ShaderContext } from './prelude.js';
import type { SchemeContext } from './schemes/stage.js';
import { strips } from './schemes/strips.js';
import { CLOCK, CLOCK_STRUCT } from './time-step.js';
import { float, unroll, wgsl } from './wgsl.js';

/** Whether a sweep reads the state of a cell's neighbours. */
export function dyeReadsNeighbours(problem: Problem): boolean {
  return problem.physics.dye_diffusion > 0 || dries(problem);
}

export function dyeBinding(context: ShaderContext, access: Binding['access']): Binding {
  return layerBinding(context, access, context.precision === 'extended' ? 'Pair' : 'f32');
}

/** Defines `change`, from the four differences along the axis and the masses of the three middle cells. */
export function dyeTransport({ problem, precision }: ShaderContext, axis: 'X' | 'Y'): string {
  const { dye_diffusion } = problem.physics;
  return wgsl`
#if ${precision === 'extended'}
fn rise(a: Pair, b: Pair) -> f32 { return opaque(b.high - a.high) + opaque(b.low - a.low); }
fn changed(own: Pair, change: f32) -> Pair { return normalise(add(own, Pair(opaque(change), 0))); }
#else
fn rise(a: f32, b: f32) -> f32 { return b - a; }
fn changed(own: f32, change: f32) -> f32 { return own + change; }
#endif

fn smaller(a: f32, b: f32) -> f32 { return bitcast<f32>(min(bitcast<i32>(a), bitcast<i32>(b))); }
fn timesSignOf(x: f32, y: f32) -> f32 { return bitcast<f32>(bitcast<u32>(x) ^ (bitcast<u32>(y) & 0x80000000)); }

// minmod(2·behind, ((2 − ν)·ahead + (1 + ν)·behind)/3, 2·ahead) over 2, where one of the two is not negative.
fn limitedSlope(behind: f32, ahead: f32, weightBehind: f32) -> f32 {
  let third = weightBehind * behind + (0.5 - weightBehind) * ahead;
  return larger(smaller(smaller(behind, ahead), third), 0);
}

fn mass(q: State) -> f32 { return ${dries(problem) ? 'conserved(q).x' : 'density(pointOf(q))'}; }

// No face may take more than half of the lighter cell's dye, as one beside dry land would.
fn conductance(a: f32, b: f32, dt: f32) -> f32 {
  return 0.5 * smaller(${float(dye_diffusion)} / (D${axis} * D${axis}) * dt * (a + b), smaller(a, b));
}

fn change(rises: vec4f, low: f32, q: State, high: f32, dt: f32) -> f32 {
  let courant = along${axis}(primitive(pointOf(q))) * (dt * (1 / D${axis}));
  let nu = smaller(abs(courant), 1);
  // Differences in the direction of the flow, far → up, up → own and own → down, with the middle one made positive.
  let along = select(-rises.wzy, rises.xyz, courant > 0);
  let d = vec3f(timesSignOf(along.x, along.y), abs(along.y), timesSignOf(along.z, along.y));
  let weight = (1 + nu) * (1.0 / 6);
  let carried = nu * (d.y + (1 - nu) * (limitedSlope(d.y, d.z, weight) - limitedSlope(d.x, d.y, weight)));
  var total = -timesSignOf(carried, along.y);
#if ${dye_diffusion > 0}
  total += (conductance(mass(q), high, dt) * rises.z - conductance(mass(q), low, dt) * rises.y) / density(pointOf(q));
#endif
#if ${dries(problem)}
  // Land takes on the dye of the water that is about to flood it.
  total = select(total, (high * rises.z - low * rises.y) / (low + high + DRY_DEPTH), mass(q) < DRY_DEPTH);
#endif
  return total;
}`;
}

const ALONG_X = wgsl`
  ${unroll(WIDTH + 4, (n) => `let column${n} = sourceColumn(strip.i + ${n - 2});`)}
  for (var j = strip.first; j < strip.end; j++) {
    ${unroll(WIDTH + 4, (n) => `let dye${n} = dye[layerIndex(column${n}, j)];`)}
    ${unroll(WIDTH + 3, (n) => `let rise${n} = rise(dye${n}, dye${n + 1});`)}
    ${unroll(WIDTH + 2, (n) => `let mass${n} = neighbourMass(strip.i + ${n - 1}, j);`)}
    ${unroll(WIDTH, (n) => `store(strip.i + ${n}, j, dye${n + 2}, vec4f(rise${n}, rise${n + 1}, rise${n + 2}, rise${n + 3}), mass${n}, mass${n + 2}, dt);`)}
  }`;

// The loop starts early, so that one piece of code fills each column's window of five cells.
const ALONG_Y = wgsl`
  ${unroll(WIDTH, (n) => `var own${n}: Dye; var north${n}: Dye; var far${n}: Dye; var rises${n}: vec4f;`)}
  for (var j = strip.first - 4; j < strip.end; j++) {
    let row = dyeRow(j + 2);
    ${unroll(WIDTH, (n) => `own${n} = north${n}; north${n} = far${n}; far${n} = dye[layerIndex(strip.i + ${n}, row)];`)}
    ${unroll(WIDTH, (n) => `rises${n} = vec4f(rises${n}.yzw, rise(north${n}, far${n}));`)}
    if (j >= strip.first) {
      ${unroll(WIDTH, (n) => `store(strip.i + ${n}, j, own${n}, rises${n}, neighbourMass(strip.i + ${n}, j - 1), neighbourMass(strip.i + ${n}, j + 1), dt);`)}
    }
  }`;

/** Sweeps `dye` into `next`. Ghosts are read from their sources, but for the rows that another band has sent. */
export function dyeKernel(context: SchemeContext, axis: 'X' | 'Y'): Kernel {
  const { problem, tuning, precision, bandRows } = context;
  const wrapsToOtherBand = problem.boundaries.top === 'periodic' && bandRows < problem.grid.ny;
  const code = wgsl`
${prelude(context)}
${CLOCK_STRUCT}
${cellReaders(context, ['state'])}
${layerIndex(context)}
${strips({ ...tuning, stripWidth: WIDTH })}
${dyeTransport(context, axis)}

alias Dye = ${precision === 'extended' ? 'Pair' : 'f32'};

fn dyeRow(j: i32) -> i32 { return ${wrapsToOtherBand ? 'j' : 'sourceRow(band.firstRow + j) - band.firstRow'}; }
fn neighbourMass(i: i32, j: i32) -> f32 { return ${dyeReadsNeighbours(problem) ? 'mass(readState(i, j))' : 0}; }

fn store(i: i32, j: i32, own: Dye, rises: vec4f, low: f32, high: f32, dt: f32) {
#if ${problem.grid.nx % WIDTH !== 0}
  if (i >= NX) { return; }
#endif
  next[layerIndex(i, j)] = changed(own, change(rises, low, state[cellIndex(i, j)], high, dt));
}

fn run(invocation: i32) {
  let strip = stripOf(invocation, band.rows);
  if (clock.running == 0 || strip.first >= strip.end) { return; }
  let dt = clock.dt;
  ${axis === 'X' ? ALONG_X : ALONG_Y}
}`;
  const bindings = {
    band: BAND,
    clock: CLOCK,
    state: stateBinding(context, 'read'),
    dye: dyeBinding(context, 'read'),
    next: dyeBinding(context, 'read_write'),
  };
  return { label: 'dye', workgroupSize: tuning.workgroupSize, bindings, code };
}
