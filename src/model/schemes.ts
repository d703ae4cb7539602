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
  readonly shockCapturing: boolean;
}

/** The classical schemes, which work on cell faces. */
interface FaceScheme extends SchemeDefaults {
  readonly family: 'face';
  readonly reconstructs: boolean;
}

export type Scheme = CornerScheme | FaceScheme;
export type SchemeName = 'gf' | 'gf-shock' | 'fv1' | 'fv2';

// In hypersonic diagonal flow the corner schemes are stable up to 0.75 (euler) and 0.96 (rk2).
const CORNER_CFL = { euler: 0.7, rk2: 0.9 };
const FACE_CFL = { euler: 0.9, rk2: 0.9 };

export const SCHEMES: Readonly<Record<SchemeName, Scheme>> = {
  gf: {
    description: 'global flux',
    family: 'corner',
    shockCapturing: false,
    integrator: 'euler',
    cfl: CORNER_CFL,
  },
  'gf-shock': {
    description: 'global flux, safe at shocks',
    family: 'corner',
    shockCapturing: true,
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
export const SAFE_SCHEME: SchemeName = 'gf-shock';

/** `gf-shock` starts to blend at this relative jump across a corner, and is all Lax–Friedrichs at `full`. */
export const SHOCK_SENSOR = { onset: 0.05, full: 0.5 } as const;

/** How many cells beyond its own the update of a cell reads. */
export function reachOf(name: SchemeName): number {
  const scheme = SCHEMES[name];
  return scheme.family === 'face' && scheme.reconstructs ? 2 : 1;
}

/** Δ, the length in the SUPG time scale τ = Δ/λ. */
export function cornerLength({ dx, dy }: Spacing): number {
  return Math.sqrt((dx * dx + dy * dy) / 2);
}

/** The length L in Δt = cfl · L / λ. */
export function stableLength(scheme: SchemeName, spacing: Spacing): number {
  const { dx, dy } = spacing;
  // The usual min(Δx, Δy) is unstable for the corner schemes on stretched cells.
  return SCHEMES[scheme].family === 'corner'
    ? Math.min(dx, dy) ** 2 / cornerLength(spacing)
    : 1 / (1 / dx + 1 / dy);
}
