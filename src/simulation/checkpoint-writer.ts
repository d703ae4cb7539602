import { GpuBackend } from '../gpu/backend.js';
import type { NdArray } from '../io/npy.js';
import { scalar, writeNpz, type Chunks } from '../io/npz.js';
import { Pacer } from '../model/pacer.js';
import { floatsPerCell, LANES } from '../model/precision.js';
import { equationOf, type Problem } from '../model/problem.js';
import { flattenBed } from '../model/sampling.js';
import { FORMAT_VERSION, type Metadata, type RunRecords } from './checkpoint-format.js';
import { historyColumns } from './diagnostics.js';
import type { Solver } from './solver.js';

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
    state + (problem.perturbation ? length : 0) + storedInitial(problem).length + (problem.bed ? 1 : 0);
  return arrays * problem.grid.nx * problem.grid.ny * Float64Array.BYTES_PER_ELEMENT;
}

export function storedInitial({ initial }: Problem): [string, ArrayLike<number>][] {
  return Object.entries(initial).flatMap(([name, { data }]) =>
    typeof data === 'function' ? [] : [[name, data]],
  );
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
    let gpu: Metadata['gpu'];
    if (engine instanceof GpuBackend) {
      const { precision, deviations, reference, tick, maxSpeed } = await engine.readExact(new Pacer());
      arrays.deviations = { shape: [...shape, floatsPerCell(precision)], values: deviations };
      gpu = {
        kernel: engine.kernel,
        precision,
        reference: { ...reference, rest: [...reference.rest] },
        tick,
        maxSpeed,
      };
    } else {
      add('', Object.entries(await solver.readFields()));
    }
    if (problem.bed) add('', [['b', flattenBed(problem, engine.bed)]]);
    add('initial_', storedInitial(problem));
    add('unperturbed_', Object.entries(solver.unperturbed ?? {}));

    const { source, schedule, history, frameTimes } = records;
    const metadata: Metadata = {
      case: source,
      options: pinnedOptions(problem),
      stored: {
        bed: typeof problem.bed?.data === 'object',
        initial: storedInitial(problem).map(([name]) => name),
      },
      clock: engine.clock,
      perturbed: solver.unperturbed !== undefined,
      gpu,
      schedule: { ...schedule, at: [...schedule.at], formats: [...schedule.formats] },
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
