// Works out a problem's monitors: on the device or compiled where it can, and otherwise on the host, a few rows at a time.

import { evaluatorOf, type CellFormula } from '../../model/expressions/term.js';
import { unitVolume } from '../../model/geometry/weights.js';
import { bedRow, cellCentres } from '../../model/grid.js';
import { isOutOfMemory } from '../../model/messages/errors.js';
import { deriveField } from '../../model/observing/derived.js';
import { weightsIfAny } from '../../model/observing/fluid.js';
import {
  FORCE_FIELDS,
  forceDensity,
  readsForce,
  rowsWithForce,
  vanishesWithForce,
} from '../../model/observing/forces.js';
import { COMBINE, reduceRow, type Reduction } from '../../model/observing/monitor.js';
import { rowsAround } from '../../model/observing/probe.js';
import { CELLS_PER_BLOCK, problemOfRows, rowsIn, spansFor } from '../../model/observing/row-blocks.js';
import { Pacer } from '../../model/pacer.js';
import { dries, equationOf, layersOf, statisticNamed, type Problem } from '../../model/problem.js';
import type { LayerName, RowSpan, StatePart, Totals } from '../../model/state.js';
import { statisticsAmong } from '../../model/statistics/pending.js';
import type { Backend } from '../backend.js';
import { partsOf, readFields, type Fields } from './fields.js';

/** On the CPU. Only the problem decides, since a resumed run must round as an unbroken one does. */
const LEAST_CELLS_TO_COMPILE = 2 ** 12;

interface Subject {
  readonly problem: Problem;
  readonly engine: Backend;
  readonly unperturbed?: Fields;
}

/** A few rows of the state. */
interface Block {
  /** Gives an integrand's value in the cell (i, j). */
  readonly evaluator: (integrand: CellFormula) => (i: number, j: number) => number;
  readonly isDry: (i: number, j: number) => boolean;
}

/** For a statistic a cell is dry only if it has always been. */
const countsPastWater = (problem: Problem, names: readonly string[]): boolean =>
  dries(problem) && names.some((name) => statisticNamed(problem, name));

const layersAmong = (problem: Problem, names: readonly string[]): LayerName[] =>
  layersOf(problem).filter(
    (layer) => names.includes(layer) || (layer === 'h_max' && countsPastWater(problem, names)),
  );

export async function readBlock(
  { problem, engine, unperturbed }: Subject,
  span: RowSpan,
  names: readonly string[],
): Promise<Block> {
  const { grid } = problem;
  const { nx } = grid;
  const { spans, firstRow } = spansFor(problem, span, names);
  const rows = rowsIn(spans);
  const gather = (rowAt: (j: number) => Float64Array): Float64Array => {
    const values = new Float64Array(rows.length * nx);
    rows.forEach((j, n) => values.set(rowAt(j), n * nx));
    return values;
  };

  const centres = cellCentres(grid);
  const snapshot = {
    ...engine.clock,
    ...centres,
    fields: await readFields(problem, engine, layersAmong(problem, names), spans),
    bed: problem.bed && gather((j) => bedRow(engine.bed, j)),
    unperturbed:
      unperturbed &&
      Object.fromEntries(
        Object.entries(unperturbed).map(([name, all]) => [
          name,
          gather((j) => all.subarray(j * nx, (j + 1) * nx)),
        ]),
      ),
  };
  const block = problemOfRows(problem, rows);
  const inBlock = {
    ...snapshot,
    placeOf: (j: number) => (j >= span.first && j < span.end ? j - firstRow : rows.indexOf(j)),
  };
  const derive = (name: string): Float64Array =>
    FORCE_FIELDS.includes(name)
      ? forceDensity(problem, name, inBlock, span)
      : deriveField(block, snapshot, name);
  const derived = new Map(names.map((name) => [name, derive(name)]));
  const evaluator: Block['evaluator'] = (integrand) => {
    const inputs = integrand.fields.map((name) => derived.get(name)!);
    const valueAt = evaluatorOf(integrand, inputs);
    return (i, j) => {
      const cell = (j - firstRow) * nx + i;
      return valueAt(cell, centres.x[i], centres.y[j], snapshot.bed?.[cell] ?? 0, snapshot.time);
    };
  };
  const depths = snapshot.fields[countsPastWater(problem, names) ? 'h_max' : equationOf(problem).fields[0]];
  return {
    evaluator,
    isDry: (i, j) => dries(problem) && depths[(j - firstRow) * nx + i] <= problem.physics.dry_depth,
  };
}

