import { test } from 'vitest';
import { isInReport } from '../../bench/hardware-report.js';
import { KERNELS } from '../../src/gpu/state/layout.js';
import { BOUNDARY_KINDS } from '../../src/model/boundaries/kinds.js';
import { PRECISIONS } from '../../src/model/precision/precision.js';
import { SCHEMES } from '../../src/model/schemes.js';
import { verificationMatrix } from '../../src/simulation/cross-check/matrix.js';
import { expectToHold } from '../support/cross-check.js';
import { slowIf } from '../support/slow.js';

// A software adapter needs over half an hour to compile the whole matrix, so its entries take turns here.
// The CPU's tests run every problem of it, through the same WGSL.

const SCHEMES_WITH_TERMS = ['gf', 'gf2', 'gf4'];
/** These take longest to compile, and so run under one scheme in each form. */
const COSTLY = {
  tunnel: { single: 'gf2', extended: 'gf' },
  jet: { single: 'gf4', large: 'gf' },
  flood: { single: 'gf2', large: 'gf' },
  bodies: { single: 'gf4' },
  sticky: { single: 'gf2' },
  round: { large: 'gf2' },
  horn: { single: 'gf', large: 'gf4' },
};
const QUICK_TERMS = ['viscous', 'dyed', 'friction', 'river', 'speaker'];

/** Whether the `n`th problem runs with this kernel in the quick tests, in the slow ones, or not at all. */
function tierOf({ problem: { name, scheme }, kernel, precision, isLarge }, n) {
  const isSingle = precision === 'single';
  const isKernelsTurn = SCHEMES[scheme].family === 'face' || kernel === KERNELS[n % 2];
  const variant = name.split('/')[1];
  if (variant in COSTLY) {
    const form = isLarge ? 'large' : precision;
    if (!isKernelsTurn || scheme !== COSTLY[variant][form] || (isLarge && !isSingle)) return undefined;
    return variant === 'horn' && !isLarge ? 'quick' : 'slow';
  }
  if (isLarge) {
    if (isSingle && name.startsWith('euler/mixed') && kernel === 'fused')
      return ['gf4', 'gf-shock'].includes(scheme) ? 'slow' : 'quick';
    if (!isKernelsTurn) return undefined;
    const isTerm = ![...BOUNDARY_KINDS, 'mixed'].includes(variant);
    if (isTerm) return isSingle && scheme === SCHEMES_WITH_TERMS[n % 3] ? 'slow' : undefined;
    return isSingle || scheme === 'gf' ? 'slow' : undefined;
  }
  if (!isKernelsTurn)
    return isSingle && scheme === 'gf' && BOUNDARY_KINDS.includes(variant) ? 'slow' : undefined;
  if (BOUNDARY_KINDS.includes(variant)) {
    const sides = BOUNDARY_KINDS.length;
    const isCheap = isSingle && ['gf', 'fv1'].includes(scheme);
    if (!isCheap && n % sides !== Math.floor(n / sides) % sides) return undefined;
    return (isSingle ? scheme !== 'gf4' : scheme === 'gf' && !name.startsWith('euler')) ? 'quick' : 'slow';
  }
  if (isSingle) return scheme === 'gf' && QUICK_TERMS.includes(variant) ? 'quick' : 'slow';
  return scheme !== 'gf4' || variant === 'dyed' ? 'slow' : undefined;
}

/** The reference's replay costs as much as the compiling, so only the cheapest scheme gets a long check. */
const stepsFor = ({ problem }) => (problem.scheme === 'gf' ? 100 : 20);

for (const precision of PRECISIONS) {
  const entries = verificationMatrix({}, { precision });
  const problems = [...new Set(entries.map(({ problem }) => problem))];
  for (const entry of entries) {
    const { problem, kernel, isLarge } = entry;
    const tier = tierOf(entry, problems.indexOf(problem));
    // The test of the hardware report runs its entries in a browser.
    if (tier === 'quick' || (tier && !isInReport(entry)))
      test(`${problem.name}, ${problem.scheme}, ${kernel}, ${precision}`, slowIf(tier === 'slow'), () =>
        expectToHold(problem, isLarge ? [20] : [1, stepsFor(entry)], { kernel, precision, isLarge }),
      );
  }
}
