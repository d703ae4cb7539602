// The physics that a case writes as expressions: its [source], and the forces and the cooling under [physics].

import type { Side } from '../boundaries/kinds.js';
import type { GraphNode, Id } from '../expressions/graph.js';
import type { CellFormula } from '../expressions/term.js';
import type { InputLocation } from '../messages/errors.js';
import { quote } from '../messages/wording.js';

/** The keys of [physics] that may vary with the place and the time. */
export const FORCE_NAMES = ['accel_x', 'accel_y', 'coriolis', 'cooling'] as const;
export type ForceName = (typeof FORCE_NAMES)[number];

/** A signal is found for these shares of a step, at which the integrators have their stages. */
export const MOMENTS = { start: 0, end: 1, middle: 1 / 2 } as const;
export const MOST_SIGNALS = 128;

export interface Written {
  readonly text: string;
  readonly location: InputLocation;
}

export type UserFormula = CellFormula & Written;

/** As the case wrote them. The reference backend evaluates these. */
export interface UserFormulas extends Partial<Record<ForceName, UserFormula>> {
  /** By conserved field. */
  readonly source: readonly (UserFormula | undefined)[];
}

export type BySideAndName<T> = Readonly<Partial<Record<Side, Readonly<Partial<Record<string, T>>>>>>;

/** A side's value is its node plus `origin`, so that f32 keeps the digits of a small change of a large pressure. */
export interface SideValue {
  readonly id: Id;
  readonly origin: number;
}

/** The same, lowered for the fast backends. It is plain data. */
export interface UserProgram {
  readonly nodes: readonly GraphNode[];
  readonly maps: readonly Id[];
  readonly signals: readonly Id[];
  /** Each formula by itself. */
  readonly written: readonly (Written & {
    readonly id: Id;
    readonly canFail: boolean;
    readonly actsAfterStep: boolean;
  })[];
  /** By conserved field, with the forces but without a gas's work against them. */
  readonly source: readonly (Id | undefined)[];
  /** Of a gas, along x and y. */
  readonly acceleration: readonly (Id | undefined)[];
  readonly cooling?: Id;
  /** The formula of each lateral flow, if it has one. */
  readonly laterals: readonly (Id | undefined)[];
  /** Their maps vary only along their side. */
  readonly sides: BySideAndName<SideValue>;
  /** 1/Δt, for the longest step that they allow. */
  readonly rate?: Id;
  /** What a stage divides [source] by. `source` has it already. */
  readonly divisor?: Id;
}

/** "source.rhou = "-k * u"" */
export function describeWritten({ text, location }: Written): string {
  return `${location.key} = ${quote(text)}`;
}

/** Those that may fail are tried on each stage's result. A failure then stops the run while the state can still explain it. */
export function checkedAfterStage(program: UserProgram | undefined, endsStep: boolean): Id[] {
  const risky = program?.written.filter(
    ({ canFail, actsAfterStep }) => canFail && (endsStep || !actsAfterStep),
  );
  return risky?.map(({ id }) => id) ?? [];
}

/** Where land can fall dry, a sink takes at most this share of a cell's water in a stage. The rest is left to the fluxes. */
export const MOST_DRAINED = 1 / 2;
