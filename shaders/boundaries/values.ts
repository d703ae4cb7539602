// A side's values as WGSL functions of the place.

import type { Side } from '../../src/model/boundaries/kinds.js';
import type { ShaderContext } from '../prelude.js';
import { fieldLess, formulaFunction } from '../sources/formulas.js';

/** WGSL for whether the cell (i, row) lies behind a side. */
export const BEHIND: Readonly<Record<Side, string>> = {
  left: '(i < 0)',
  right: '(i >= NX)',
  bottom: '(row < 0)',
  top: '(row >= NY)',
};

export const hasValue = ({ problem }: ShaderContext, side: Side, name: string): boolean =>
  problem.userProgram?.sides[side]?.[name] !== undefined;

/** WGSL for a value less its origin. `place` is that for a column and a row. */
export const sideValue = (side: Side, name: string, place = 'i, row'): string =>
  `${side}_${name}(State(), ${place})`;

/** Defines what `sideValue` calls, for those of `names` that the side has. It needs `formulaSupport`. */
export function sideValueFunctions(
  context: ShaderContext,
  side: Side,
  names: readonly string[],
  moment?: number,
): string {
  const values = context.problem.userProgram?.sides[side] ?? {};
  const define = (name: string): string =>
    formulaFunction(context, { name: `${side}_${name}`, type: 'f32', moment }, [values[name]!.id], String);
  return names
    .filter((name) => values[name])
    .map(define)
    .join('');
}

/** WGSL for how far a side's value is above a field of the state `q`, whose `primitivesOf` are `w`. `given` is the value less its origin. */
export function gapTo(
  context: ShaderContext,
  side: Side,
  name: string,
  field: string,
  given: string,
): string {
  const { origin } = context.problem.userProgram!.sides[side]![name]!;
  return `(${given} - (${fieldLess(context, field, origin)}))`;
}

/** An equation's ghost rules in WGSL. */
export interface SideShader {
  readonly functions: (context: ShaderContext) => string;
  /** WGSL for a ghost, from that for the `State` that it starts from and for each value. The side's `EdgeCell` is in `start`. */
  readonly ghost: (
    context: ShaderContext,
    side: Side,
    cell: string,
    valueOf: (name: string) => string,
  ) => string;
}
