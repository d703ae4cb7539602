// What the CPU compiles for a row of the history: each cell's part of the totals, and the monitors' integrands.
// It runs in `double` whatever the run's precision, on a copy of the planes.

import type { Id } from '../../src/model/expressions/graph.js';
import { fieldRecipes, type FieldRecipe } from '../../src/model/observing/derived.js';
import type { Integrands } from '../../src/model/observing/integrands.js';
import { dries, equationOf, type Problem } from '../../src/model/problem.js';
import { plainForms } from './plain-forms.js';
import { carriedDye } from '../dye/carried.js';
import { floatConstant, floatFunctions, floatStep } from '../expressions/floats.js';
import { writeStatements } from '../expressions/writer.js';
import { prelude, type ShaderContext } from '../prelude.js';
import { vorticityFunction } from '../vorticity.js';
import { float, unroll, wgsl } from '../wgsl.js';
import { heldToDomains } from '../monitors/domains.js';

/** The first plane of each. The state is in the planes from 0 on. */
export interface RowPlanes {
  /** The bed in f64, and then as the run holds it. */
  readonly bed?: number;
  readonly dye?: number;
  readonly h_max?: number;
  /** Where a difference must stop at a solid. */
  readonly weights?: number;
  /** A plane for each lookup along x, and a parameter for each along y. */
  readonly lookups: ReadonlyMap<Id, number>;
  /** The integrands, the fields, twice the kinetic energies along x and y, and the dye's amount and hidden part. */
  readonly results: number;
}

type RunContext = Pick<ShaderContext, 'problem' | 'reference' | 'precision' | 'dyeRange'>;

const load = (plane?: number, after = 0): string =>
  plane === undefined ? '0f' : `load(${plane + after}, i, row)`;

/** Defines `wholeAt` and `greatestDepthAt`, with the roundings of src/model/precision/deviations.ts. */
function decoding({ problem, reference, precision }: RunContext, planes: RowPlanes): string {
  const { rest, bed } = reference;
  const origins = dries(problem) ? rest.map(() => 0) : rest;
  const others = [1, 2, 3].map((k) => (k < rest.length ? `${float(origins[k])} + ${load(k)}` : 0));
  return wgsl`
fn bedAt(i: i32, row: i32) -> f32 { return ${load(planes.bed)}; }

fn firstField(i: i32, row: i32, held: f32) -> f32 {
#if ${dries(problem)}
  let stillDepth = max(${float(rest[0] + bed)} - bedAt(i, row), 0);
  let asRun = held + ${planes.bed === undefined ? float(Math.fround(rest[0] + bed)) : `max(-${load(planes.bed, 1)}, 0)`};
  return select(asRun, held + stillDepth, (asRun > 0) & (held + stillDepth > 0));
#else
  return ${float(rest[0])} + (held - (bedAt(i, row) - ${float(bed)}));
#endif
}

fn wholeAt(i: i32, row: i32) -> vec4f { return vec4f(firstField(i, row, ${load(0)}), ${others.join(', ')}); }

fn greatestDepthAt(i: i32, row: i32) -> f32 {
  return ${precision === 'double' ? load(planes.h_max) : `firstField(i, row, ${load(planes.h_max)})`};
}`;
}

function derivedFields(problem: Problem, { weights }: RowPlanes): string {
  const { vector: [x, y] = [0, 0], hasMass } = equationOf(problem);
  return wgsl`
fn primitivesAt(i: i32, row: i32) -> vec4f {
  let q = wholeAt(i, row);
  var w = primitivesOf(q);
#if ${Boolean(hasMass) && !dries(problem)}
  // A product with 1/ρ would not give a uniform velocity back exactly.
  w[${x}] = q[${x}] / q.x;
  w[${y}] = q[${y}] / q.x;
#endif
  return w;
}

fn velocityAt(i: i32, row: i32) -> vec2f { return vec2f(primitivesAt(i, row)[${x}], primitivesAt(i, row)[${y}]); }

${vorticityFunction(problem, weights === undefined ? 'true' : `${load(weights)} > 0`)}`;
}

/** `b` has no recipe where there is no bed. */
function fieldAt(recipe: FieldRecipe = { kind: 'bed' }): string {
  switch (recipe.kind) {
    case 'conserved':
      return `q[${recipe.index}]`;
    case 'primitive':
      return `w[${recipe.index}]`;
    case 'temperature':
      return `w[${recipe.index}] / q.x`;
    case 'surface':
      return 'q.x + bedAt(i, row)';
    case 'bed':
      return 'bedAt(i, row)';
    case 'layer':
      return recipe.name === 'dye' ? 'dye' : 'greatestDepthAt(i, row)';
    case 'speed':
      return 'length(velocityAt(i, row))';
    case 'speed-ratio':
      return 'length(velocityAt(i, row)) / soundSpeed(pointOf(q))';
    case 'vorticity':
      return 'vorticityAt(i, row)';
    case 'delta':
    case 'statistic':
      throw new RangeError(`only the host has a field of the kind ${recipe.kind}`);
  }
}

export function historyRowProgram(
  run: RunContext,
  planes: RowPlanes,
  { graph, lookups }: Integrands,
  integrands: readonly Id[],
): string {
  const { problem, dyeRange } = run;
  const { fields, vector } = equationOf(problem);
  const recipes = fieldRecipes(problem);
  const reference = { rest: fields.map(() => 0), bed: 0 };
  const context: ShaderContext = { ...run, reference, precision: 'double', pitch: 0, bandRows: 0 };
  const { nodes, roots } = heldToDomains(graph.nodes, integrands);
  const { statements, values } = writeStatements(nodes, roots, {
    digits: 'double',
    leaf({ op, name, value }, id) {
      const place = planes.lookups.get(id);
      if (place !== undefined) return lookups.get(id)!.axis === 'x' ? load(place) : `parameter(${place})`;
      if (op === 'constant') return floatConstant(value, 'double');
      return op === 'field' ? fieldAt(recipes.get(name!)) : undefined;
    },
    // A lookup or an overflow may bring a NaN anywhere.
    step: (op, args) => floatStep(op, args, [true, true, true]),
  });
  const results = [
    ...values,
    ...fields.map((_, k) => `q[${k}]`),
    ...[0, 1].map((axis) => (vector ? `w[${vector[axis]}] * q[${vector[axis]}]` : '0f')),
    ...(dyeRange ? ['carried.x', 'abs(carried.x - carried.y * dye)'] : []),
  ];
  return wgsl`
${prelude(context)}
${dyeRange ? carriedDye(context) : ''}
${floatFunctions('double')}
${plainForms('double')}
${decoding(run, planes)}
${derivedFields(problem, planes)}

fn run(i: i32, row: i32) {
  let q = wholeAt(i, row);
  let w = primitivesAt(i, row);
#if ${dyeRange !== undefined}
  let carried = vec2f(${load(planes.dye)}, ${load(planes.dye, 1)});
  let dye = dyeFrom(carried.x, carried.y);
#endif
  ${statements}
  ${unroll(results.length, (n) => `store(${planes.results + n}, ${results[n]});`)}
}`;
}
