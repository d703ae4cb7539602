// Checks a case and makes every choice that it leaves open.

import { BOUNDARY_KINDS, SIDES, type Boundaries } from '../model/boundaries.js';
import { fieldRecipes } from '../model/derived.js';
import { EQUATION_NAMES, EQUATIONS } from '../model/equations/index.js';
import type { Equation } from '../model/equations/equation.js';
import { MAX_CELLS_PER_SIDE, type Grid } from '../model/grid.js';
import type { Problem } from '../model/problem.js';
import { INTEGRATORS, isSecondOrderInTime, SCHEME_NAMES, SCHEMES } from '../model/schemes.js';
import type { CaseOptions } from './definition.js';
import { Entry } from './entry.js';
import { Scope } from './expression/scope.js';
import { FieldReader } from './fields.js';
import { CaseNames, readNumber } from './parameters.js';

const STEPPING_KEYS = ['scheme', 'integrator', 'cfl', 'dt'] as const;
const CASE_KEYS = [
  ...(['title', 'description', 'equation', 'domain', 'cells', 'end_time', 'main_field'] as const),
  ...STEPPING_KEYS,
  ...(['parameters', 'define', 'bed', 'initial', 'boundary', 'exact', 'perturbation'] as const),
];
const OPTION_KEYS = [
  ...STEPPING_KEYS,
  'cells',
  'endTime',
  'coriolisLimit',
  'parameters',
  'initial',
  'bed',
  'readFile',
] as const;

type Stepping = Partial<Record<(typeof STEPPING_KEYS)[number], Entry>>;

export function resolveCase(name: string, document: Entry, options: CaseOptions): Problem {
  const given = document.table(CASE_KEYS);
  const overrides = Entry.from(options, {}).table(OPTION_KEYS);
  const required = (key: (typeof CASE_KEYS)[number]): Entry => {
    if (!given[key]) throw document.mistake(`${key} is missing`);
    return given[key];
  };

  const equationName = required('equation').choice('equation', EQUATION_NAMES);
  const equation: Equation = EQUATIONS[equationName];
  const scope = new Scope(equation.surface ? ['x', 'y', 'b', 't'] : ['x', 'y', 't']);
  const names = new CaseNames(equation, scope, {
    parameters: given.parameters,
    overrides: overrides.parameters,
    helpers: given.define,
  });
  // What an option replaces is read all the same, so that its mistakes and its parameters are seen.
  const chosen = <T>(
    written: Entry | undefined,
    override: Entry | undefined,
    read: (entry: Entry) => T,
  ): T | undefined =>
    [written, override].map((entry) => entry && read(entry)).findLast((value) => value !== undefined);

  const [nx, ny] =
    chosen(given.cells, overrides.cells, (entry) => readCells(entry, scope)) ??
    readCells(required('cells'), scope);
  const grid: Grid = { nx, ny, ...readDomain(required('domain'), scope) };
  const endTime =
    chosen(given.end_time, overrides.endTime, (entry) => readEndTime(entry, scope)) ??
    readEndTime(required('end_time'), scope);
  const stepping = readStepping(
    given,
    overrides,
    scope,
    equation.physics(names.parameters).sources !== undefined,
  );
  const boundaries = readBoundaries(given.boundary);

  const reader = new FieldReader(equation, grid, scope, options.readFile);
  const { fields: initial, fileBed } = reader.initial(required('initial'), overrides.initial);
  const bed = reader.bed(given.bed, overrides.bed) ?? fileBed();
  const exact = given.exact && reader.exact(given.exact, initial);
  const perturbation = given.perturbation && reader.perturbation(given.perturbation);
  names.checkIdleParameters(equationName);

  const fieldNames = [...fieldRecipes({ equation: equationName, bed, perturbation }).keys()];
  return {
    name,
    title: given.title?.text() ?? name,
    description: given.description?.text() ?? '',
    equation: equationName,
    parameters: names.parameters,
    grid,
    boundaries,
    ...stepping,
    coriolisLimit: overrides.coriolisLimit?.flag(),
    endTime,
    mainField: given.main_field?.choice('field', fieldNames) ?? equation.surface ?? equation.fields[0],
    bed,
    initial,
    exact,
    perturbation,
    notes: [...names.notes(stepping.scheme, CASE_KEYS), ...reader.notes(boundaries)],
  };
}

