// How much the flow jumps across a corner, and the Lax–Friedrichs term that smooths such a jump.
// A span is max − min over the corner's four cells.

import { equationOf, hasFriction } from '../../src/model/problem.js';
import { FIRST_ORDER_STEP_FACTOR, retakesSteps } from '../../src/model/stepping/retakes.js';
import { hasWholePoints, type ShaderContext } from '../prelude.js';
import { isWeighted } from '../weights/cells.js';
import { float, wgsl } from '../wgsl.js';

/** The lanes of the velocity, and unused ones. */
export function speedLanes({ problem }: ShaderContext): boolean[] {
  const { fields, vector } = equationOf(problem);
  return [0, 1, 2, 3].map((lane) => lane >= fields.length || (vector?.includes(lane) ?? false));
}

export const sensor = (context: ShaderContext): string => wgsl`
// A cell's primitive variables, less something that is the same for all four cells of a corner.
fn relative(cell: Cell, sw: Cell) -> vec4f {
#if ${hasWholePoints(context)}
  return vec4f(minus(cell.q, sw.q).x, cell.point.yzw);
#else
  return primitive(cell.q);
#endif
}

fn spans(sw: Cell, se: Cell, nw: Cell, ne: Cell) -> vec4f {
  let a = relative(sw, sw);
  let b = relative(se, sw);
  let c = relative(nw, sw);
  let d = relative(ne, sw);
  // By columns, which neighbouring corners share.
  return greater(greater(a, c), greater(b, d)) - lesser(lesser(a, c), lesser(b, d));
}

// The mean of each primitive variable, whole.
fn levels(sw: Cell, se: Cell, nw: Cell, ne: Cell, mean: vec4f) -> vec4f {
#if ${isWeighted(context)}
  let average = meanAround(primitive(sw.point), primitive(se.point), primitive(nw.point), primitive(ne.point));
#else
  let average = 0.25 * ((primitive(sw.point) + primitive(ne.point)) + (primitive(se.point) + primitive(nw.point)));
#endif
#if ${hasWholePoints(context)}
  return average;
#else
  return REST_PRIMITIVE + vec4f(conserved(mean).x, average.yzw);
#endif
}

// The span of each primitive variable, over c for a velocity and over its mean otherwise.
fn jumps(sw: Cell, se: Cell, nw: Cell, ne: Cell, mean: vec4f) -> vec4f {
  const IS_SPEED = vec4(${speedLanes(context).join(', ')});
  var span = spans(sw, se, nw, ne);
#if ${hasFriction(context.problem)}
  // A river's surface falls with its bed, and that is no jump.
  let h = vec4f(depth(sw.point), depth(se.point), depth(nw.point), depth(ne.point));
  span.x = smaller(span.x, larger(larger(h.x, h.z), larger(h.y, h.w)) - smaller(smaller(h.x, h.z), smaller(h.y, h.w)));
#endif
  return span / select(levels(sw, se, nw, ne, mean), vec4f(soundSpeed(mean)), IS_SPEED);
}

// 1/κ, and the least θ that κ allows.
var<private> perStepFactor: f32 = 1;
var<private> leastBlend: f32 = 0;

#if ${retakesSteps(context.problem)}
fn useStepFactor(stepFactor: f32) {
  perStepFactor = 1 / stepFactor;
  leastBlend = f32(stepFactor < ${float(FIRST_ORDER_STEP_FACTOR)});
}

// With λ alone the term is not monotone in oblique supersonic flow, so a small step factor raises it towards |u| + |v| + c.
// Gas that leaves a wall also cools, which takes 1 + |N| times that.
fn laxFriedrichsSpeed(point: vec4f) -> f32 {
  let velocity = abs(primitive(point));
  let oblique = alongX(velocity) + alongY(velocity) + soundSpeed(point);
  return smaller(${isWeighted(context) ? '(1 + length(around.normal)) * ' : ''}oblique, waveSpeed(point) * perStepFactor);
}
#else
fn laxFriedrichsSpeed(point: vec4f) -> f32 { return waveSpeed(point); }
#endif

fn fastestWave(sw: Cell, se: Cell, nw: Cell, ne: Cell) -> f32 {
  return larger(larger(laxFriedrichsSpeed(sw.point), laxFriedrichsSpeed(nw.point)), larger(laxFriedrichsSpeed(se.point), laxFriedrichsSpeed(ne.point)));
}

// τ ← (1 − θ)·τ, and each cell's term is k·(w − mean w), where over a bed w is q + b·(1, ũ, ṽ).
fn withLaxFriedrichs(given: Upwinding, theta: f32, k: f32, sw: Cell, se: Cell, nw: Cell, ne: Cell) -> Upwinding {
  let mean = ${isWeighted(context) ? 'meanAround' : 'meanState'}(sw.q, se.q, nw.q, ne.q);
  var result = given;
#if ${context.gathersOwnTerms === true}
  let weight = (1 - GATHERED) * k;
  result.phi -= GATHERED * EVOLVING * k * mean;
#else
  let weight = EVOLVING * k;
#endif
  result.tau *= 1 - theta;
  result.cellTerms = PerCell(weight * minus(sw.q, mean), weight * minus(se.q, mean), weight * minus(nw.q, mean), weight * minus(ne.q, mean));
#if ${context.problem.bed !== undefined}
  let rises = vec4f(0, minus(se.q, sw.q).w, minus(nw.q, sw.q).w, minus(ne.q, sw.q).w);
  let steps = rises - 0.25 * (rises.w + (rises.y + rises.z));
  let current = k * (LANE_X + LANE_Y) * primitive(given.mean);
  ${['sw', 'se', 'nw', 'ne'].map((cell, n) => `result.cellTerms.${cell} += steps[${n}] * current;`).join('\n')}
#endif
  result.theta = theta;
  result.k = k;
  return result;
}`;
