// What every shader of a problem starts with: its grid, its reference state and its equation.

import type { Edge } from '../src/model/boundaries/edges.js';
import type { Constants } from '../src/model/equations/equation.js';
import type { CpuPrecision, Precision } from '../src/model/precision/precision.js';
import { restProperties } from '../src/model/precision/reference.js';
import {
  constantsOf,
  dries,
  equationOf,
  ghostDepth,
  schemeSpacing,
  type Problem,
} from '../src/model/problem.js';
import type { DyeRange, Reference } from '../src/model/state.js';
import { pair4 } from './precision/double-single.js';
import { extended } from './precision/extended.js';
import { PLAIN_CELLS, type StateForm } from './precision/form.js';
import { single } from './precision/single.js';
import { shoreForm } from './terms/drying/state.js';
import { float, vec4, wgsl } from './wgsl.js';

/**
 * Each file in equations/ exports one of these as its default. Its WGSL works on deviations q from the state
 * REST, whose primitive variables are REST_PRIMITIVE, and must never form a large number to subtract it.
 *
 *     fn fluxX(q) -> vec4f, fluxY             less any constant
 *     fn jacobianX(q, w) -> vec4f, jacobianY  the Jacobian at q, applied to w
 *     fn primitive(q) -> vec4f                less REST_PRIMITIVE
 *     fn soundSpeed(q) -> f32, waveSpeed
 *     fn isPositive(q) -> bool
 *     fn source(q) -> vec4f                   if the equation can have sources
 *     fn density(q) -> f32                    whole, if it can carry a dye
 *     fn bedWeight(q) -> f32                  if it has a bed; the fluxes then leave the pressure out
 *
 * To run in `extended` it exports a second one as `pairs`. There REST, REST_PRIMITIVE and q are Pair4:
 *
 *     fn fluxesOf(q) -> Fluxes, primitivesOf(q) -> Pair4, source(q) -> Pair4, pairBedWeight(q) -> Pair
 *     fn pointOf(q) -> vec4f                  the primitive variables, whole and rounded
 *     fn meanPoint(a, b, c, d) -> vec4f       the point of the mean of four points' conserved states
 *     the Jacobians, the speeds and isPositive, at a point
 */
export type EquationShader = (constants: Constants) => string;

const EQUATION_SHADERS = import.meta.glob<{ default: EquationShader; pairs?: EquationShader }>(
  './equations/*.ts',
  { eager: true },
);

export function hasPairForm({ equation }: Problem): boolean {
  return EQUATION_SHADERS[`./equations/${equation}.ts`].pairs !== undefined;
}

export interface ShaderContext {
  readonly problem: Problem;
  readonly reference: Reference;
  /** `double` is for the CPU. It has the WGSL of `single`, with f32 meaning f64 and a reference state of zeros. */
  readonly precision: Precision | CpuPrecision;
  readonly dyeRange?: DyeRange;
  /** For a shader that is a part of a step: which of the integrator's stages, from 0. */
  readonly stage?: number;
  /** The ghosts in the buffers are out of date, and the grid is one band. */
  readonly findsGhosts?: boolean;
  /** Those of the sides whose ghosts follow a rule, for a shader that is a part of a step. */
  readonly edges?: readonly Edge[];
  /** It finds the mass fluxes through the sides, and leaves the state alone. */
  readonly isOnSides?: boolean;
  /** It works only on the cells near a solid, with their apertures. */
  readonly isNear?: boolean;
  /** Under `gf4`: R and T have no pass of their own. */
  readonly correctsInSweep?: boolean;
  /** Under `gf4` on the CPU: see terms/fourth-order/own-terms.ts. */
  readonly gathersOwnTerms?: boolean;
  /** Cells from one row of a state buffer to the next. */
  readonly pitch: number;
  /** The rows of the tallest band. Every buffer has room for them. */
  readonly bandRows: number;
}