function readCells(entry: Entry, scope: Scope): number[] {
  return (Array.isArray(entry.value) ? entry.pair() : [entry, entry]).map((side) => {
    const count = readNumber(side, scope, 0);
    if (!Number.isInteger(count)) throw entry.mistake(`must be whole numbers, not ${count}`);
    if (count > MAX_CELLS_PER_SIDE)
      throw entry.mistake(`${count} cells a side is over the limit of ${MAX_CELLS_PER_SIDE}`);
    return count;
  });
}

function readDomain(entry: Entry, scope: Scope): Pick<Grid, 'x' | 'y'> {
  const table = entry.table(['x', 'y']);
  const range = (axis: 'x' | 'y'): [number, number] => {
    const bounds = table[axis];
    if (!bounds) throw entry.mistake(`${axis} is missing`);
    const [low, high] = bounds.pair().map((bound) => readNumber(bound, scope));
    if (low >= high) throw bounds.mistake(`the lower bound ${low} must be below the upper bound ${high}`);
    return [low, high];
  };
  return { x: range('x'), y: range('y') };
}

function readEndTime(entry: Entry, scope: Scope): number {
  const time = readNumber(entry, scope);
  if (time < 0) throw entry.mistake(`must not be negative, but is ${time}`);
  return time;
}

function readStepping(
  given: Stepping,
  overrides: Stepping,
  scope: Scope,
  hasSources: boolean,
): Pick<Problem, keyof Stepping> {
  const [written, override] = [given, overrides].map(({ scheme, integrator, cfl, dt }) => ({
    scheme: scheme?.choice('scheme', SCHEME_NAMES),
    integrator: integrator?.choice('integrator', INTEGRATORS),
    cfl: cfl && readNumber(cfl, scope, 0),
    dt: dt && readNumber(dt, scope, 0),
  }));
  const scheme = override.scheme ?? written.scheme ?? 'gf';
  if (isSecondOrderInTime(scheme)) {
    // A case's own integrator belongs to its own scheme.
    if (override.scheme && override.scheme !== written.scheme) written.integrator = undefined;
    if ((override.integrator ?? written.integrator) === 'euler') {
      throw (overrides.integrator ?? given.integrator)!.mistake(
        `${scheme} has two stages of its own, so its integrator is rk2`,
      );
    }
  }
  // Forward Euler amplifies the oscillations of rotation and gravity, which the dissipation does not reach.
  const integrator =
    override.integrator ?? written.integrator ?? (hasSources ? 'rk2' : SCHEMES[scheme].integrator);
  const cfl = override.cfl ?? written.cfl ?? SCHEMES[scheme].cfl[integrator];
  // Asking for a cfl number asks for steps that follow it.
  return {
    scheme,
    integrator,
    cfl,
    dt: override.dt ?? (override.cfl === undefined ? written.dt : undefined),
  };
}

function readBoundaries(entry?: Entry): Boundaries {
  const table = entry?.table([...SIDES, 'all']) ?? {};
  const fallback = table.all?.choice('boundary', BOUNDARY_KINDS) ?? 'periodic';
  const [left, right, bottom, top] = SIDES.map(
    (side) => table[side]?.choice('boundary', BOUNDARY_KINDS) ?? fallback,
  );
  const boundaries = { left, right, bottom, top };
  for (const [low, high] of [
    ['left', 'right'],
    ['bottom', 'top'],
  ] as const) {
    if ((boundaries[low] === 'periodic') === (boundaries[high] === 'periodic')) continue;
    throw (table[low] ?? table[high])!.mistake(
      `${low} is ${boundaries[low]} and ${high} is ${boundaries[high]}, but a periodic side needs the opposite side periodic too`,
    );
  }
  return boundaries;
}
