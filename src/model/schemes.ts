// The time step as data: each integrator's stages, and what each scheme needs. Every backend reads these tables.

import type { Spacing } from './grid.js';

/**
 * One stage in the form of Shu and Osher (1988). Its inputs are qⁿ, which the step starts from, and the result q of
 * the stage before it, or qⁿ itself:
 *
 *     q ← (1 − weight)·qⁿ + weight·(q + Δt·L(q, tⁿ + time·Δt))
 */
export interface Stage {
  readonly weight: number;
  /** The fast backends find a source's signals only at these. */
  readonly time: 0 | 0.5 | 1;
}

interface IntegratorEntry {
  readonly stages: readonly Stage[];
  /** The linear stability limit, in a fluid at rest. */
  readonly stableCfl: number;
}

const FORWARD_EULER: Stage = { weight: 1, time: 0 };

export const INTEGRATORS = {
  euler: { stages: [FORWARD_EULER], stableCfl: 1 },
  rk2: { stages: [FORWARD_EULER, { weight: 1 / 2, time: 1 }], stableCfl: 1 },
  rk3: {
    stages: [FORWARD_EULER, { weight: 1 / 4, time: 1 }, { weight: 2 / 3, time: 0.5 }],
    stableCfl: 1.25,
  },
} as const satisfies Record<string, IntegratorEntry>;

export type Integrator = keyof typeof INTEGRATORS;
export const INTEGRATOR_NAMES = Object.keys(INTEGRATORS) as Integrator[];

interface SchemeDefaults {
  readonly description: string;
  /** The layers of ghost cells that it reads. */
  readonly ghosts: 1 | 2 | 3 | 4 | 5;
  readonly integrator: Integrator;
  /** Whether it takes a failed step again. */
  readonly retakes?: boolean;
  /** The default. It is one number for a scheme that takes no integrator but its own. */
  readonly cfl: Readonly<Record<Integrator, number>> | number;
  /** In a fluid at rest, where that is not the integrator's. */
  readonly stableCfl?: number;
}

/** What a scheme may add to the paper's corner. */
export type SchemeTerm = SensingTerm | 'upwind';
/** Those with a shock sensor. */
export type SensingTerm = 'shocks' | 'secondOrder' | 'fourthOrder';

/** The global flux schemes, which work on cell corners. */
interface CornerScheme extends SchemeDefaults {
  readonly family: 'corner';
  readonly term?: SchemeTerm;
}

/** The classical schemes, which work on cell faces. */
interface FaceScheme extends SchemeDefaults {
  readonly family: 'face';
  readonly reconstructs: boolean;
}

export type Scheme = CornerScheme | FaceScheme;
export type SchemeName = 'gf' | 'gf2' | 'gf4' | 'gf-shock' | 'gf-upwind' | 'fv1' | 'fv2';

// In hypersonic diagonal flow the corner schemes are stable up to 0.75 (euler) and 0.96 (rk2).
const CORNER_CFL = { euler: 0.7, rk2: 0.9, rk3: 0.9 };
const FACE_CFL = { euler: 0.9, rk2: 0.9, rk3: 0.9 };

