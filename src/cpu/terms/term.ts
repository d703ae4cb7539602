import type { Sweep } from '../schemes/scheme.js';
import type { Stencil } from '../schemes/stencil.js';

/** An addition to the plain corner. For each row of corners its parts are called in this order. */
export type CornerTerm = (stencil: Stencil) => {
  /** The next row of cells is in `q.north`, and may be changed before anything is worked out from it. */
  admit?(): void;
  /** Row j of the cells has become the northern one. */
  load?(j: number, sweep: Sweep): void;
  addToResidual?(): void;
  /** With Φ complete: may change τ and what is upwinded, and add to the shares. */
  beforeDissipation?(): void;
  /** With X and Y found: may change them, Φ and the shares. */
  afterDissipation?(): void;
};
