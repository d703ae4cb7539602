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
