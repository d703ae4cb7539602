// Checks a case and makes every choice that it leaves open.

import type { Equation } from '../model/equations/equation.js';
import { EQUATION_NAMES, EQUATIONS } from '../model/equations/index.js';
import { MAX_CELLS_PER_SIDE, type Grid } from '../model/grid.js';
import { lateralsOf } from '../model/laterals/lateral.js';
import type { Problem } from '../model/problem.js';
import { lowerUserPhysics } from '../model/sources/program.js';
import { allowsLongerSteps } from '../model/stepping/longer-steps.js';
import type { CaseOptions } from './definition.js';
import { Entry } from './entry.js';
import { FormulaReader } from './expression/formulas.js';
import { Scope } from './expression/scope.js';
import { notesOnCapitalT } from './tables/capital-t.js';
import { DriveReader } from './tables/drives.js';
import { changesReader, FieldReader } from './tables/fields.js';
import { checkGeometry, readGeometry } from './tables/geometry.js';
import { GUIDE_KEYS, readGuide } from './tables/guide.js';
import { LateralReader, notesOnRates } from './tables/laterals.js';
import { MonitorReader } from './tables/monitors.js';
import { CaseNames } from './tables/parameters.js';
import { physicsAsWritten, PhysicsReader } from './tables/physics.js';
import { notesOnRoughness } from './tables/roughness.js';
import { checkSides, readSides } from './tables/sides.js';
import { readSolid } from './tables/solid.js';
import { SourceReader } from './tables/sources.js';
import { StatisticReader } from './tables/statistics.js';
import { readStepping, STEPPING_KEYS } from './tables/stepping.js';
import { Terrain } from './tables/terrain.js';
import { checkFieldNames, fieldNamesOf } from './tables/user-fields.js';
import { readNonNegative, readNumber, readRange } from './tables/values.js';

const CASE_KEYS = [
  ...(['title', 'description', 'equation', 'domain', 'cells', 'end_time', 'main_field', 'geometry'] as const),
  ...STEPPING_KEYS,
  ...([
    'parameters',
    'define',
    'physics',
    'source',
    'inlet',
    'bed',
    'solid',
    'initial',
    'boundary',
    'exact',
    'perturbation',
    'field',
    'statistic',
    'monitor',
  ] as const),
];
const ALL_KEYS = [...CASE_KEYS, ...GUIDE_KEYS];
const OPTION_KEYS = [
  ...STEPPING_KEYS,
  'cells',
  'endTime',
  'coriolisLimit',
  'longerSteps',
  'extent',
  'georeference',
  'parameters',
  'physics',
  'series',
  'outline',
  'roughness',
  'initial',
  'bed',
  'readFile',
] as const;

