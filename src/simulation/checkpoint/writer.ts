import type { CaseOptions } from '../../cases/definition.js';
import type { KernelName } from '../../gpu/state/layout.js';
import type { NdArray } from '../../io/numpy/npy.js';
import { scalar, writeNpz, type Chunks } from '../../io/numpy/npz.js';
import { showDye } from '../../model/dye.js';
import { LAYER_WIDTHS } from '../../model/layers.js';
import { historyColumns } from '../../model/observing/history.js';
import { Pacer } from '../../model/pacer.js';
import { floatsPerLayerCell } from '../../model/precision/deviations.js';
import { floatsPerCell, LANES } from '../../model/precision/precision.js';
import { holdsSurface, equationOf, hasDye, layersOf, type Problem } from '../../model/problem.js';
import { flattenBed } from '../../model/sampling.js';
import type { Side } from '../../model/boundaries/kinds.js';
import { countsCrossings, CROSSING_PARTS, faceCount } from '../../model/boundaries/crossings.js';
import type { ExactState, LayerName, Reference } from '../../model/state.js';
import type { Solver } from '../solver.js';
import { FORMAT_VERSION, LAYER_ARRAYS, type RunRecords } from './format.js';
import type { Metadata } from './metadata.js';

/** The options that pin every choice of a problem, apart from its arrays. */
export function pinnedOptions({
  grid,
  scheme,
  integrator,
  cfl,
  dt,
  coriolisLimit,
  endTime,
  parameters,
}: Problem): Metadata['options'] {
  return { cells: [grid.nx, grid.ny], scheme, integrator, cfl, dt, coriolisLimit, endTime, parameters };
}

/** The most that an archive of this problem can hold: a checkpoint with every extra. */
export function largestArchiveBytes(problem: Problem, precision: Solver['precision'] = 'double'): number {
  const { length } = equationOf(problem).fields;
  const state = precision === 'extended' ? LANES : length;
  const arrays =
    state +
    (problem.perturbation ? length : 0) +
    storedInitial(problem).length +
    (problem.bed ? (precision === 'double' && holdsSurface(problem) ? 2 : 1) : 0) +
    layersOf(problem).length +
    (hasDye(problem) ? LAYER_WIDTHS.dye : 0);
  return arrays * problem.grid.nx * problem.grid.ny * Float64Array.BYTES_PER_ELEMENT;
}

function storedInitial({ initial }: Problem): [string, ArrayLike<number>][] {
  return Object.entries(initial).flatMap(([name, { data }]) =>
    typeof data === 'function' ? [] : [[name, data]],
  );
}

/** The options that stand in for a problem's files. */
export function storedOptions(
  problem: Problem,
): Required<Pick<CaseOptions, 'initial' | 'series'>> & Pick<CaseOptions, 'bed' | 'extent'> {
  const { grid, bed, drives } = problem;
  const series = Object.entries(drives).flatMap(([side, { value }]) =>
    typeof value === 'function' ? [] : [[side, value] as const],
  );
  const hasArray = typeof bed?.data === 'object';
  return {
    initial: Object.fromEntries(storedInitial(problem)),
    series: Object.fromEntries(series),
    bed: hasArray ? bed.data : undefined,
    extent: hasArray ? { x: grid.x, y: grid.y } : undefined,
  };
}

function backendMetadata(exact: ExactState, kernel: KernelName): Pick<Metadata, 'backend' | 'gpu' | 'cpu'> {
  const copyOf = ({ rest, bed }: Reference): { rest: number[]; bed: number } => ({ rest: [...rest], bed });
  if (exact.kind === 'gpu') {
    const { precision, reference, tick, maxSpeed } = exact.device;
    return { backend: exact.kind, gpu: { kernel, precision, reference: copyOf(reference), tick, maxSpeed } };
  }
  const reference = 'device' in exact ? copyOf(exact.device.reference) : undefined;
  return { backend: exact.kind, cpu: exact.memo && { ...exact.memo, reference } };
}

/** All that the run needs to go on: its case, its inputs, its exact state and its records. */
export function saveCheckpoint(solver: Solver, records: RunRecords): Promise<Chunks> {
  const { problem, engine } = solver;
  const shape = [problem.grid.ny, problem.grid.nx];
  return solver.exclusively(async () => {
    const arrays: Record<string, NdArray> = {};
    const add = (prefix: string, fields: [string, ArrayLike<number>][]): void => {
      for (const [name, data] of fields) {
        arrays[prefix + name] = {
          shape,
          values: data instanceof Float64Array ? data : Float64Array.from(data),
        };
      }
    };
    const exact = await engine.readExact(new Pacer());
    if ('device' in exact) {
      const { precision, deviations, layers } = exact.device;
      arrays.deviations = { shape: [...shape, floatsPerCell(precision)], values: deviations };
      for (const [name, values] of Object.entries(layers))
        arrays[`device_${LAYER_ARRAYS[name as LayerName]}`] = {
          shape: [...shape, floatsPerLayerCell(name as LayerName, precision)],
          values,
        };
    } else {
      const { dye, h_max } = exact.layers;
      add('', Object.entries({ ...exact.fields, ...(h_max && { h_max }) }));
      if (dye) {
        arrays[LAYER_ARRAYS.dye] = { shape: [...shape, LAYER_WIDTHS.dye], values: dye };
        add('', [['dye', showDye(dye, engine.dyeRange!, new Float64Array(dye.length / LAYER_WIDTHS.dye))]]);
      }
      if (exact.surface) add('', [['cpu_surface', exact.surface]]);
    }
    if (problem.bed) add('', [['b', flattenBed(problem, engine.bed)]]);
    add('initial_', storedInitial(problem));
    add('unperturbed_', Object.entries(solver.unperturbed ?? {}));
    const { series, extent } = storedOptions(problem);
    for (const [side, { times, values }] of Object.entries(series))
      arrays[`series_${side}`] = {
        shape: [2, times.length],
        values: Float64Array.from([times, values].flatMap((part) => Array.from(part))),
      };

    if (countsCrossings(problem))
      arrays.crossed = {
        shape: [faceCount(problem), CROSSING_PARTS],
        values: (await engine.totals()).crossed,
      };

    const { source, schedule, history, frameTimes } = records;
    const metadata: Metadata = {
      case: source,
      options: pinnedOptions(problem),
      stored: {
        bed: typeof problem.bed?.data === 'object',
        initial: storedInitial(problem).map(([name]) => name),
        series: Object.keys(series) as Side[],
        extent: extent as Metadata['stored']['extent'],
      },
      clock: engine.clock,
      retakes: { caution: engine.retakes.stepFactor, count: engine.retakes.count },
      waterBudget: solver.ledger,
      perturbed: solver.unperturbed !== undefined,
      ...backendMetadata(exact, engine.kernel as KernelName),
      schedule: schedule as Metadata['schedule'],
    };
    const json = new TextEncoder().encode(JSON.stringify(metadata));
    return writeNpz({
      format_version: scalar(FORMAT_VERSION),
      metadata: { shape: [json.length], values: json },
      history: {
        shape: [history.length, historyColumns(problem).length],
        values: Float64Array.from(history.flat()),
      },
      frame_times: { shape: [frameTimes.length], values: Float64Array.from(frameTimes) },
      ...arrays,
    });
  });
}
