// A statistic's expression in `extended`, with the monitors' arithmetic.

import { statisticMapIndex } from '../../src/model/maps.js';
import type { Statistic } from '../../src/model/statistics/statistic.js';
import { writeStatements } from '../expressions/writer.js';
import { STEPS, VALUE_ARITHMETIC } from '../monitors/arithmetic.js';
import { fieldsInPairs, fieldValue } from '../monitors/fields.js';
import type { ShaderContext } from '../prelude.js';
import { pairConstant, SIGNAL_ARITHMETIC, SIGNAL_STEPS } from '../sources/signals.js';
import { wgsl } from '../wgsl.js';
import { timingCount } from './rules.js';
import type { Sampling } from './samples.js';

const PAIR_SAMPLES = wgsl`
alias Sample = Pair;
const SAMPLE_FLOATS = 2;

fn rounding(a: f32) -> f32 { return opaque(a); }
fn sampleOf(a: f32) -> Sample { return Pair(a, 0); }
fn plainOf(a: Sample) -> f32 { return round1(a); }
fn gap(a: Sample, b: Sample) -> f32 { return opaque(round1(subtract(a, b))); }
fn raised(a: Sample, gain: f32) -> Sample { return normalise(add(a, Pair(opaque(gain), 0))); }
fn higher(a: Sample, b: Sample) -> Sample { return either(a, b, gap(b, a) > 0); }
fn lower(a: Sample, b: Sample) -> Sample { return either(a, b, gap(b, a) < 0); }
fn either(a: Sample, b: Sample, takesSecond: bool) -> Sample {
  return Pair(select(a.high, b.high, takesSecond), select(a.low, b.low, takesSecond));
}
fn isLostSample(a: Sample) -> bool { return (bitcast<i32>(a.high) & 0x7fffffff) > 0x7f800000; }
fn heldSample(place: i32, i: i32, row: i32) -> Sample { return Pair(heldAt(place, i, row), heldAt(place + 1, i, row)); }

fn holdSample(place: i32, i: i32, row: i32, a: Sample, lost: bool) {
  hold(place, i, row, bitcast<f32>(select(bitcast<u32>(a.high), 0x7fc00000 | band.zero, lost)));
  hold(place + 1, i, row, select(a.low, 0, lost));
}`;

function sampleInPairs(context: ShaderContext, statistic: Statistic): string {
  const { problem } = context;
  const { nodes, roots, signals } = problem.statisticProgram!;
  const { statements, values } = writeStatements(nodes, [roots.get(statistic.name)!], {
    digits: 'double',
    ownSteps: ['tanh'],
    leaf({ op, name, value }, id) {
      if (op === 'constant') return pairConstant(value);
      if (op === 'signal') return `known(signals[${timingCount(problem) + signals.indexOf(id)}])`;
      if (op === 'field') return `sum(${fieldValue(context, name!)!}, ${pairConstant(-value)})`;
      if (op !== 'map') return undefined;
      const map = statisticMapIndex(problem, id);
      return `known(Pair(mapAt(${map}, i, row), mapAt(${map + 1}, i, row)))`;
    },
    // Only a signal may be infinite on the way.
    step: (op, [a, b, c]) => (['/', 'exp'].includes(op) ? STEPS : SIGNAL_STEPS)[op]!(a, b, c),
  });
  const [value] = values;
  return wgsl`
  let j = row - band.firstRow;
  ${statements}
  let isUndefined = ${value}.isLost;
  let sampled = ${value}.pair;`;
}

export function samplingInPairs(context: ShaderContext): Sampling {
  return {
    support: [VALUE_ARITHMETIC, SIGNAL_ARITHMETIC, fieldsInPairs(context), PAIR_SAMPLES].join('\n'),
    sample: (statistic) => sampleInPairs(context, statistic),
  };
}
