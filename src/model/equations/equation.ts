import type { BoundaryRecords } from '../boundaries/record.js';
import type { CoefficientName, Coefficients } from '../coefficients.js';

/** Named physical constants, such as `gamma`. */
export type Constants = Readonly<Record<string, number>>;

export interface ConstantRule {
  readonly default: number;
  /** Valid values lie strictly above this one. */
  readonly above?: number;
  /** Its letter in formulas, which users may take for its name. */
  readonly symbol?: string;
}

/**
 * The pointwise physics of ∂t q + ∂x f + ∂y g = s, in f64.
 *
 * Every function works on a run of points, whose fields are interleaved in the equation's order.
 * One call per row keeps the schemes free of any equation and the loops free of allocation.
 */
export interface Physics {
  fluxes(q: Float64Array, f: Float64Array, g: Float64Array): void;
  /** The Jacobians at `q` applied to `w`, a·Jˣ(q)·w and b·Jʸ(q)·w, with a pair (a, b) per point in `scales`. */
  jacobianProducts(
    q: Float64Array,
    w: Float64Array,
    scales: Float64Array,
    jx: Float64Array,
    jy: Float64Array,
  ): void;
  /** λ, one per point. It is not finite where the state is unphysical. */
  waveSpeeds(q: Float64Array, out: Float64Array): void;
  /** c, one per point. */
  soundSpeeds(q: Float64Array, out: Float64Array): void;
  /** For a gas: the change of p, one per point, when `q` changes by a small `w`. */
  pressureChanges?(q: Float64Array, w: Float64Array, out: Float64Array): void;
  primitives(q: Float64Array, out: Float64Array): void;
  /** Makes `values` conserved in place. Field k is primitive unless `isConserved[k]`. */
  conserve(values: Float64Array, isConserved: readonly boolean[]): void;
  /** s, apart from the bed and the acceleration's work. Undefined when the constants make it vanish. */
  readonly sources?: (q: Float64Array, out: Float64Array) => void;
  /** What the sources come from, which bears on the time step and the boundaries: a, and the Coriolis parameter. */
  readonly acceleration?: readonly [number, number];
  readonly rotation?: number;
  /** For equations with a bed: w, one per point, in the momentum source −w·∇b. */
  readonly bedWeights?: (q: Float64Array, out: Float64Array) => void;
  /** The largest coefficient of diffusion, which bears on the time step. */
  readonly diffusivity?: number;
  /** Where land can fall dry: mends the states in place, after each stage. */
  readonly settle?: (q: Float64Array) => void;
}

export interface Equation {
  /** The conserved fields, four at most: the GPU keeps a cell in one vec4. */
  readonly fields: readonly string[];
  /** The primitive variable that goes with each conserved field. */
  readonly primitives: readonly string[];
  /** Where the x and y components of momentum (and velocity) are. Walls mirror them. */
  readonly vector?: readonly [number, number];
  /** Primitives that must stay above zero. Without any there are no shocks to sense. */
  readonly positive: readonly string[];
  /** Added to the message when one of them does not. */
  readonly positivityNote?: string;
  /**
   * For equations over a bed b, the name of field 0 plus b.
   * These have three fields at most: the GPU keeps b in the fourth lane.
   */
  readonly surface?: string;
  /** Field 0 is a mass, and `vector` its momentum. Only such a flow can carry a dye. */
  readonly hasMass?: boolean;
  /** The name of speed / c as a derived field. */
  readonly speedRatio?: string;
  /** The position of the pressure among the primitives, where p / ρ is a temperature. */
  readonly gasPressure?: number;
  readonly constants: Readonly<Record<string, ConstantRule>>;
  /** The keys of [physics] that it has, apart from the dye's. */
  readonly coefficients?: readonly CoefficientName[];
  /** The kinds of boundary that it has beside `BOUNDARY_KINDS`, and those of them that it adds to. */
  readonly sides?: BoundaryRecords;
  physics(constants: Constants, coefficients: Coefficients): Physics;
  /** What makes each field dimensionless, from the state at rest and its sound speed. */
  scales(rest: readonly number[], soundSpeed: number): number[];
}
