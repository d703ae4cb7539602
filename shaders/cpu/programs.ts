// What the CPU backend compiles: the GPU's functions of a point, called for one cell and its neighbours.
//
// A program defines `run(i, row)`. The compiler finds what neighbouring cells share, and supplies:
//
//     load(plane, i, row) -> f32     at a fixed distance from the cell
//     store(plane, value)            at the cell
//     report(value)                  of which the host gets the largest
//     parameter(place) -> f32        from the block in parameters.ts
//     infinity() -> f32

import type { Counted } from '../../src/model/boundaries/crossings.js';
import { SIDES, type Side } from '../../src/model/boundaries/kinds.js';
import type { CpuPrecision } from '../../src/model/precision/precision.js';
import { equationOf, recordOf } from '../../src/model/problem.js';
import { isGlobalFlux } from '../../src/model/schemes.js';
import type { Route } from '../../src/model/stepping/routes.js';
import { findsSpeed } from '../../src/model/stepping/step-speeds.js';
import { ghostBehind, ghostRuleFunctions } from '../boundaries/rules.js';
import { carriedDye, settlesAmount } from '../dye/carried.js';
import { summed } from '../dye/mass-fluxes.js';
import { dyeTransport } from '../dye/transport.js';
import { relieved } from '../longer-steps.js';
import { prelude, type ShaderContext } from '../prelude.js';
import { advance } from '../schemes/advance.js';
import { schemeOf } from '../schemes/in-place.js';
import { formulaSupport } from '../sources/formulas.js';
import { addedBy, sourceFunctions } from '../sources/index.js';
import { cellWeights, solidMap } from '../weights/cells.js';
import { float, unroll, wgsl } from '../wgsl.js';
import { linePlanes } from './line-planes.js';
import { firstLateralParameter, PARAMETER } from './parameters.js';
import { plainForms } from './plain-forms.js';

export interface ProgramContext extends ShaderContext {
  readonly precision: CpuPrecision;
  /** The cells in a row, and whether they end within a vector. */
  readonly columns: number;
  readonly isRagged: boolean;
  /** Where there is a dye: the first plane of the mass fluxes through a cell's western, eastern, southern and northern face. */
  readonly flows?: number;
  /** Where there is a solid: the first plane of the rates near it, which those of the dye's amount and mass follow. */
  readonly near?: number;
  /** The dye's first plane. */
  readonly dye?: number;
  /** The plane of the first map. */
  readonly maps: number;
  /** The first planes of the states that it reads and writes. */
  readonly route: Route;
  /** How many tries the run has rejected, where that matters. */
  readonly retakes?: number;
  /** The bed's plane, or else the one value of its lane. */
  readonly bed: { readonly plane: number } | { readonly value: number };
}

function stateReader({ problem, bed }: ProgramContext, name: string, first: number): string {
  const { length } = equationOf(problem).fields;
  const lanes = [0, 1, 2, 3].map((k) => {
    if (k < length) return `load(${first + k}, i, row)`;
    return k < 3 ? '0' : 'plane' in bed ? `load(${bed.plane}, i, row)` : float(bed.value);
  });
  return `fn ${name}(i: i32, row: i32) -> State { return vec4f(${lanes.join(', ')}); }`;
}

/** Defines the readers of the planes, `flushed`, and `keep` and `tell`, which leave out the lanes past the row's end. */
export function common(context: ProgramContext): string {
  const { problem, precision, columns, isRagged, maps, route, dye = 0, retakes = 0 } = context;
  return wgsl`
${stateReader(context, 'readState', route.from)}
${stateReader(context, 'readStart', route.start)}
#if ${context.dye !== undefined}
fn carriedAt(i: i32, row: i32) -> Carried { return Carried(load(${dye}, i, row), load(${dye + 1}, i, row)); }
#endif
${plainForms(precision)}
fn retakesSoFar() -> f32 { return ${retakes}; }

fn mapAt(map: i32, i: i32, row: i32) -> f32 { return load(${maps} + map, i, row); }
fn lateralMean(line: i32) -> f32 { return parameter(${firstLateralParameter(problem)} + line); }
fn signalAt(place: i32) -> f32 { return parameter(${PARAMETER.signals} + place); }

fn keep(plane: i32, i: i32, row: i32, value: f32) { store(plane, select(value, load(plane, i, row), ${isRagged} & (i >= ${columns}))); }
fn tell(i: i32, value: f32) { report(select(value, 0, ${isRagged} & (i >= ${columns}))); }

// WebAssembly cannot flush subnormals, which are slow, and which the front of a disturbance would fill the grid with.
fn flushed(value: f32, scale: f32) -> f32 { return select(value, 0, abs(value) < scale * parameter(${PARAMETER.faintest})); }`;
}

const FACE_MASSES = [
  'westMass(i, row)',
  'westMass(i + 1, row)',
  'southMass(i, row)',
  'southMass(i, row + 1)',
];

/** WGSL for the λ of the cell's new state `q`. */
export const STEP_SPEED =
  'limitedSpeed(stepSpeed(q, readState(i - 1, row), readState(i + 1, row), readState(i, row - 1), readState(i, row + 1)), q, i, row)';

