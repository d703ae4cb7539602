// A kind of boundary as an equation supplies it: its values, and the rule for its ghosts.

import type { Coefficients } from '../coefficients.js';
import type { BoundaryKind } from './kinds.js';

/** In every state here the vector is turned, so that its first component points out through the side. */
export interface AtGhost {
  /** The conserved state of the cell that the ghost starts from, and that of the side's own cell at t = 0. */
  readonly cell: readonly number[];
  readonly start: readonly number[];
  readonly bed: number;
  readonly manning: number;
  /** Those that the case gives. */
  readonly values: Readonly<Partial<Record<string, number>>>;
  readonly constants: Readonly<Record<string, number>>;
  readonly coefficients: Coefficients;
}

/** For a kind whose one value is any function of the time, or a series. knots.ts follows it. */
export interface DriveRule {
  /** A ghost gains at most (`weight`·|change|)^`power`·`factor` in wave speed when the value changes. */
  readonly surge: { readonly weight: string; readonly factor: number; readonly power: number };
  /** It is a height, which f32 counts from the reference's surface. */
  readonly isLevel?: boolean;
  /** The mass flux through the side is given, and not left to the scheme. */
  readonly isImposed?: boolean;
}

export interface BoundaryRecord {
  /** The keys that it takes beside `kind`. */
  readonly values: readonly string[];
  /** It must be given one of each of these groups. */
  readonly needs?: readonly (readonly string[])[];
  /** Those of its values that must be above zero. */
  readonly positive?: readonly string[];
  /** In f64. The shader of its equation has the same rule. Without one, a ghost is as its kind shows it. */
  readonly ghost?: (at: AtGhost) => readonly number[];
  readonly drive?: DriveRule;
}

export type BoundaryRecords = Readonly<Partial<Record<BoundaryKind, BoundaryRecord>>>;
