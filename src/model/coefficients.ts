import { SCHEMES, type SchemeName } from './schemes.js';

/** The keys of a case's [physics]. */
export const COEFFICIENT_NAMES = [
  'viscosity',
  'conduction',
  'dye_diffusion',
  'manning',
  'dry_depth',
] as const;
export type CoefficientName = (typeof COEFFICIENT_NAMES)[number];

/** None is negative, and 0 leaves its term out. */
export type Coefficients = Readonly<Record<CoefficientName, number>>;

export const NO_COEFFICIENTS: Coefficients = {
  viscosity: 0,
  conduction: 0,
  dye_diffusion: 0,
  manning: 0,
  dry_depth: 0,
};

/** Where land can fall dry. With steps twice as long, most rough terrains get negative depths. */
export const DRYING_CFL = 0.45;

/** A stage that leaves a depth further below zero than this many `dry_depth` has failed. Less is set to zero. */
export const DEEPEST_OVERDRAFT = 1;

/** The first coefficient that is set, and that `scheme` has no term for. */
export function lackedBy(scheme: SchemeName, coefficients: Coefficients): CoefficientName | undefined {
  if (SCHEMES[scheme].family === 'corner') return undefined;
  return COEFFICIENT_NAMES.find((name) => name !== 'dye_diffusion' && coefficients[name] > 0);
}