export const SCHEMES: Readonly<Record<SchemeName, Scheme>> = {
  gf: {
    description: 'global flux',
    family: 'corner',
    ghosts: 1,
    integrator: 'euler',
    cfl: CORNER_CFL,
  },
  gf2: {
    description: 'global flux, second order and safe at shocks',
    family: 'corner',
    ghosts: 1,
    term: 'secondOrder',
    retakes: true,
    integrator: 'rk2',
    cfl: CORNER_CFL.rk2,
  },
  gf4: {
    description: 'global flux, fourth order and safe at shocks',
    family: 'corner',
    ghosts: 5,
    term: 'fourthOrder',
    retakes: true,
    integrator: 'rk3',
    // In hypersonic diagonal flow it is stable up to 1.12.
    cfl: 1.1,
    stableCfl: 1.48,
  },
  'gf-shock': {
    description: 'global flux, safe at shocks',
    family: 'corner',
    ghosts: 1,
    term: 'shocks',
    integrator: 'rk2',
    cfl: CORNER_CFL,
  },
  'gf-upwind': {
    description: 'global flux, upwind by characteristics, in 1D only',
    family: 'corner',
    ghosts: 1,
    term: 'upwind',
    integrator: 'euler',
    cfl: CORNER_CFL,
  },
  fv1: {
    description: 'Rusanov, first order',
    family: 'face',
    reconstructs: false,
    ghosts: 1,
    integrator: 'euler',
    cfl: FACE_CFL,
  },
  fv2: {
    description: 'Rusanov, second order',
    family: 'face',
    reconstructs: true,
    ghosts: 2,
    integrator: 'rk2',
    cfl: FACE_CFL,
  },
};

export const SCHEME_NAMES = Object.keys(SCHEMES) as SchemeName[];

/** What a failure advises. */
export const SAFE_SCHEME: SchemeName = 'gf2';

/** `gf-shock` starts to blend at this relative jump across a corner, and is all Lax–Friedrichs at `full`. */
export const SHOCK_SENSOR = { onset: 0.05, full: 0.5 } as const;
export const SECOND_ORDER_SENSOR = { onset: 0.3, full: 0.8 } as const;

/** Only these have viscosity, friction, drying, weights, `extended` and two kernels. */
export function isGlobalFlux(name: SchemeName): boolean {
  return SCHEMES[name].family === 'corner';
}

export function termOf(name: SchemeName): SchemeTerm | undefined {
  const scheme = SCHEMES[name];
  return scheme.family === 'corner' ? scheme.term : undefined;
}

export function sensingTermOf(name: SchemeName): SensingTerm | undefined {
  const term = termOf(name);
  return term === 'upwind' ? undefined : term;
}

/** Whether it runs only on one row or one column of cells. */
export function isOneDimensional(name: SchemeName): boolean {
  return termOf(name) === 'upwind';
}

/** Whether its second stage also reads the neighbours in the state that the step started from. */
export function isSecondOrderInTime(name: SchemeName): boolean {
  return termOf(name) === 'secondOrder';
}

export function isFourthOrder(name: SchemeName): boolean {
  return termOf(name) === 'fourthOrder';
}

/** Whether its residual holds an estimate of the time derivative. */
export function isHighOrder(name: SchemeName): boolean {
  return isSecondOrderInTime(name) || isFourthOrder(name);
}

export function hasOneIntegrator(name: SchemeName): boolean {
  return typeof SCHEMES[name].cfl === 'number';
}

export function takesIntegrator(name: SchemeName, integrator: Integrator): boolean {
  return !hasOneIntegrator(name) || integrator === SCHEMES[name].integrator;
}

export function defaultCfl(name: SchemeName, integrator: Integrator): number {
  const { cfl } = SCHEMES[name];
  return typeof cfl === 'number' ? cfl : cfl[integrator];
}

export function stableCfl(name: SchemeName, integrator: Integrator): number {
  return SCHEMES[name].stableCfl ?? INTEGRATORS[integrator].stableCfl;
}

/** Δ, the length in the SUPG time scale τ = Δ/λ. */
export function cornerLength(scheme: SchemeName, { dx, dy }: Spacing): number {
  return isHighOrder(scheme) ? Math.min(dx, dy) : Math.sqrt((dx * dx + dy * dy) / 2);
}

/** The length L in Δt = cfl · L / λ. */
export function stableLength(scheme: SchemeName, spacing: Spacing): number {
  const { dx, dy } = spacing;
  // Where Δ is more than min(Δx, Δy), the usual step is unstable on stretched cells.
  return isGlobalFlux(scheme) ? Math.min(dx, dy) ** 2 / cornerLength(scheme, spacing) : 1 / (1 / dx + 1 / dy);
}
