// Decides whether f32 is enough for a run. docs/precision.md gives the rules and what they rest on.

import { hasPairForm } from '../../../shaders/prelude.js';
import { fillSolid } from '../../model/geometry/solid-cells.js';
import { hasWeights } from '../../model/geometry/weights.js';
import { InputError } from '../../model/messages/errors.js';
import { formatNumber } from '../../model/messages/wording.js';
import type { Pacer } from '../../model/pacer.js';
import { beyondF32, checkF32Range } from '../../model/precision/f32-range.js';
import type { CpuPrecision, Precision, PrecisionChoice } from '../../model/precision/precision.js';
import { F32_EPSILON, fieldScales, SMALLEST_SIGNAL } from '../../model/precision/reference.js';
import { dries, equationOf, isDriven, stepLength, timeStepAt, type Problem } from '../../model/problem.js';
import { isGlobalFlux } from '../../model/schemes.js';
import type { StartingState } from '../../model/state.js';
import { ratesOf } from '../../reference/rates.js';
import { sourceRounding } from './source-rounding.js';
import type { Survey } from './survey.js';
import { judgeWater, WATER_MARGINS } from './water.js';

/** In scaled ULP. A step that changes the state by less is largely rounded away. */
const SMALLEST_CHANGE = 32;
/** The least share of S that a disturbance or the flow may have. */
const FAINTEST = { single: 1e-2, extended: 1e-10 };
/** The least share of its reference that a positive field may have. */
const THINNEST = { single: 1e-4, extended: 1e-11 };
/** The least share of a gas's energy that its heat may have. The pressure is then right to a few parts in 10⁴. */
const COLDEST = { single: 1e-2, extended: 2e-4 };
/** `extended` rounds a step's change to f32, so a disturbance must also be this share of that change. */
const FAINTEST_BESIDE_CHANGE = 1e-3;

/** The rounding of a source that holds a background in balance stirs that by some 10⁻⁷ of its size. */
const FAINTEST_BESIDE_SOURCE = 1e-5;

/** A state that varies by no more than this share of S is uniform, but for the rounding of f32. */
const UNIFORM = 1e-5;

const RESOLVED = 'f32 has enough digits for this flow';

export interface PrecisionDecision<Chosen = Precision> {
  readonly precision: Chosen;
  /** Why `auto` chose it, as a clause to follow "since". */
  readonly reason?: string;
  readonly notes: readonly string[];
  /** Those of the notes that could explain a failure. */
  readonly hazards?: readonly string[];
}

/** As shares of S. */
interface FirstStep {
  /** The largest change of any field. */
  readonly change: number;
  /** The largest momentum, with what it would gain at this rate while a wave crosses the grid. */
  readonly flow: number;
  /** The case has a cooling law, which acts after the step and is not in these. */
  readonly lacksCooling?: boolean;
}

const share = (value: number): string => formatNumber(value, 2);

function tooThin({ thinnest }: Survey, least: number): string | undefined {
  if (!thinnest || thinnest.share >= least) return undefined;
  return `${thinnest.field} falls to ${share(thinnest.share)} of its mean`;
}

function tooFast({ heatShare }: Survey, least: number): string | undefined {
  return heatShare < least
    ? `the gas is or can become so fast that its heat is only ${share(heatShare)} of its energy`
    : undefined;
}

function tooThinOrFast(survey: Survey, precision: Precision): string | undefined {
  return tooThin(survey, THINNEST[precision]) ?? tooFast(survey, COLDEST[precision]);
}

/** A disturbance on a layered background is all that varies along the layers. */
function tooFaint({ signal, variation }: Survey, least: number): string | undefined {
  const axis = (['x', 'y'] as const).find(
    (along) => variation[along] > 0 && variation[along] < least * signal,
  );
  return axis && `the state varies along ${axis} by only ${share(variation[axis] / signal)} of its size`;
}

function tooSlow({ change, flow, lacksCooling }: FirstStep): string | undefined {
  const ulp = change / F32_EPSILON;
  if (ulp < SMALLEST_CHANGE)
    return `${lacksCooling ? 'apart from the cooling, ' : ''}the first step changes the state by only ${share(ulp)} ULP (units in the last place) of f32`;
  return flow < FAINTEST.single ? `the flow is only ${share(flow)} of its background` : undefined;
}

