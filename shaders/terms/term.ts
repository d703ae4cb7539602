import type { ShaderContext } from '../prelude.js';

/** An addition to the plain corner, as pieces of WGSL for schemes/global-flux.ts. */
export type CornerTerm = (context: ShaderContext) => {
  /** Functions and constants. */
  readonly code?: string;
  /** Statements at the start of a sweep. */
  readonly begin?: string;
  /** More members of `Cell`, and the statements that set them in `cell`, which is cell `i` of `row`. */
  readonly members?: string;
  readonly load?: string;
  /** Statements that see the corner's cells `sw`, `se`, `nw` and `ne`, and add to `phi`: Φ, or in pairs Φ/(Δy/2). */
  readonly addToResidual?: string;
  /** Statements that also see `phi` in f32 and the point `mean`. They may change `tau`, `upwinded` and `shares`. */
  readonly beforeDissipation?: string;
  /** Statements that may change `phi`, `dissipationX`, `dissipationY` and `shares`. One that moves mass must change `halfEdges` too. */
  readonly afterDissipation?: string;
  readonly hasShares?: boolean;
};
