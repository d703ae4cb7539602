// A statistic's expression in plain floats, for the GPU in `single` and for the CPU. pairs.ts has it for `extended`.

import { statisticMapIndex } from '../../src/model/maps.js';
import { positiveFields, readsField } from '../../src/model/problem.js';
import { deviationOf } from '../../src/model/statistics/origins.js';
import { GREATEST_DEPTH, type Statistic } from '../../src/model/statistics/statistic.js';
import { floatConstant, floatFunctions, floatStep } from '../expressions/floats.js';
import { writeStatements, type Arithmetic } from '../expressions/writer.js';
import type { ShaderContext } from '../prelude.js';
import { digitsOf, fieldLess } from '../sources/formulas.js';
import { vorticityFunction } from '../vorticity.js';
import { isSolid } from '../weights/cells.js';
import { float, wgsl } from '../wgsl.js';
import { timingCount } from './rules.js';

/** The functions that all statistics of a shader share, and the statements with which each finds `sampled` and `isUndefined`. */
export interface Sampling {
  readonly support: string;
  readonly sample: (statistic: Statistic) => string;
}

// `rounding` keeps a compiler from regrouping the sums, which would cancel the remainder to zero.
const FLOAT_SAMPLES = wgsl`
alias Sample = f32;
const SAMPLE_FLOATS = 1;

fn sampleOf(a: f32) -> Sample { return a; }
fn plainOf(a: Sample) -> f32 { return a; }
fn gap(a: Sample, b: Sample) -> f32 { return rounding(a - b); }
fn raised(a: Sample, gain: f32) -> Sample { return rounding(a + gain); }
fn higher(a: Sample, b: Sample) -> Sample { return max(a, b); }
fn lower(a: Sample, b: Sample) -> Sample { return min(a, b); }
fn either(a: Sample, b: Sample, takesSecond: bool) -> Sample { return select(a, b, takesSecond); }
fn isLostSample(a: Sample) -> bool { return isLost(a); }
fn heldSample(place: i32, i: i32, row: i32) -> Sample { return heldAt(place, i, row); }
fn holdSample(place: i32, i: i32, row: i32, a: Sample, lost: bool) { hold(place, i, row, lostIf(lost, select(a, 0, lost))); }`;

function sampleInFloats(context: ShaderContext, statistic: Statistic): string {
  const { problem, reference, precision } = context;
  // Lane 0 rises and falls with the depth.
  if (statistic === GREATEST_DEPTH)
    return `let sampled = ${precision === 'double' ? 'conserved' : 'rounded'}(q).x;`;
  const program = problem.statisticProgram!;
  const { nodes, root } =
    precision === 'single'
      ? deviationOf(problem, reference, statistic)
      : { ...program, root: program.roots.get(statistic.name)! };
  const digits = digitsOf(context);
  const leaf: Arithmetic['leaf'] = ({ op, name, value }, id) => {
    if (op === 'constant') return floatConstant(value, digits);
    if (op === 'map') return `mapAt(${statisticMapIndex(problem, id)}, i, row)`;
    if (op === 'signal') return `statisticSignal(${timingCount(problem) + program.signals.indexOf(id)})`;
    if (op !== 'field') return undefined;
    if (name === 'dye') return `shownDye(carriedAt(i, row)) + ${float(-value)}`;
    return name === 'vorticity' ? `vorticityAt(i, row) + ${float(-value)}` : fieldLess(context, name!, value);
  };
  const arithmetic = { digits, leaf, step: floatStep };
  const { statements, values } = writeStatements(nodes, [root], arithmetic, positiveFields(problem));
  const [value] = values;
  return wgsl`
  let w = primitivesOf(q);
  ${statements}
  let isUndefined = isLost(${value}) | (abs(${value}) == infinite());
  let sampled = ${value};`;
}

/** It needs `readState`, `mapAt` where there are maps, and `shownDye` and `carriedAt` for the dye. */
export function samplingInFloats(context: ShaderContext, statistics: readonly Statistic[]): Sampling {
  const { problem } = context;
  const support = wgsl`
${floatFunctions(digitsOf(context))}
${FLOAT_SAMPLES}
#if ${readsField(problem, statistics, 'vorticity')}
fn velocityAt(i: i32, row: i32) -> vec2f {
  let w = primitivesOf(readState(i, row));
  return vec2f(alongX(w), alongY(w));
}
${vorticityFunction(problem, `!${isSolid(context)}`)}
#endif`;
  return { support, sample: (statistic) => sampleInFloats(context, statistic) };
}
