// Works out a problem's monitors: on the device or compiled where it can, and otherwise on the host, a few rows at a time.

import type { CellFormula } from '../../model/expressions/term.js';
import { cellArea, cellCentres, cellSize, clamp, GHOSTS, interior } from '../../model/grid.js';
import { deriveField } from '../../model/observing/derived.js';
import { COMBINE, type Reduction } from '../../model/observing/monitor.js';
import { Pacer } from '../../model/pacer.js';
import { layersOf, type Problem } from '../../model/problem.js';
import type { LayerName, RowSpan, StatePart, Totals } from '../../model/state.js';
import type { Backend } from '../backend.js';
import { partsOf, readFields, type Fields } from './fields.js';

/** A grid of one block is read sooner than a shader is compiled. */
const CELLS_PER_BLOCK = 2 ** 16;
/** On the CPU. Only the problem decides, since a resumed run must round as an unbroken one does. */
const LEAST_CELLS_TO_COMPILE = 2 ** 12;

interface Subject {
  readonly problem: Problem;
  readonly engine: Backend;
  readonly unperturbed?: Fields;
}

/** An integrand's value in the cell (i, j). */
type Evaluator = (integrand: CellFormula) => (i: number, j: number) => number;

/** The rows of `span`, with the row on either side of them if a derivative needs it. */
function spansFor(
  { grid: { ny }, boundaries }: Problem,
  span: RowSpan,
  names: readonly string[],
): { spans: RowSpan[]; firstRow: number } {
  const margin = names.includes('vorticity') ? 1 : 0;
  const wraps = boundaries.bottom === 'periodic';
  const inner = { first: Math.max(span.first - margin, 0), end: Math.min(span.end + margin, ny) };
  const below = wraps && span.first - margin < 0 ? [{ first: ny - 1, end: ny }] : [];
  const above = wraps && span.end + margin > ny ? [{ first: 0, end: 1 }] : [];
  return { spans: [...below, inner, ...above], firstRow: inner.first - below.length };
}

const layersAmong = (problem: Problem, names: readonly string[]): LayerName[] =>
  layersOf(problem).filter((layer) => names.includes(layer));

async function readBlock(
  { problem, engine, unperturbed }: Subject,
  span: RowSpan,
  names: readonly string[],
): Promise<Evaluator> {
  const { grid, boundaries } = problem;
  const { nx } = grid;
  const wraps = boundaries.bottom === 'periodic';
  const { spans, firstRow } = spansFor(problem, span, names);
  const rows = spans.flatMap(({ first, end }) => Array.from({ length: end - first }, (_, n) => first + n));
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
    bed: problem.bed && gather((j) => interior(engine.bed[j + GHOSTS], 1)),
    unperturbed:
      unperturbed &&
      Object.fromEntries(
        Object.entries(unperturbed).map(([name, all]) => [
          name,
          gather((j) => all.subarray(j * nx, (j + 1) * nx)),
        ]),
      ),
  };
  const block: Problem = {
    ...problem,
    grid: { ...grid, ny: rows.length, y: [0, rows.length * cellSize(grid).dy] },
    boundaries: wraps ? { ...boundaries, bottom: 'extrapolate', top: 'extrapolate' } : boundaries,
  };
  const derived = new Map(names.map((name) => [name, deriveField(block, snapshot, name)]));
  return ({ term: { evaluate }, fields, values, moveTo }) => {
    const arrays = fields.map((name) => derived.get(name)!);
    return (i, j) => {
      const cell = (j - firstRow) * nx + i;
      for (let k = 0; k < arrays.length; k++) values[k] = arrays[k][cell];
      moveTo(centres.x[i], centres.y[j], snapshot.bed?.[cell] ?? 0, snapshot.time);
      return evaluate();
    };
  };
}

/** The cells on either side of a position, each with its weight. Past the last centre a value stays level. */
function bracket(
  position: number,
  [low, high]: readonly number[],
  count: number,
  wraps: boolean,
): [number, number][] {
  const exact = ((position - low) / (high - low)) * count - 0.5;
  const at = wraps ? exact : clamp(exact, 0, count - 1);
  const before = Math.floor(at);
  const cells: [number, number][] = [
    [(before + count) % count, 1 - (at - before)],
    [(before + 1) % count, at - before],
  ];
  return cells.filter(([, weight]) => weight > 0);
}

async function valueAtPoint(
  subject: Subject,
  integrand: CellFormula,
  [x, y]: readonly number[],
): Promise<number> {
  const { grid, boundaries } = subject.problem;
  const columns = bracket(x, grid.x, grid.nx, boundaries.left === 'periodic');
  let sum = 0;
  for (const [j, tall] of bracket(y, grid.y, grid.ny, boundaries.bottom === 'periodic')) {
    const valueIn = (await readBlock(subject, { first: j, end: j + 1 }, integrand.fields))(integrand);
    for (const [i, wide] of columns) sum += tall * wide * valueIn(i, j);
  }
  return sum;
}

/** All in one pass over the grid. */
async function reduceOnHost(subject: Subject, reductions: readonly Reduction[]): Promise<number[]> {
  const { nx, ny } = subject.problem.grid;
  const names = [...new Set(reductions.flatMap(({ integrand }) => integrand.fields))];
  const rules = reductions.map(({ kind }) => COMBINE[kind as keyof typeof COMBINE]);
  const totals = rules.map(({ start }) => start);
  const height = Math.ceil(CELLS_PER_BLOCK / nx);
  const pacer = new Pacer();
  for (let first = 0; first < ny && reductions.length > 0; first += height) {
    const end = Math.min(first + height, ny);
    const evaluator = await readBlock(subject, { first, end }, names);
    rules.forEach(({ start, join }, n) => {
      const valueIn = evaluator(reductions[n].integrand);
      for (let j = first; j < end; j++) {
        let ofRow = start;
        for (let i = 0; i < nx; i++) ofRow = join(ofRow, valueIn(i, j));
        totals[n] = join(totals[n], ofRow);
      }
    });
    if (pacer.due) await pacer.pause();
  }
  return totals;
}

/** The rows that the host reads for a reduction. */
function partsFor(problem: Problem, reduction: Reduction): StatePart[] {
  const { grid, boundaries } = problem;
  const { fields } = reduction.integrand;
  if (reduction.kind !== 'at') return partsOf(layersAmong(problem, fields));
  const rows = bracket(reduction.point[1], grid.y, grid.ny, boundaries.bottom === 'periodic');
  const spans = rows.flatMap(([j]) => spansFor(problem, { first: j, end: j + 1 }, fields).spans);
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
    const { totals, results } = await engine.measure();
    const found = new Map(reductions.map((reduction) => [reduction, results.get(reduction)]));
    return { monitors: await finishMonitors(subject, found), totals };
  }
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
  const { grid, monitors } = subject.problem;
  const { time } = subject.engine.clock;
  for (const reduction of results.keys())
    if (reduction.kind === 'at')
      results.set(reduction, await valueAtPoint(subject, reduction.integrand, reduction.point));
  const left = [...results.keys()].filter((reduction) => results.get(reduction) === undefined);
  (await reduceOnHost(subject, left)).forEach((total, n) => results.set(left[n], total));

  const resultOf = (reduction: Reduction): number =>
    results.get(reduction)! * (reduction.kind === 'integral' ? cellArea(grid) : 1);
  const values: number[] = [];
  for (const { reductions, combine } of monitors)
    values.push(combine(reductions.map(resultOf), values, time));
  return Object.fromEntries(monitors.map(({ name }, n) => [name, values[n]]));
}
