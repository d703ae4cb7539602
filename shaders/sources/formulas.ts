// A case's own physics as WGSL functions of a cell. What they read beside the state is in maps and in the clock's signals.

import type { Id } from '../../src/model/expressions/graph.js';
import { mapCount } from '../../src/model/maps.js';
import { fieldRecipes } from '../../src/model/observing/derived.js';
import { fieldAtRest } from '../../src/model/precision/reference.js';
import { positiveFields, stagesOf } from '../../src/model/problem.js';
import { MOMENTS, type UserProgram } from '../../src/model/sources/user.js';
import type { Digits } from '../expressions/expansions.js';
import { floatConstant, floatFunctions, floatStep } from '../expressions/floats.js';
import { writeStatements, type Arithmetic } from '../expressions/writer.js';
import { frictionRates } from '../friction.js';
import { pair } from '../precision/double-single.js';
import type { ShaderContext } from '../prelude.js';
import { RELATIVE_TEMPERATURE } from '../terms/temperature.js';
import { float, wgsl } from '../wgsl.js';

/** The place of a signal among those of a step, at a share of that step. */
function signalPlace({ signals }: UserProgram, moment: number, signal: number): number {
  return Object.values<number>(MOMENTS).indexOf(moment) * signals.length + signal;
}

export const digitsOf = ({ precision }: ShaderContext): Digits =>
  precision === 'double' ? precision : 'single';

/** Defines `mapAt`, in a kernel that binds the maps. */
export function mapReader({ problem }: ShaderContext): string {
  const maps = mapCount(problem);
  return wgsl`
#if ${maps > 0}
// The maps of a row lie one after another.
fn mapAt(map: i32, i: i32, row: i32) -> f32 { return maps[((row - band.firstRow + GHOSTS) * ${maps} + map) * PITCH + i + GHOSTS]; }
#endif`;
}

/** What the functions of `formulaFunction` call, and the rate of friction. It follows the prelude in a kernel that binds the maps and the clock. */
export function formulaSupport(context: ShaderContext): string {
  const { userProgram: program } = context.problem;
  return wgsl`
${program ? floatFunctions(digitsOf(context)) : ''}
${mapReader(context)}
${frictionRates(context)}
#if ${Boolean(program?.signals.length)}
fn signalAt(place: i32) -> f32 { return clock.signals[place]; }
#endif`;
}

/** A field of the state q, less a constant. Near the reference state the two cancel in f64, and in `extended` in pairs. */
export function fieldLess(context: ShaderContext, name: string, less: number): string {
  const { problem, reference, precision } = context;
  const recipe = fieldRecipes(problem).get(name)!;
  const inPairs = precision === 'extended';
  const plus = (value: string, constant: number): string =>
    inPairs ? `round1(add(${value}, ${pair(constant)}))` : `${value} + ${float(constant)}`;
  const speed = 'length((LANE_X + LANE_Y) * primitive(pointOf(q)))';
  // In `double` the reference state is zeros, which has no primitive variables.
  const isWhole = precision === 'double' && recipe.kind !== 'surface';
  const rest = isWhole ? 0 : fieldAtRest(problem, reference, recipe);
  const lane = (lanes: string, k: number): string =>
    plus(inPairs ? `lane(${lanes}, ${k})` : `${lanes}[${k}]`, rest - less);
  switch (recipe.kind) {
    case 'conserved':
      return lane('conservedState(q)', recipe.index);
    case 'primitive':
      return lane('w', recipe.index);
    case 'surface':
      return lane('w', 0);
    case 'temperature': {
      const origin = inPairs ? 0 : rest;
      if (less >= origin / 2) return plus(RELATIVE_TEMPERATURE[precision], origin - less);
      return plus('pressure(q) * specificVolume(q)', -less);
    }
    default:
      return `${speed}${recipe.kind === 'speed' ? '' : ' / soundSpeed(pointOf(q))'} + ${float(-less)}`;
  }
}

/** When a stage takes its sources. A state that is only looked at is at the end of its step. */
export function momentOf({ problem, stage }: ShaderContext): number {
  return stage === undefined ? MOMENTS.end : stagesOf(problem)[stage].time;
}

/** Defines `fn name(q: State, i: i32, row: i32) -> type`. `result` gets the names of the roots, with 0 for one that is absent. */
export function formulaFunction(
  context: ShaderContext,
  { name, type, moment = momentOf(context) }: { name: string; type: string; moment?: number },
  roots: readonly (Id | undefined)[],
  result: (values: string[]) => string,
): string {
  const program = context.problem.userProgram!;
  const digits = digitsOf(context);
  const present = roots.filter((id) => id !== undefined);
  const leaf: Arithmetic['leaf'] = (node, id) => {
    if (node.op === 'constant') return floatConstant(node.value, digits);
    if (node.op === 'dt') return context.stage === undefined ? '0.0' : 'clock.dt';
    if (node.op === 'map') return `mapAt(${program.maps.indexOf(id)}, i, row)`;
    if (node.op === 'signal') return `signalAt(${signalPlace(program, moment, program.signals.indexOf(id))})`;
    return node.op === 'field' ? fieldLess(context, node.name!, node.value) : undefined;
  };
  const { statements, values } = writeStatements(
    program.nodes,
    present,
    { digits, leaf, step: floatStep },
    positiveFields(context.problem),
  );
  return wgsl`
fn ${name}(q: State, i: i32, row: i32) -> ${type} {
  let w = primitivesOf(q);
  ${statements}
  return ${result(roots.map((id) => (id === undefined ? '0' : values[present.indexOf(id)])))};
}`;
}
