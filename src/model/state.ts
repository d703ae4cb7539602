// Values that both backends take and give.

import type { Precision } from './precision.js';
import type { Reference } from './reference.js';
import type { BedRows, RowSource } from './sampling.js';

export interface Clock {
  readonly time: number;
  readonly steps: number;
}

/** Where a backend starts. */
export interface StartingState {
  readonly bed: BedRows;
  readonly rows: RowSource;
  readonly clock: Clock;
}

/** Sums over all cells, not yet multiplied by the cell area. */
export interface Totals {
  readonly fields: readonly number[];
  /** Of ½·momentum·velocity, in x and in y. */
  readonly kinetic: readonly [number, number];
}

/** All that the GPU needs to go on bit for bit. */
export interface DeviceState {
  readonly precision: Precision;
  /** The cells as the device holds them, without ghosts. */
  readonly deviations: Float32Array;
  readonly reference: Reference;
  /** The unit of the device's integer clock. */
  readonly tick: number;
  /** The largest wave speed, as the last step rounded it. */
  readonly maxSpeed: number;
}

/** The state at one time. Every array has one value per cell, row 0 at the lowest y. */
export interface Snapshot {
  readonly time: number;
  readonly steps: number;
  /** Cell centres. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** The conserved fields by name. */
  readonly fields: Record<string, Float64Array>;
  readonly bed?: Float64Array;
  /** The conserved fields just before the perturbation, once it has been added. */
  readonly unperturbed?: Record<string, Float64Array>;
}
