// A user's expression, in a form that the host can evaluate and a shader can be written from.

/** A part of an expression. */
export interface Term {
  /** Its value at the point that its formula has moved to. */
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

/** An expression of x, y, t and the fields of a cell. */
export interface CellFormula {
  readonly term: Term;
  /** The fields that it reads, and where its terms look for their values. */
  readonly fields: readonly string[];
  readonly values: Float64Array;
  readonly moveTo: (x: number, y: number, b: number, t: number) => void;
}

/** Gives a formula's value at a point, whose fields are at the place `cell` of `inputs`. That has an array for each field that it reads. */
export function evaluatorOf(
  { term: { evaluate }, values, moveTo }: CellFormula,
  inputs: readonly ArrayLike<number>[],
): (cell: number, x: number, y: number, b: number, t: number) => number {
  return (cell, x, y, b, t) => {
    for (let k = 0; k < inputs.length; k++) values[k] = inputs[k][cell];
    moveTo(x, y, b, t);
    return evaluate();
  };
}