/** Stops as soon as the rows that it has seen show that the step is not too slow for f32, unless it `needsAllRows`. */
async function measureFirstStep(
  problem: Problem,
  start: StartingState,
  survey: Survey,
  pacer: Pacer,
  needsAllRows = false,
): Promise<FirstStep> {
  const { reference, maxSpeed, sizes, signal } = survey;
  const { vector } = equationOf(problem);
  const scales = fieldScales(problem, reference);
  const crossingTime = (Math.max(problem.grid.nx, problem.grid.ny) * stepLength(problem)) / maxSpeed;
  let step: FirstStep = { change: 0, flow: 0 };
  const largest = scales.map(() => 0);
  for (const { j, rates: row } of ratesOf(problem, start, { isScan: true })) {
    fillSolid(problem, j, row, 0);
    for (let at = 0; at < row.length; at++)
      largest[at % largest.length] = Math.max(largest[at % largest.length], Math.abs(row[at]));
    const rates = largest.map((rate, k) => rate / scales[k] / signal);
    step = {
      change: timeStepAt(problem, maxSpeed) * Math.max(...rates),
      flow: vector ? Math.max(...vector.map((k) => sizes[k] / signal + crossingTime * rates[k])) : 1,
      lacksCooling: problem.userProgram?.cooling !== undefined,
    };
    if (!tooSlow(step) && !needsAllRows) break;
    if (pacer.due) await pacer.pause();
  }
  return step;
}

/** What keeps a problem from running in `extended`, if one does. */
export function obstacleToPairs(problem: Problem): string | undefined {
  if (!isGlobalFlux(problem.scheme)) return problem.scheme;
  if (hasWeights(problem)) return problem.solid ? 'a solid body' : 'axisymmetry';
  if (dries(problem)) return 'wetting and drying';
  if (isDriven(problem)) return 'a time-dependent boundary';
  return hasPairForm(problem) ? undefined : problem.equation;
}

/** Its first step says nothing of what is to come, so it has rules of its own. */
function isCoastOrRiver(problem: Problem): boolean {
  return (dries(problem) || isDriven(problem)) && !problem.perturbation;
}

/** The step is measured only if nothing else decides. */
async function beyondSingle(survey: Survey, step: () => Promise<FirstStep>): Promise<string | undefined> {
  return tooThinOrFast(survey, 'single') ?? tooSlow(await step()) ?? tooFaint(survey, FAINTEST.single);
}

/** Only a faint disturbance is compared with the largest change of the whole grid. */
function firstStepForPairs(
  problem: Problem,
  start: StartingState,
  survey: Survey,
  pacer: Pacer,
): Promise<FirstStep> {
  return measureFirstStep(problem, start, survey, pacer, tooFaint(survey, FAINTEST.single) !== undefined);
}

function beyondExtended(survey: Survey, step: FirstStep): string | undefined {
  return (
    tooThinOrFast(survey, 'extended') ??
    tooFaint(survey, Math.max(FAINTEST.extended, FAINTEST_BESIDE_CHANGE * step.change))
  );
}

/** A uniform start at rest has no background for a flow to be lost in, however gently a source sets in. */
function isStirredFromRest({ userProgram }: Problem, { signal }: Survey): boolean {
  return (
    signal <= SMALLEST_SIGNAL && Boolean(userProgram?.signals.length) && userProgram?.cooling === undefined
  );
}

/** A stroke stirs the flow, so how still that was says nothing. Nor does it in a uniform wind that waits for its bodies. */
function isDrawnIn({ solid }: Problem, start: StartingState, { variation, signal }: Survey): boolean {
  const isEmpty = solid?.parts.polygons?.length === 0 && !solid.parts.others;
  return start.isDrawnInSingle || (isEmpty && Math.max(variation.x, variation.y) <= UNIFORM * signal);
}

async function whyNotSingle(
  problem: Problem,
  start: StartingState,
  survey: Survey,
  step: () => Promise<FirstStep>,
): Promise<string | undefined> {
  if (problem.perturbation) return 'the case has a perturbation';
  if (isDrawnIn(problem, start, survey)) return tooThinOrFast(survey, 'single');
  return isStirredFromRest(problem, survey) ? tooFast(survey, COLDEST.single) : beyondSingle(survey, step);
}

