import type { ShaderContext } from '../prelude.js';

/** An addition to the plain corner, as pieces of WGSL for schemes/residual.ts and schemes/global-flux.ts. */
export interface Pieces {
  /** Functions and constants. */
  readonly code?: string;
  /** Statements at the start of a sweep. */
  readonly begin?: string;
  /** More members of `Cell`, and the statements that set them in `cell`, which is cell `i` of `row`. */
  readonly members?: string;
  readonly load?: string;
  /** The same for members that come from earlier passes, and not from the cell's state. */
  readonly recall?: string;
  /** Statements that see the corner's cells `sw`, `se`, `nw` and `ne`, and add to `phi`: Φ, or in pairs Φ/(Δy/2). */
  readonly addToResidual?: string;
  /** Statements that declare `phi`, where an earlier pass has found it. */
  readonly ownResidual?: string;
  /** Statements that also see `phi` in f32 and the point `mean`. They may change `tau`, `upwinded` and `cell terms`. */
  readonly beforeDissipation?: string;
  /** Statements that declare `dissipationX` and `dissipationY`, in place of the plain ones. */
  readonly ownDissipation?: string;
  /** Statements that may change `phi`, `dissipationX`, `dissipationY` and `cell terms`. One that moves mass must change `halfEdges` too. */
  readonly afterDissipation?: string;
  /** Statements that may change the finished contributions `sums`, and `halfEdges`. */
  readonly onContributions?: string;
  readonly hasCellTerms?: boolean;
}

export type CornerTerm = (context: ShaderContext) => Pieces;

export function joined(terms: readonly Pieces[], piece: Exclude<keyof Pieces, 'hasCellTerms'>): string {
  return terms.flatMap((term) => term[piece] ?? []).join('\n');
}
