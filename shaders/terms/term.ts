import type { ShaderContext } from '../prelude.js';

/**
 * The places where a term may act, in their order. Each holds the name of a WGSL function of the term's, which gives what
 * it has made of its first argument. src/reference/terms/term.ts has the same places. `cells` stands for the corner's
 * `sw: Cell, se: Cell, nw: Cell, ne: Cell`, and schemes/global-flux.ts has the structs.
 */
export interface Hooks {
  /** `fn ()`, at the start of a sweep. */
  readonly begin?: string;
  /** `fn (cell: Cell, i: i32, row: i32) -> Cell` sets the members that follow from the cell's state. */
  readonly load?: string;
  /** The same for members that come from earlier passes. */
  readonly recall?: string;
  /** `fn (phi: State, cells) -> State`. In `extended`, `phi` is Φ/(Δy/2). */
  readonly addToResidual?: string;
  /** `fn (cells) -> vec4f`, in place of `residual`. */
  readonly ownResidual?: string;
  /** `fn (given: Upwinding, cells) -> Upwinding` */
  readonly beforeDissipation?: string;
  /** `fn (given: Upwinding, cells, i: i32, row: i32) -> Parts`, in place of `dissipation`. */
  readonly ownDissipation?: string;
  /** `fn (given: Parts, cells, i: i32, row: i32) -> Parts`. One that moves mass must change `halfEdges` too. */
  readonly afterDissipation?: string;
  /** `fn (given: Corner, cells, i: i32, row: i32) -> Corner`, once the contributions are summed. */
  readonly finish?: string;
}

/** An addition to the plain corner. */
export interface Term extends Hooks {
  /** Its functions and constants. */
  readonly code?: string;
  /** More members of `Cell`. */
  readonly members?: string;
  /** Whether it sets `cellTerms`. Without one that does, they are left out of the sums. */
  readonly hasCellTerms?: boolean;
}

export type CornerTerm = (context: ShaderContext) => Term;

/** WGSL that passes the variable `value` through each term's function for `hook`. */
export function passThrough(terms: readonly Term[], hook: keyof Hooks, value: string, rest: string): string {
  return terms
    .flatMap((term) => (term[hook] ? `${value} = ${term[hook]}(${value}, ${rest});` : []))
    .join('\n');
}

/** Its `code` defines `fn NAMESource(q: State, i: i32, row: i32) -> State`: s for the state q in the cell (i, row). */
export type Source = (context: ShaderContext) => Pick<Term, 'code' | 'begin'>;
