import type { Patch, Scalar, Vector } from '../patch.js';
import type { Pointwise } from '../pointwise.js';

/** What a scheme is given. All ghosts are filled. */
export interface Cells {
  readonly patch: Patch;
  readonly physics: Pointwise;
  readonly q: Vector;
  readonly bed: Scalar;
  /** That of the stage. */
  readonly time: number;
  /** The length of the step, or 0 for a state that is only looked at. */
  readonly dt: number;
  /** Under 1 after a step has been taken again. */
  readonly stepFactor?: number;
  /** How many tries the run has rejected. */
  readonly retakes?: number;
  /** In a step: the means of the lateral flows' lines. */
  readonly laterals?: readonly number[];
  /** After a step's first stage: qⁿ. */
  readonly start?: Vector;
  /** Each of its sources. `applyScheme` finds them. */
  readonly sources?: readonly Vector[];
  /** f and g, where a term has corrected them. */
  readonly fluxes?: readonly Vector[];
}

export function fluxesOf({ physics, q, fluxes }: Cells): readonly Vector[] {
  return fluxes ?? physics.fluxes(q);
}

/** A value at each cell's western, eastern, southern and northern face. */
export type Faces = Scalar[];

export interface Rates {
  /** dq/dt */
  readonly rates: Vector;
  /** For a corner scheme: Φ. */
  readonly residuals?: Vector;
  /** Where `needsMassFluxes`: the fluxes whose divergence is the scheme's own dρ/dt. */
  readonly massFluxes?: Faces;
  /** At the corners that touch a solid, which have no such fluxes: the rate at which each of their four cells gives up α·ρ. */
  readonly givenUp?: Scalar[];
}

/** s in every cell. */
export type Source = (cells: Cells) => Vector;
