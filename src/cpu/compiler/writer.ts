// What `emit` asks of a language.

import type { VectorOp } from './wasm.js';

export type Shift = 'shiftLeft' | 'shiftRight';
/** They mean what WebAssembly's instructions do. */
export type LaneOp = Exclude<VectorOp, Shift | 'splat' | 'extract'>;

/** Where the loop's present cells lie: so many rows, planes and columns from an address. */
export interface Place {
  /** An address that the function is given, or a slot of a ring. */
  readonly base: 'input' | 'output' | number;
  /** Where planes swap: which of the two runs the plane counts from, while they are not swapped. */
  readonly copy?: number;
  readonly plane: number;
  readonly dx?: number;
  readonly dy?: number;
}

/** Writes one `RowFunction`. A `Vector` is an expression, with neighbouring cells in its lanes. */
export interface Writer<Vector> {
  readonly lanes: number;
  /** Names an address in the scratch: its row `first + rows·((turn + ahead) mod count)`. */
  slot(ring: { first: number; rows: number; count: number }, ahead: number): number;
  /** Runs `body` along the row from the column `first`, in this turn and later ones. `column()` is `lead` ahead of it. */
  loop(range: { fromTurn: number; first: number; lead: number }, body: () => void): void;

  /** It lives until its loop ends. */
  variable(): number;
  set(variable: number, value: Vector): void;
  get(variable: number): Vector;

  constant(value: number): Vector;
  /** Each lane has the bits of this whole number. */
  bits(value: bigint): Vector;
  parameter(place: number): Vector;
  row(dy: number): Vector;
  column(): Vector;
  apply(op: LaneOp, ...args: Vector[]): Vector;
  shift(op: Shift, value: Vector, count: number): Vector;

  load(place: Place): Vector;
  store(place: Place, value: Vector): void;
  report(value: Vector): void;
}