/** Why a precision that is already chosen may not be enough for a state. */
export async function doubtAbout(
  problem: Problem,
  precision: Precision,
  start: StartingState,
  survey: Survey,
  pacer: Pacer,
): Promise<string | undefined> {
  if (isCoastOrRiver(problem)) return (await judgeWater(problem, start, survey, pacer))(WATER_MARGINS.note);
  if (precision === 'single')
    return beyondSingle(survey, () => measureFirstStep(problem, start, survey, pacer));
  return beyondExtended(survey, await firstStepForPairs(problem, start, survey, pacer));
}

function inSingleRegardless(need: string, remedy: string, survey: Survey): PrecisionDecision<'single'> {
  const notes = [`single precision may give a wrong result, since ${need}${remedy}`];
  return { precision: 'single', notes, hazards: tooThinOrFast(survey, 'single') ? notes : [] };
}

async function chooseForState(
  problem: Problem,
  choice: PrecisionChoice,
  start: StartingState,
  survey: Survey,
  pacer: Pacer,
): Promise<PrecisionDecision> {
  const obstacle = obstacleToPairs(problem);
  if (choice === 'extended' && hasWeights(problem))
    throw new InputError(
      `${obstacle} has no extended form; choose the precision "single", or "double" on the cpu backend`,
    );
  let measured: Promise<FirstStep> | undefined;
  const step = (): Promise<FirstStep> => (measured ??= firstStepForPairs(problem, start, survey, pacer));
  const limitNotes = async (): Promise<string[]> => {
    const beyondPairs = beyondExtended(survey, await step());
    return beyondPairs
      ? [
          `${beyondPairs}, which may be too little even for extended precision; check the result on the cpu backend`,
        ]
      : [];
  };
  if (choice === 'extended' && !obstacle) return { precision: choice, notes: await limitNotes() };

  const need = await (isCoastOrRiver(problem)
    ? doubtAbout(problem, 'single', start, survey, pacer)
    : whyNotSingle(problem, start, survey, step));
  if (need && !obstacle && choice === 'auto')
    return { precision: 'extended', reason: need, notes: await limitNotes() };

  const resolved = choice === 'auto' ? RESOLVED : undefined;
  const reason = obstacle ? `${obstacle} has no extended form` : resolved;
  if (!need) {
    const notes = choice === 'extended' ? [`${reason}, so it runs in single precision`] : [];
    return { precision: 'single', reason, notes };
  }
  const remedy = obstacle
    ? `, and ${reason}; use the cpu backend`
    : '; choose the precision "auto" or "extended"';
  return { ...inSingleRegardless(need, remedy, survey), reason };
}

/** The case's own physics is f32 in either precision. */
export async function choosePrecision(
  problem: Problem,
  choice: PrecisionChoice,
  start: StartingState,
  survey: Survey,
  pacer: Pacer,
): Promise<PrecisionDecision> {
  const decision = await chooseForState(problem, choice, start, survey, pacer);
  const faintness =
    decision.precision === 'extended' && problem.userFormulas && tooFaint(survey, FAINTEST_BESIDE_SOURCE);
  const loss = sourceRounding(problem, start, survey) ?? faintness;
  if (!loss) return decision;
  const note = `the GPU works out ${problem.sideFormulas ? "sources and the sides' values" : 'sources'} in f32 in every precision, and ${loss}; check the result on the cpu backend`;
  return { ...decision, notes: [...decision.notes, note] };
}

/** The same rule, with `double` in place of `extended`. */
export async function chooseCpuPrecision(
  problem: Problem,
  choice: 'auto' | 'single',
  start: StartingState,
  survey: Survey,
  pacer: Pacer,
): Promise<PrecisionDecision<CpuPrecision>> {
  if (choice === 'single') checkF32Range(problem, survey.reference, choice, 'CPU');
  const margins = choice === 'auto' ? WATER_MARGINS.choice : WATER_MARGINS.note;
  const need =
    beyondF32(problem, survey.reference, 'single') ??
    sourceRounding(problem, start, survey) ??
    (isCoastOrRiver(problem)
      ? (await judgeWater(problem, start, survey, pacer))(margins)
      : await whyNotSingle(problem, start, survey, () => measureFirstStep(problem, start, survey, pacer)));
  if (choice === 'single')
    return need
      ? inSingleRegardless(need, '; choose the precision "double"', survey)
      : { precision: choice, notes: [] };
  if (need) return { precision: 'double', reason: need, notes: [] };
  return { precision: 'single', reason: RESOLVED, notes: [] };
}
