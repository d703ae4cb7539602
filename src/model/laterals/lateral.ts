// Lateral flows: inlets, rain and infiltration. Each gives the depth its exact volume over a step.
//
// An inlet is a source in Φ, since water that is added to a few cells alone would pile up in the checkerboard mode. Rain and
// infiltration act after the step, and so leave a lake at rest.

import type { Drive } from '../drive.js';
import { MOST_DRAINED, type UserFormula } from '../sources/user.js';
import type { RowSpan } from '../state.js';

/** The keys of [physics] that are lateral flows. */
export const LATERAL_KEYS = ['rain', 'infiltration'] as const;

/** The functions of the time that they may follow, together. */
export const MOST_LATERAL_LINES = 128;

export interface Box {
  readonly columns: RowSpan;
  readonly rows: RowSpan;
}

/** It adds `rate` × `formula` × its share of a cell to the depth, in each unit of time. Infiltration takes that away. */
export interface Lateral extends Box {
  readonly kind: (typeof LATERAL_KEYS)[number] | 'inlet';
  readonly name: string;
  readonly rate: Drive;
  /** For a rate that varies with the place. */
  readonly formula?: UserFormula;
  /** The parts of that formula that depend on the time alone, which a step must follow. */
  readonly signals?: readonly Drive[];
  /** Of an inlet: the depth that a unit of volume gives each cell of its box, row by row. */
  readonly shares?: Float64Array;
  /** The largest of those, or else 1. */
  readonly peak: number;
  /** Which of the inlets' pairs of maps holds them. Inlets whose boxes do not meet have the same. */
  readonly map?: number;
  /** That of its water. Without one it is 0. */
  readonly dye?: Drive;
}

interface Fed {
  readonly laterals?: readonly Lateral[];
}

/** Inlets come first. */
export const lateralsOf = ({ laterals = [] }: Fed): readonly Lateral[] => laterals;

export const hasLaterals = (problem: Fed): boolean => lateralsOf(problem).length > 0;

export const inletsIn = (problem: Fed): Lateral[] =>
  lateralsOf(problem).filter(({ kind }) => kind === 'inlet');

/** The places among `lateralsOf` of those that act after the step. */
export function placesAfterStep(problem: Fed): number[] {
  return [...lateralsOf(problem).keys()].slice(inletsIn(problem).length);
}

export const signOf = ({ kind }: Lateral): number => (kind === 'infiltration' ? -1 : 1);

/** Its key among the series of a case's options. */
export function seriesKey({ kind, name }: Pick<Lateral, 'kind' | 'name'>): string {
  return kind === 'inlet' ? `inlet.${name}` : kind;
}

/** Each pair has a cell's share, and the place of its inlet. */
export function inletMapPairs(problem: Fed): number {
  return Math.max(0, ...inletsIn(problem).map(({ map }) => map! + 1));
}

/** Of all inlets together. */
export function inletRows(problem: Fed): RowSpan {
  const spans = inletsIn(problem).map(({ rows }) => rows);
  return {
    first: Math.min(...spans.map(({ first }) => first)),
    end: Math.max(...spans.map(({ end }) => end)),
  };
}

/** The most of a cell's water that an inlet drains in a stage. */
export const mostDrained = (problem: Fed): number => MOST_DRAINED / inletMapPairs(problem);

export function shareAt({ shares, columns, rows }: Lateral, i: number, j: number): number {
  if (i < columns.first || i >= columns.end || j < rows.first || j >= rows.end) return 0;
  return shares![(j - rows.first) * (columns.end - columns.first) + i - columns.first];
}

/** A function of the time whose mean over each step a backend finds. */
export interface LateralLine {
  readonly lateral: Lateral;
  readonly role: 'rate' | 'dye' | 'signal';
  readonly drive: Drive;
}

export function lateralLines(problem: Fed): LateralLine[] {
  return lateralsOf(problem).flatMap((lateral): LateralLine[] => [
    { lateral, role: 'rate', drive: lateral.rate },
    ...(lateral.dye ? [{ lateral, role: 'dye', drive: lateral.dye } as const] : []),
    ...(lateral.signals ?? []).map((drive) => ({ lateral, role: 'signal', drive }) as const),
  ]);
}

/** The place of one among `lateralLines`, or −1. */
export function lineOf(problem: Fed, lateral: Lateral, role: 'rate' | 'dye'): number {
  return lateralLines(problem).findIndex((line) => line.lateral === lateral && line.role === role);
}

/** The depth that a line's cells gain at most for each unit of its value, where the line alone says so. */
export function feedingPeak({ lateral, role }: LateralLine): number {
  return role === 'rate' && !lateral.formula && signOf(lateral) > 0 ? lateral.peak : 0;
}
