// How a shader holds the dye: s = ρ·dye, and the ρ that carries it. Only these two need pairs in `extended`.

import { dries } from '../../src/model/problem.js';
import { addsMass } from '../../src/model/sources/index.js';
import type { ShaderContext } from '../prelude.js';
import { float, wgsl } from '../wgsl.js';

/**
 * Whether the amount follows the mass, where the state's is not what the sweeps have made it. A source adds mass of the
 * cell's own dye, and in thin water the f32 rounding of the amount and of the depth would drift apart.
 */
export function settlesAmount({ problem, precision }: ShaderContext): boolean {
  return addsMass(problem) || (dries(problem) && precision === 'single');
}

/** Defines `Carried`, the dye's range, and `shownDye`. */
export function carriedDye(context: ShaderContext): string {
  const { precision, dyeRange } = context;
  return wgsl`
const DYE_LOW = ${float(dyeRange!.low)};
const DYE_HIGH = ${float(dyeRange!.high)};

#if ${precision === 'extended'}
alias Amount = Pair;
fn plain(a: Amount) -> f32 { return round1(a); }
fn changed(a: Amount, change: f32) -> Amount { return normalise(add(a, Pair(opaque(change), 0))); }
#else
alias Amount = f32;
fn plain(a: Amount) -> f32 { return a; }
fn changed(a: Amount, change: f32) -> Amount { return a + change; }
#endif

struct Carried { amount: Amount, mass: Amount }

// clamp() without its handling of NaN.
fn within(x: f32, low: f32, high: f32) -> f32 { return select(select(x, low, x < low), high, x > high); }

fn dyeFrom(amount: f32, mass: f32) -> f32 { return within(select(0, amount / mass, mass > 0), DYE_LOW, DYE_HIGH); }

#if ${settlesAmount(context)}
// The amount for the state's mass.
fn amountFor(amount: Amount, swept: Amount, mass: Amount) -> Amount {
  let gain = ${precision === 'extended' ? 'round1(subtract(mass, swept))' : 'mass - swept'};
  let follows = ${addsMass(context.problem)} | (abs(gain) < 1e-5 * plain(mass));
  return changed(amount, select(0, dyeFrom(plain(amount), plain(swept)) * gain, follows));
}
#endif

fn shownDye(cell: Carried) -> f32 { return dyeFrom(plain(cell.amount), plain(cell.mass)); }`;
}
