import type { Sweep } from '../scheme.js';
import type { Stencil } from '../stencil.js';

/** An addition to the plain corner. For each row of corners its parts are called in this order. */
export type CornerTerm = (stencil: Stencil) => {
  /** Row j of the cells has become the northern one. */
  load?(j: number, sweep: Sweep): void;
  addToResidual?(): void;
  /** With Φ complete: may change τ and what is upwinded, and add to the shares. */
  beforeDissipation?(): void;
};
