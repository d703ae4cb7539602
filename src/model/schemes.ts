import type { Spacing } from './grid.js';

export const INTEGRATORS = ['euler', 'rk2'] as const;
export type Integrator = (typeof INTEGRATORS)[number];

export const STAGES: Record<Integrator, number> = { euler: 1, rk2: 2 };

interface SchemeDefaults {
  readonly description: string;
  readonly integrator: Integrator;
  readonly cfl: Readonly<Record<Integrator, number>>;
}

/** The global flux schemes, which work on cell corners. */
interface CornerScheme extends SchemeDefaults {
  readonly family: 'corner';
  /** What it adds to the paper's corner. */
  readonly term?: 'shocks' | 'secondOrder';
}

/** The classical schemes, which work on cell faces. */
interface FaceScheme extends SchemeDefaults {
  readonly family: 'face';
  readonly reconstructs: boolean;
}

export type Scheme = CornerScheme | FaceScheme;
export type SchemeName = 'gf' | 'gf2' | 'gf-shock' | 'fv1' | 'fv2';

// In hypersonic diagonal flow the corner schemes are stable up to 0.75 (euler) and 0.96 (rk2).
const CORNER_CFL = { euler: 0.7, rk2: 0.9 };
const FACE_CFL = { euler: 0.9, rk2: 0.9 };

export const SCHEMES: Readonly<Record<SchemeName, Scheme>> = {
  gf: {
    description: 'global flux',
    family: 'corner',
    integrator: 'euler',
    cfl: CORNER_CFL,
  },
  gf2: {
    description: 'global flux, second order and safe at shocks',
    family: 'corner',
    term: 'secondOrder',
    integrator: 'rk2',
    cfl: CORNER_CFL,
  },
  'gf-shock': {
    description: 'global flux, safe at shocks',
    family: 'corner',
    term: 'shocks',
    integrator: 'rk2',
    cfl: CORNER_CFL,
  },
  fv1: {
    description: 'Rusanov, first order',
    family: 'face',
    reconstructs: false,
    integrator: 'euler',
    cfl: FACE_CFL,
  },
  fv2: {
    description: 'Rusanov, second order',
    family: 'face',
    reconstructs: true,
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

/** Whether its second stage also reads the state that the step started from. It then has no form but `rk2`. */
export function isSecondOrderInTime(name: SchemeName): boolean {
  const scheme = SCHEMES[name];
  return scheme.family === 'corner' && scheme.term === 'secondOrder';
}

/** How many cells beyond its own the update of a cell reads. */
export function reachOf(name: SchemeName): number {
  const scheme = SCHEMES[name];
  return scheme.family === 'face' && scheme.reconstructs ? 2 : 1;
}

/** Δ, the length in the SUPG time scale τ = Δ/λ. */
export function cornerLength(scheme: SchemeName, { dx, dy }: Spacing): number {
  return isSecondOrderInTime(scheme) ? Math.min(dx, dy) : Math.sqrt((dx * dx + dy * dy) / 2);
}

/** The length L in Δt = cfl · L / λ. */
export function stableLength(scheme: SchemeName, spacing: Spacing): number {
  const { dx, dy } = spacing;
  // Where Δ is more than min(Δx, Δy), the usual step is unstable on stretched cells.
  return SCHEMES[scheme].family === 'corner'
    ? Math.min(dx, dy) ** 2 / cornerLength(scheme, spacing)
    : 1 / (1 / dx + 1 / dy);
}