/** A gauge by the shore must not mix the ground into the water's surface, so dry cells count only where all are dry. */
async function valueAtPoint(
  subject: Subject,
  integrand: CellFormula,
  point: readonly number[],
): Promise<number> {
  const around: { share: number; value: number; isDry: boolean }[] = [];
  for (const { j, cells } of rowsAround(subject.problem, point)) {
    const { evaluator, isDry } = await readBlock(subject, { first: j, end: j + 1 }, integrand.fields);
    const valueIn = evaluator(integrand);
    for (const { i, share } of cells) around.push({ share, value: valueIn(i, j), isDry: isDry(i, j) });
  }
  const wet = around.filter(({ isDry }) => !isDry);
  const counted = wet.length > 0 ? wet : around;
  const total = counted.length === around.length ? 1 : wet.reduce((sum, { share }) => sum + share, 0);
  return counted.reduce((sum, { share, value }) => sum + (share / total) * value, 0);
}

/** A history of the drag is taken often, and needs only the rows along the solid. */
const isAlongSolid = ({ kind, integrand }: Reduction): boolean =>
  kind === 'integral' && readsForce(integrand) && vanishesWithForce(integrand.term);

/** Where among an integrand's fields the arrival times are that have started. */
function arrivalsIn({ problem, engine }: Subject, { fields }: CellFormula): number[] {
  return statisticsAmong(problem, fields)
    .filter(({ kind, start }) => kind === 'first' && engine.clock.time >= start)
    .map(({ name }) => fields.indexOf(name));
}

/** A cell is left out if the integrand has no value there for want of an arrival time. */
function withoutUnreached(
  subject: Subject,
  { kind, integrand }: Reduction,
  valueIn: (i: number, j: number) => number,
): typeof valueIn {
  const arrivals = arrivalsIn(subject, integrand);
  if (arrivals.length === 0) return valueIn;
  return (i, j) => {
    const value = valueIn(i, j);
    const isUnreached = Number.isNaN(value) && arrivals.some((k) => Number.isNaN(integrand.values[k]));
    return isUnreached ? COMBINE[kind as keyof typeof COMBINE].start : value;
  };
}

/** All in one pass over the rows of `spans`. */
async function reduceOnHost(
  subject: Subject,
  reductions: readonly Reduction[],
  spans: readonly RowSpan[],
): Promise<number[]> {
  const { problem } = subject;
  const { nx } = problem.grid;
  const names = [...new Set(reductions.flatMap(({ integrand }) => integrand.fields))];
  const kinds = reductions.map(({ kind }) => kind as keyof typeof COMBINE);
  const totals = kinds.map((kind) => COMBINE[kind].start);
  const height = Math.ceil(CELLS_PER_BLOCK / nx);
  const row = new Float64Array(nx);
  const pacer = new Pacer();
  for (const span of spans) {
    for (let first = span.first; first < span.end; first += height) {
      const end = Math.min(first + height, span.end);
      const { evaluator } = await readBlock(subject, { first, end }, names);
      const integrands = reductions.map((each) => withoutUnreached(subject, each, evaluator(each.integrand)));
      for (let j = first; j < end; j++) {
        const weights = weightsIfAny(problem, j);
        integrands.forEach((valueIn, n) => {
          for (let i = 0; i < nx; i++) row[i] = valueIn(i, j);
          totals[n] = COMBINE[kinds[n]].join(totals[n], reduceRow(kinds[n], row, weights));
        });
      }
      if (pacer.due) await pacer.pause();
    }
  }
  // No cell has been reached, so none has the extreme.
  const isEmpty = (n: number): boolean =>
    kinds[n] !== 'integral' &&
    totals[n] === COMBINE[kinds[n]].start &&
    arrivalsIn(subject, reductions[n].integrand).length > 0;
  return totals.map((total, n) => (isEmpty(n) ? NaN : total));
}

