// What every shader of a problem starts with: its grid, its reference state and its equation.

import type { Constants } from '../src/model/equations/equation.js';
import { GHOSTS } from '../src/model/grid.js';
import { equationOf, schemeSpacing, type Problem } from '../src/model/problem.js';
import { restProperties, type Reference } from '../src/model/reference.js';
import type { Binding } from './kernel.js';
import { float, vec4, wgsl } from './wgsl.js';

/**
 * Each file in equations/ exports one of these. Its WGSL works on deviations q from the state REST,
 * whose primitive variables are REST_PRIMITIVE, and must never form a large number to subtract it.
 *
 *     fn fluxX(q) -> vec4f, fluxY             less any constant
 *     fn jacobianX(q, w) -> vec4f, jacobianY  the Jacobian at q, applied to w
 *     fn primitive(q) -> vec4f                less REST_PRIMITIVE
 *     fn soundSpeed(q) -> f32, waveSpeed
 *     fn isPositive(q) -> bool
 *     fn source(q) -> vec4f                   if the equation can have sources
 *     fn bedWeight(q) -> f32                  if it has a bed; the fluxes then leave the pressure out
 */
export type EquationShader = (constants: Constants) => string;

const EQUATION_SHADERS = import.meta.glob<EquationShader>('./equations/*.ts', {
  eager: true,
  import: 'default',
});

export interface ShaderContext {
  readonly problem: Problem;
  readonly reference: Reference;
  /** Cells from one row of a state buffer to the next. */
  readonly pitch: number;
  /** The rows of the tallest band. Every buffer has room for them. */
  readonly bandRows: number;
}

/** The rows that one state buffer holds, apart from its ghosts. */
export const BAND: Binding = { access: 'uniform', type: 'Band' };

/** A fixed length makes the bounds check of every access cheaper. */
export function stateBinding({ pitch, bandRows }: ShaderContext, access: Binding['access']): Binding {
  return { access, type: `array<vec4f, ${pitch * (bandRows + 2 * GHOSTS)}>` };
}

export function prelude({ problem, reference, pitch }: ShaderContext): string {
  const { vector, surface } = equationOf(problem);
  const { dx, dy } = schemeSpacing(problem);
  const lane = (index?: number): string => vec4([0, 1, 2, 3].map((k) => (k === index ? 1 : 0)));
  return wgsl`
const NX = ${problem.grid.nx};
const NY = ${problem.grid.ny};
const GHOSTS = ${GHOSTS};
const PITCH = ${pitch};
const DX = ${float(dx)};
const DY = ${float(dy)};
const REST = ${vec4(reference.rest)};
const REST_PRIMITIVE = ${vec4(restProperties(problem, reference).primitives)};

// The lanes of the momentum's components.
const LANE_X = ${lane(vector?.[0])};
const LANE_Y = ${lane(vector?.[1])};
const MIRROR_X = 1.0 - 2.0 * LANE_X;
const MIRROR_Y = 1.0 - 2.0 * LANE_Y;

struct Band { firstRow: i32, rows: i32 }

// j counts from the band's first row. Ghosts have indices below 0 and past the last cell.
fn cellIndex(i: i32, j: i32) -> i32 {
  return (j + GHOSTS) * PITCH + i + GHOSTS;
}

// max() for numbers that are not negative. Their bits sort alike, and spare it the handling of NaN.
fn larger(a: f32, b: f32) -> f32 {
  return bitcast<f32>(max(bitcast<i32>(a), bitcast<i32>(b)));
}

#if ${surface !== undefined}
// Lane 0 holds the surface and lane 3 the bed, which so gets its ghosts with the state.
const EVOLVING = vec4f(1, 1, 1, 0);
fn conserved(q: vec4f) -> vec4f { return vec4f(q.x - q.w, q.yz, 0); }
#else
const EVOLVING = vec4f(1);
fn conserved(q: vec4f) -> vec4f { return q; }
#endif

${EQUATION_SHADERS[`./equations/${problem.equation}.ts`](problem.parameters)}`;
}