export interface GpuContext extends ShaderContext {
  readonly precision: Precision;
}

export function stateForm({ problem, precision }: ShaderContext): StateForm {
  const shaders = EQUATION_SHADERS[`./equations/${problem.equation}.ts`];
  const hasBed = equationOf(problem).surface !== undefined;
  if (precision === 'extended')
    return {
      code: extended(hasBed) + PLAIN_CELLS + shaders.pairs!(constantsOf(problem)),
    };
  if (dries(problem)) return shoreForm(problem);
  return { code: single(hasBed) + PLAIN_CELLS + shaders.default(constantsOf(problem)) };
}

/** Whether a point holds the primitive variables themselves, and not a deviation. */
export function hasWholePoints({ problem, precision }: ShaderContext): boolean {
  return precision === 'extended' || dries(problem);
}

export function prelude(context: ShaderContext): string {
  const { problem, reference, precision, pitch } = context;
  const { vector, surface } = equationOf(problem);
  const hasBed = surface !== undefined;
  const { dx, dy } = schemeSpacing(problem);
  const constant = precision === 'extended' ? pair4 : vec4;
  const lane = (index?: number): string => vec4([0, 1, 2, 3].map((k) => (k === index ? 1 : 0)));
  return wgsl`
const NX = ${problem.grid.nx};
const NY = ${problem.grid.ny};
const GHOSTS = ${ghostDepth(problem)};
const PITCH = ${pitch};
const DX = ${float(dx)};
const DY = ${float(dy)};
const REST = ${constant(reference.rest)};
const REST_PRIMITIVE = ${constant(precision === 'double' ? [] : restProperties(problem, reference).primitives)};

// The lanes of the momentum's components.
const LANE_X = ${lane(vector?.[0])};
const LANE_Y = ${lane(vector?.[1])};
const MIRROR_X = 1.0 - 2.0 * LANE_X;
const MIRROR_Y = 1.0 - 2.0 * LANE_Y;
fn alongX(v: vec4f) -> f32 { return ${vector ? `v[${vector[0]}]` : 0}; }
fn alongY(v: vec4f) -> f32 { return ${vector ? `v[${vector[1]}]` : 0}; }

struct Band { firstRow: i32, rows: i32, zero: u32 }

// j counts from the band's first row. Ghosts have indices below 0 and past the last cell.
fn cellIndex(i: i32, j: i32) -> i32 {
  return (j + GHOSTS) * PITCH + i + GHOSTS;
}

// max() for numbers of which one is not negative. Their bits sort alike, and spare it the handling of NaN.
fn larger(a: f32, b: f32) -> f32 {
  return bitcast<f32>(max(bitcast<i32>(a), bitcast<i32>(b)));
}

// min() for numbers of which neither is negative.
fn smaller(a: f32, b: f32) -> f32 { return bitcast<f32>(min(bitcast<i32>(a), bitcast<i32>(b))); }

// The same for numbers of any sign.
fn greater(a: vec4f, b: vec4f) -> vec4f { return select(a, b, b > a); }
fn lesser(a: vec4f, b: vec4f) -> vec4f { return select(a, b, b < a); }

// saturate(), for the same reason. A negative number's bits are a negative integer too.
fn ramp(x: f32) -> f32 { return bitcast<f32>(clamp(bitcast<i32>(x), 0, bitcast<i32>(1f))); }

// WGSL promises few of pow's digits, so a step of Newton's method follows it.
fn cubeRoot(x: f32) -> f32 {
  let guess = pow(x, 1.0 / 3);
  return (2 * guess + x / (guess * guess)) * (1.0 / 3);
}

#if ${hasBed}
// Lane 0 holds the surface and lane 3 the bed, which so gets its ghosts with the state.
const EVOLVING = vec4f(1, 1, 1, 0);
#else
const EVOLVING = vec4f(1);
#endif

${stateForm(context).code}`;
}
