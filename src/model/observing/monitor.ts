// What a case's [monitor] asks for, in a form that the host can evaluate and a shader can be written from.

/** A part of an expression. */
export interface Term {
  /** Its value at the point that its integrand has moved to. */
  readonly evaluate: () => number;
  /** The variables and fields that it depends on. Without any it is a constant. */
  readonly uses: ReadonlySet<string>;
  /** Absent for a constant, a variable or a field. */
  readonly form?: Form;
}

/** `steps[n]` joins operand n + 1 to what comes before it. Where it has one operand or three, the one step takes them all. */
export interface Form {
  readonly steps: readonly string[];
  readonly operands: readonly Term[];
}

/** An expression of x, y, t and the fields. */
export interface Integrand {
  readonly term: Term;
  /** The fields that it reads, and where its terms look for their values. */
  readonly fields: readonly string[];
  readonly values: Float64Array;
  readonly moveTo: (x: number, y: number, b: number, t: number) => void;
}

export const REDUCTIONS = ['integral', 'maximum', 'minimum'] as const;

/** How each reduction joins its cells. An integral's sum is then multiplied by a cell's area. */
export const COMBINE = {
  integral: { start: 0, join: (a: number, b: number): number => a + b },
  maximum: { start: -Infinity, join: Math.max },
  minimum: { start: Infinity, join: Math.min },
};

export type Reduction =
  | { readonly kind: (typeof REDUCTIONS)[number]; readonly integrand: Integrand }
  | { readonly kind: 'at'; readonly integrand: Integrand; readonly point: readonly [number, number] };

export interface Monitor {
  readonly name: string;
  readonly reductions: readonly Reduction[];
  /** From the results of its reductions, and the values of the monitors above it. */
  readonly combine: (results: readonly number[], above: readonly number[], time: number) => number;
}