export function resolveCase(name: string, document: Entry, options: CaseOptions): Problem {
  const given = document.table(ALL_KEYS);
  const overrides = Entry.from(options, {}).table(OPTION_KEYS);
  const required = (key: (typeof CASE_KEYS)[number]): Entry => {
    if (!given[key]) throw document.mistake(`${key} is missing`);
    return given[key];
  };

  const equationName = required('equation').choice('equation', EQUATION_NAMES);
  const equation: Equation = EQUATIONS[equationName];
  const scope = new Scope(
    equation.surface ? ['x', 'y', 'b', 't'] : ['x', 'y', 't'],
    fieldNamesOf(equation, given.field, given.statistic),
  );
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

  const terrain = new Terrain(
    equation,
    scope,
    { written: given.bed, override: overrides.bed },
    options.readFile,
    names.parameters.gravity,
  );
  const [nx, ny] =
    chosen(given.cells, overrides.cells, (entry) => readCells(entry, scope)) ??
    (given.domain ? undefined : terrain.cells()) ??
    readCells(required('cells'), scope);
  const bounds = given.domain ?? overrides.extent;
  const domain = (bounds ? undefined : terrain.extent()) ?? readDomain(bounds ?? required('domain'), scope);
  const grid: Grid = { nx, ny, ...domain };
  const endTime =
    chosen(given.end_time, overrides.endTime, (entry) => readNonNegative(entry, scope)) ??
    readNonNegative(required('end_time'), scope);
  const geometry = readGeometry(given.geometry, equation, grid);
  const drives = new DriveReader(scope, options);
  const sides = readSides(given.boundary, equation, scope, drives, { grid, geometry });
  const { boundaries, sideFormulas } = sides;

  const reader = new FieldReader(equation, grid, scope, options.readFile);
  const { fields: written, archive } = reader.initial(required('initial'), overrides.initial);
  const bed = terrain.bed(grid, archive);
  const laterals = new LateralReader({ equation: equationName, grid, bed }, scope, drives).read(given.inlet, [
    given.physics,
    overrides.physics,
  ]);
  const driveNotes = drives.finish();
  // Dye that only comes in from outside starts from none.
  const incoming = [...Object.values(sideFormulas ?? {}), ...lateralsOf(laterals)].find(
    ({ dye }) => dye,
  )?.dye;
  const initial =
    incoming && !('dye' in written)
      ? { ...written, dye: { data: () => 0, location: incoming.location } }
      : written;
  const exact = given.exact && reader.exact(given.exact, initial);
  const perturbation = given.perturbation && reader.perturbation(given.perturbation);

  const start = {
    equation: equationName,
    parameters: names.parameters,
    grid,
    boundaries,
    bed,
    initial,
    perturbation,
    ...laterals,
  };
  const physics = new PhysicsReader(start, scope, [given.physics, overrides.physics], options);
  const { roughness } = physics;
  if (options.roughness && typeof roughness?.data !== 'object')
    throw overrides.roughness!.mistake(
      'this stands in for the file that manning names, and the case names none',
    );
  const { notes: solidNotes = [], ...bodies } = given.solid
    ? readSolid(given.solid, { ...start, physics: physics.coefficients }, scope, options)
    : {};
  if (options.outline && !('outline' in bodies && bodies.outline))
    throw overrides.outline!.mistake('this stands in for the file of [solid], and the case names none');
  const statistics = new StatisticReader(start, scope, given.statistic);
  const subject = {
    ...start,
    physics: physics.coefficients,
    ...(roughness && { roughness }),
    ...(geometry && { geometry }),
    ...bodies,
    ...statistics.declared,
  };
  checkFieldNames(equation, scope, given, statistics.named);
  const coriolisLimit = overrides.coriolisLimit?.flag();
  const sources = new SourceReader(
    subject,
    physics.forces,
    (extras) => new FormulaReader(subject, scope, { table: given.field, ...extras }),
  );
  const { formulas } = sources;
  const userPhysics = sources.read(given.source);
  const stepping = readStepping(given, overrides, scope, { ...subject, ...userPhysics });
  const { userFormulas } = userPhysics;
  const userProgram =
    (userFormulas ?? sideFormulas ?? lateralsOf(laterals).find(({ formula }) => formula)) &&
    lowerUserPhysics({ ...subject, ...userPhysics, ...stepping, coriolisLimit }, userFormulas, sideFormulas);
  checkGeometry(given, { ...subject, ...stepping });
  physics.checkScheme(stepping.scheme);
  checkSides({ ...subject, ...stepping, ...sides });

  const { monitors } = new MonitorReader(subject, scope, formulas, given.monitor);
  const gathered = statistics.read(subject, formulas);
  names.checkIdleParameters(equationName);

  const timed = {
    own: [given.define, monitors.some(({ name }) => name === 'T') ? undefined : given.monitor],
    others: [given.initial, overrides.initial, given.boundary, given.exact, given.perturbation],
  };
  const usualField = 'dye' in initial ? 'dye' : (equation.surface ?? equation.fields[0]);
  const problem: Problem = {
    name,
    title: given.title?.text() ?? name,
    description: given.description?.text() ?? '',
    ...subject,
    georeference: terrain.georeference ?? options.georeference,
    ...userPhysics,
    ...(userProgram && { userProgram }),
    ...stepping,
    ...sides,
    physicsOverrides: physicsAsWritten(overrides.physics),
    coriolisLimit,
    endTime,
    mainField: given.main_field ? formulas.choose(given.main_field) : usualField,
    exact,
    readChanges: changesReader(subject, scope),
    monitors,
    ...gathered,
    formulaFields: formulas.formulaFields(),
    notes: [
      ...names.notes(stepping.scheme, CASE_KEYS),
      ...(scope.has('T') || formulas.fields.includes('T') ? [] : notesOnCapitalT(equation, timed)),
      ...reader.notes(sides),
      ...terrain.notes,
      ...solidNotes,
      ...driveNotes,
      ...notesOnRates({ ...subject, endTime }),
      ...notesOnRoughness(subject),
      ...formulas.notes,
      ...statistics.notes(endTime),
    ],
    guide: readGuide(given, scope, { parameters: names.parameters, monitors }),
  };
  const wantsLongerSteps = overrides.longerSteps?.flag() ?? !(overrides.cfl ?? given.cfl);
  return wantsLongerSteps && allowsLongerSteps(problem) ? { ...problem, longerSteps: true } : problem;
}

function readCells(entry: Entry, scope: Scope): number[] {
  return (Array.isArray(entry.value) ? entry.pair() : [entry, entry]).map((side) => {
    const count = readNumber(side, scope, 0);
    if (!Number.isInteger(count)) throw entry.mistake(`must be whole numbers, not ${count}`);
    if (count > MAX_CELLS_PER_SIDE)
      throw entry.mistake(`${count} cells per side is over the limit of ${MAX_CELLS_PER_SIDE}`);
    return count;
  });
}

function readDomain(entry: Entry, scope: Scope): Pick<Grid, 'x' | 'y'> {
  const table = entry.table(['x', 'y']);
  const range = (axis: 'x' | 'y'): [number, number] => {
    const bounds = table[axis];
    if (!bounds) throw entry.mistake(`${axis} is missing`);
    return readRange(bounds, scope);
  };
  return { x: range('x'), y: range('y') };
}