/** The rows in which the host works out an integrand. */
function rowsFor(problem: Problem, reduction: Reduction): RowSpan[] {
  if (reduction.kind === 'at')
    return rowsAround(problem, reduction.point).map(({ j }) => ({ first: j, end: j + 1 }));
  return isAlongSolid(reduction) ? rowsWithForce(problem) : [{ first: 0, end: problem.grid.ny }];
}

/** The rows that it reads for that. */
function partsFor(problem: Problem, reduction: Reduction): StatePart[] {
  const { fields } = reduction.integrand;
  const spans = rowsFor(problem, reduction).flatMap((span) => spansFor(problem, span, fields).spans);
  return partsOf(layersAmong(problem, fields), spans);
}

/** The monitors and the totals, with one wait for a GPU. */
export async function measureRow(
  subject: Subject,
): Promise<{ monitors: Record<string, number>; totals: Totals }> {
  const { problem, engine } = subject;
  const reductions = problem.monitors.flatMap((monitor) => monitor.reductions);
  const cells = problem.grid.nx * problem.grid.ny;
  if (engine.measure && cells >= LEAST_CELLS_TO_COMPILE && reductions.some(({ kind }) => kind !== 'at')) {
    try {
      const { totals, results } = await engine.measure();
      const found = new Map(reductions.map((reduction) => [reduction, results.get(reduction)]));
      return { monitors: await finishMonitors(subject, found), totals };
    } catch (error) {
      // A limit on the address space may leave room for the state's WebAssembly memory, and not for a second.
      if (!isOutOfMemory(error)) throw error;
    }
  }
  // A grid of one block is read sooner than a shader is compiled.
  const reducer = cells > CELLS_PER_BLOCK ? engine.reducer : undefined;
  for (const reduction of reductions) if (reduction.kind !== 'at') await reducer?.prepare(reduction);
  const measure = async (): Promise<{ monitors: Record<string, number>; totals: Totals }> => {
    const onDevice = reductions.map(async (reduction) => reducer?.reduce(reduction, engine.clock.time));
    const [totals, ...found] = await Promise.all([engine.totals(), ...onDevice]);
    const results = new Map(reductions.map((reduction, n) => [reduction, found[n]]));
    return { monitors: await finishMonitors(subject, results), totals };
  };
  const parts = reductions.filter((each) => !reducer?.takes(each)).flatMap((each) => partsFor(problem, each));
  return engine.holding?.(parts, measure) ?? measure();
}

/** The host finds whatever `results` lacks. */
async function finishMonitors(
  subject: Subject,
  results: Map<Reduction, number | undefined>,
): Promise<Record<string, number>> {
  const { problem } = subject;
  const { monitors } = problem;
  const { time } = subject.engine.clock;
  for (const reduction of results.keys())
    if (reduction.kind === 'at')
      results.set(reduction, await valueAtPoint(subject, reduction.integrand, reduction.point));
  const left = [...results.keys()].filter((reduction) => results.get(reduction) === undefined);
  for (const group of [left.filter(isAlongSolid), left.filter((reduction) => !isAlongSolid(reduction))]) {
    if (group.length === 0) continue;
    const totals = await reduceOnHost(subject, group, rowsFor(problem, group[0]));
    totals.forEach((total, n) => results.set(group[n], total));
  }

  const resultOf = (reduction: Reduction): number =>
    results.get(reduction)! * (reduction.kind === 'integral' ? unitVolume(problem) : 1);
  const values: number[] = [];
  for (const { reductions, combine } of monitors)
    values.push(combine(reductions.map(resultOf), values, time));
  return Object.fromEntries(monitors.map(({ name }, n) => [name, values[n]]));
}