/** It reports ∞ for an unphysical cell, and otherwise λ if it ends the step. */
export function stageProgram(context: ProgramContext, scales: readonly number[]): string {
  const { flows, near, route, stage = 0 } = context;
  const keepFlow = (k: number): string => {
    const before = `load(${flows! + k}, i, row)`;
    const sum = summed(context, before, FACE_MASSES[k]);
    return `keep(${flows! + k}, i, row, select(${sum}, ${before}, zone != 0));`;
  };
  const speed = relieved(
    context.problem,
    STEP_SPEED,
    'q',
    (di, dj) => `readStart(i + (${di}), row + (${dj}))`,
  );
  const nearRate = [0, 1, 2, 3].map((k) => (k < scales.length ? `load(${(near ?? 0) + k}, i, row)` : 0));
  return wgsl`
${schemeOf(context)}
${advance(context)}
${common(context)}

fn run(i: i32, row: i32) {
  let motion = motionAt(i, row);
  let zone = ${near === undefined ? '0f' : solidMap(context, 'zone')};
  let rate = ${near === undefined ? 'motion.rate' : `select(motion.rate, vec4f(${nearRate.join(', ')}), zone > 0)`};
  var q = select(cooled(advanced(readStart(i, row), motion.q, rate, i, row, clock.dt), i, row, clock.dt), motion.q, zone < 0);
  ${unroll(scales.length, (k) => `q[${k}] = flushed(q[${k}], ${float(scales[k])}); keep(${route.to + k}, i, row, q[${k}]);`)}
  ${flows === undefined ? '' : unroll(4, keepFlow)}
  tell(i, select(select(infinity(), ${findsSpeed(context.problem, stage) ? speed : 0}, isSound(q) & sourcesHold(q, i, row)), 0, zone < 0));
}`;
}

/** For the cells along a side. It reports the mass flux through that side, as the stage would find it. */
export function crossingProgram(context: ProgramContext, side: Side): string {
  return wgsl`
${schemeOf({ ...context, isOnSides: true })}
${common(context)}

fn run(i: i32, row: i32) {
  ${isGlobalFlux(context.problem.scheme) ? 'beginSweep();' : ''}
  report(${FACE_MASSES[SIDES.indexOf(side)]});
}`;
}

/** It reports the water that a source adds in each cell. */
export function addedWaterProgram(context: ProgramContext, counted: Counted): string {
  return wgsl`
${prelude(context)}
${formulaSupport(context)}
${sourceFunctions(context)}
${addedBy(context, counted)}
${common(context)}

fn run(i: i32, row: i32) { report(addedBy(readState(i, row), i, row)); }`;
}

export function dyeProgram(context: ProgramContext, axis: 'X' | 'Y'): string {
  const plane = context.dye!;
  const at = (distance: number): string =>
    axis === 'X' ? `i + (${distance}), row` : `i, row + (${distance})`;
  const low = context.flows! + (axis === 'X' ? 0 : 2);
  return wgsl`
${prelude(context)}
${dyeTransport(context, axis)}
${common(context)}


fn parcelAt(i: i32, row: i32) -> vec2f { return parcelOf(carriedAt(i, row), i, row); }

// Through a cell's low face. Behind the last side that is the last cell's high face, and so on.
fn movedAt(i: i32, row: i32) -> f32 {
  return select(load(${low}, i, row), load(${low + 1}, ${at(-1)}), ${axis === 'X' ? 'i >= NX' : 'row >= NY'}) * (clock.dt * (1 / D${axis}));
}

fn fluxAt(i: i32, row: i32) -> f32 {
  let moved = vec3f(movedAt(${at(-1)}), movedAt(i, row), movedAt(${at(1)}));
  return dyeFlux(${[-3, -2, -1, 0, 1, 2].map((n) => `parcelAt(${at(n)})`).join(', ')}, moved, clock.dt);
}

fn run(i: i32, row: i32) {
  let cell = carriedAt(i, row);
  keep(${plane}, i, row, flushed(cell.amount + (fluxAt(i, row) - fluxAt(${at(1)})), 1));
  keep(${plane + 1}, i, row, cell.mass + (movedAt(i, row) - movedAt(${at(1)})));
}`;
}

/** After both sweeps the dye's mass is the state's, but for rounding. */
export function dyeMassProgram(context: ProgramContext): string {
  const plane = context.dye!;
  const settles = settlesAmount(context);
  return wgsl`
${prelude(context)}
${common(context)}

${settles ? carriedDye(context) : ''}
${cellWeights(context)}

fn run(i: i32, row: i32) {
  let mass = weightAt(i, row) * massOf(readState(i, row));
#if ${settles}
  keep(${plane}, i, row, amountFor(load(${plane}, i, row), load(${plane + 1}, i, row), mass));
#endif
  keep(${plane + 1}, i, row, mass);
}`;
}

/** It reports each ghost's λ. */
export function ghostRuleProgram(given: ProgramContext, side: Side): string {
  const { problem } = given;
  const planes = linePlanes(problem);
  const context = {
    ...given,
    bed: { plane: planes.bed },
    route: { start: planes.start, from: planes.state, to: planes.state },
  };
  const { values, drive } = recordOf(problem, side);
  const valueOf = (name: string): string =>
    drive ? `parameter(${PARAMETER.sideValue})` : `load(${planes.values + values.indexOf(name)}, i, row)`;
  return wgsl`
${prelude(context)}
${ghostRuleFunctions(context)}
${common(context)}

fn run(i: i32, row: i32) {
  let start = EdgeCell(readStart(i, row), load(${planes.isWet}, i, row), load(${planes.manning}, i, row));
  let ghost = ${ghostBehind(context, side, 'readState(i, row)', valueOf)};
  ${unroll(equationOf(problem).fields.length, (k) => `store(${planes.state + k}, ghost[${k}]);`)}
  report(waveSpeed(pointOf(ghost)));
}`;
}
