// The CPU's program for all of a run's statistics.

import { statisticsOf } from '../../src/model/problem.js';
import type { Layers } from '../../src/model/state.js';
import { carriedDye } from '../dye/carried.js';
import { prelude } from '../prelude.js';
import { gatherRule, TIMING_STRUCT } from '../statistics/rules.js';
import { samplingInFloats } from '../statistics/samples.js';
import { unroll, wgsl } from '../wgsl.js';
import { firstOfStatistics } from './parameters.js';
import { common, type ProgramContext } from './programs.js';

/** `layers` has the first plane of each. */
export function statisticsProgram(context: ProgramContext, layers: Layers<number>): string {
  const { problem } = context;
  const statistics = statisticsOf(problem);
  const { support, sample } = samplingInFloats(context, statistics);
  const gatherers = statistics.map(
    (statistic, n) => wgsl`
fn gather${n}(q: State, i: i32, row: i32) {
  ${sample(statistic)}
  ${gatherRule(problem, statistic, layers[statistic.name]!)}
}`,
  );
  return wgsl`
${prelude(context)}
${TIMING_STRUCT}
${support}
${context.dyeRange ? carriedDye(context) : ''}
${common(context)}

fn heldAt(plane: i32, i: i32, row: i32) -> f32 { return load(plane, i, row); }
fn hold(plane: i32, i: i32, row: i32, value: f32) { store(plane, value); }
fn statisticSignal(place: i32) -> f32 { return parameter(${firstOfStatistics(problem)} + place); }
${gatherers.join('\n')}

fn run(i: i32, row: i32) {
  ${unroll(statistics.length, (n) => `gather${n}(readState(i, row), i, row);`)}
}`;
}
