// The GPU's kernels for the statistics. Each statistic has a buffer and a kernel of its own, however many there are.

import { floatsPerLayerCell } from '../../src/model/precision/deviations.js';
import { readsField, type Problem } from '../../src/model/problem.js';
import { GREATEST_DEPTH, TIMING_PARTS, type Statistic } from '../../src/model/statistics/statistic.js';
import { BAND, bindingsOf, layerArray, layerIndex } from '../bindings.js';
import { carriedDye } from '../dye/carried.js';
import type { Kernel, Pass } from '../kernel.js';
import { pair } from '../precision/double-single.js';
import { prelude, type GpuContext } from '../prelude.js';
import { inStrips, strips, type Tuning } from '../schemes/strips.js';
import { mapReader } from '../sources/formulas.js';
import { pairConstant, SIGNAL_PRELUDE, signalStatements } from '../sources/signals.js';
import { CLOCK, CLOCK_STRUCT, HAS_STEPPED } from '../time-step.js';
import { unroll, wgsl } from '../wgsl.js';
import { samplingInPairs } from './pairs.js';
import { gatherRule, signalCount, TIMING_STRUCT, timingCount } from './rules.js';
import { samplingInFloats } from './samples.js';

const CARRIED_READER = wgsl`
fn carriedAt(i: i32, row: i32) -> Carried { return dye[layerIndex(i, row - band.firstRow)]; }`;

export function statisticKernel(context: GpuContext & { tuning: Tuning }, statistic: Statistic): Pass {
  const { problem, precision } = context;
  const isUsers = statistic !== GREATEST_DEPTH;
  // A user's expression may be too long to repeat for several columns.
  const tuning = { ...context.tuning, stripWidth: isUsers ? 1 : 4 };
  const inPairs = isUsers && precision === 'extended';
  const hasDye = readsField(problem, [statistic], 'dye');
  const own = { ...context, dyeRange: hasDye ? context.dyeRange : undefined };
  const { support, sample } = inPairs ? samplingInPairs(own) : samplingInFloats(own, [statistic]);
  const code = wgsl`
${prelude(context)}
${CLOCK_STRUCT}
${TIMING_STRUCT}
${layerIndex(context)}
${strips(tuning)}

fn readState(i: i32, row: i32) -> State { return state[cellIndex(i, row - band.firstRow)]; }
fn heldAt(place: i32, i: i32, row: i32) -> f32 { return bitcast<f32>(layer[layerIndex(i, row - band.firstRow)][place]); }

// An extreme or an arrival seldom changes.
fn hold(place: i32, i: i32, row: i32, value: f32) {
  let at = layerIndex(i, row - band.firstRow);
  if (layer[at][place] != bitcast<u32>(value)) { layer[at][place] = bitcast<u32>(value); }
}
#if ${isUsers}
${mapReader(context)}
fn statisticSignal(place: i32) -> f32 { return signals[place].${inPairs ? 'high' : 'x'}; }
#endif
${hasDye && !inPairs ? carriedDye(context) + CARRIED_READER : ''}
${support}

fn gather(i: i32, row: i32) {
  let q = readState(i, row);
  ${sample(statistic)}
  ${gatherRule(problem, statistic, 0)}
}

fn run(invocation: i32) {
  let strip = stripOf(invocation, band.rows);
  if (!${HAS_STEPPED}) { return; }
  for (var j = strip.first; j < strip.end; j++) {
    ${unroll(tuning.stripWidth, (column) => `gather(strip.i + ${column}, band.firstRow + j);`)}
  }
}`;
  const floats = floatsPerLayerCell(problem, statistic.name, precision);
  const bindings: Kernel['bindings'] = {
    ...bindingsOf(context, ['state', isUsers && 'maps', hasDye && 'dye'], ['clock']),
    layer: { access: 'read_write', type: layerArray(context, `array<u32, ${floats}>`) },
    ...(isUsers && {
      signals: { access: 'read', type: `array<${inPairs ? 'Pair' : 'vec2f'}, ${signalCount(problem)}>` },
    }),
  };
  return inStrips(problem, tuning, { label: isUsers ? 'statistic' : 'greatest depth', bindings, code });
}

/** One invocation finds the timings and the signals of the step that has just been taken, from the exact clock. */
export function timingKernel(problem: Problem, tick: number): Kernel {
  const { statistics = [] } = problem;
  const { statements, values } = signalStatements(problem.statisticProgram!);
  const code = wgsl`
${SIGNAL_PRELUDE}
${TIMING_STRUCT}

fn keep(place: i32, a: Value) {
  signals[place] = vec2u(bitcast<u32>(a.pair.high) | select(0u, 0x7fc00000, a.isLost), bitcast<u32>(a.pair.low));
}

// The step's two ends count from the start.
fn keepTiming(place: i32, before: Value, after: Value) {
  let waited = -round1(before.pair);
  let elapsed = max(round1(after.pair), 0);
  let span = select(excess(after, before), elapsed, waited >= 0);
  let early = select(select(waited / (waited + elapsed), 1, elapsed == 0), 0, waited <= 0);
  let timing = Timing(early, span, elapsed, select(span / elapsed, 1, waited >= 0));
  ${unroll(TIMING_PARTS.length, (k) => `keep(place + ${k}, whole(timing.${TIMING_PARTS[k]}));`)}
}

fn run(invocation: i32) {
  let lastTime = product(timeOf(clock.lastTime), known(${pair(tick)}));
  let time = product(timeOf(clock.time), known(${pair(tick)}));
  ${statistics
    .map(({ start }, n) => {
      const since = (end: string): string => `sum(${end}, ${pairConstant(-start)})`;
      return `keepTiming(${TIMING_PARTS.length * n}, ${since('lastTime')}, ${since('time')});`;
    })
    .join('\n')}
  ${statements}
  ${values.map((value, n) => `keep(${timingCount(problem) + n}, ${value});`).join('\n')}
}`;
  const signals = { access: 'read_write', type: `array<vec2u, ${signalCount(problem)}>` } as const;
  return { label: 'timing', workgroupSize: 1, bindings: { band: BAND, clock: CLOCK, signals }, code };
}
