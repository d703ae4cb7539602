// Values that all backends take and give.

import type { Precision } from './precision/precision.js';

/** The bed as padded rows with their ghosts filled. Row j of the grid is `bed[j + GHOSTS]`. */
export type BedRows = readonly Float64Array[];

/** Writes row `j` without its ghosts. A state's conserved fields are interleaved. */
export type RowSource = (j: number, out: Float64Array) => void;

/** Rows `first` up to `end`. */
export interface RowSpan {
  readonly first: number;
  readonly end: number;
}

/** The extremes of the initial dye and of what the sides let in, which the dye stays between. `setState` may widen them. */
export interface DyeRange {
  readonly low: number;
  readonly high: number;
}

/** What a run carries in each cell beside its state, and that never acts on the flow: `dye` (see dye.ts), or a statistic. */
export type LayerName = string;
export type Layers<T> = Partial<Record<LayerName, T>>;

/** The row is only lent. */
export type RowVisitor = (j: number, row: Float64Array) => void;

/** Is shown a state's rows from the lowest up, and then says what its user should know of them. */
export interface Watcher {
  readonly see: RowVisitor;
  notes(): string[];
}

/** Some rows, of a layer in place of the conserved fields. */
export interface StatePart extends Partial<RowSpan> {
  readonly layer?: LayerName;
}

/** What deviations count from. */
export interface Reference {
  /** The conserved state at rest that has the mean density and pressure, or depth. */
  readonly rest: readonly number[];
  /** The bed under that state. */
  readonly bed: number;
}

/** See stepping/retakes.ts. */
export interface Retakes {
  /** For the next step. */
  readonly stepFactor: number;
  readonly count: number;
}

export interface Clock {
  readonly time: number;
  readonly steps: number;
}

/** What a backend counts as it runs, beside its cells. A new run starts with only the clock. */
export interface Tallies {
  readonly clock: Clock;
  readonly retakes?: Retakes;
  /** See boundaries/crossings.ts. */
  readonly crossed?: Float64Array;
}

/** Where a backend starts. */
export interface StartingState extends Tallies {
  readonly bed: BedRows;
  readonly rows: RowSource;
  readonly layers: Layers<RowSource>;
  readonly dyeRange?: DyeRange;
  /** It is that of a run in `single` that was changed by hand. */
  readonly isDrawnInSingle?: boolean;
}

/** Sums over all cells with their weights, not yet multiplied by the unit volume. */
export interface Totals {
  readonly fields: readonly number[];
  /** Of ½·momentum·velocity, in x and in y. */
  readonly kinetic: readonly [number, number];
  /** Of s = ρ·dye, and of the part of it that lies outside the dye's range. */
  readonly dye?: { readonly amount: number; readonly hidden: number };
  /** See boundaries/crossings.ts. */
  readonly crossed: Float64Array;
}

/** A state in f32, as the GPU holds it, without ghosts. */
export interface Deviations {
  readonly precision: Precision;
  readonly deviations: Float32Array;
  readonly layers: Layers<Float32Array>;
  readonly reference: Reference;
}

/** A state in f64. */
export interface WholeFields {
  readonly fields: Record<string, Float64Array>;
  readonly layers: Layers<Float64Array>;
  /** What the CPU backend holds in place of the depth, over a bed that stays wet. */
  readonly surface?: Float64Array;
}

/** Beside its state, all that the CPU backend needs to go on bit for bit. */
export interface CpuMemo {
  /** The largest wave speed, as the last step rounded it. */
  readonly maxSpeed: number;
  /** The share of its scale under which a value is flushed to zero. */
  readonly faintest: { readonly state: number; readonly dye: number };
}

/** A backend's exact state. The CPU backend once kept no memo. */
export type ExactState =
  | { readonly kind: 'gpu'; readonly device: DeviceState }
  | { readonly kind: 'cpu'; readonly device: Deviations; readonly memo: CpuMemo }
  | ({ readonly kind: 'cpu' | 'reference'; readonly memo?: CpuMemo } & WholeFields);

/** All that the GPU needs to go on bit for bit. */
export interface DeviceState extends Deviations {
  /** The unit of the device's integer clock. */
  readonly tick: number;
  /** The largest wave speed, as the last step rounded it. */
  readonly maxSpeed: number;
}

/** The state at one time. Every array has one value per cell, row 0 at the lowest y. A solid cell's fields are NaN. */
export interface Snapshot {
  readonly time: number;
  readonly steps: number;
  /** Cell centres. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** The conserved fields by name, then `dye`, `h_max` and the case's statistics, where the run has them. */
  readonly fields: Record<string, Float64Array>;
  readonly bed?: Float64Array;
  /** With a solid or axisymmetry: what each cell counts for in an integral. */
  readonly cellVolume?: Float64Array;
  /** The conserved fields just before the perturbation, once it has been added. */
  readonly unperturbed?: Record<string, Float64Array>;
}
