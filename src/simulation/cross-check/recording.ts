// The first half of a cross-check: what a fast backend did.

import { REMEMBERED_STEPS } from '../../../shaders/time-step.js';
import { bedRow } from '../../model/grid.js';
import type { Pacer } from '../../model/pacer.js';
import { deviationCodec, rowCodec } from '../../model/precision/deviations.js';
import { widen } from '../../model/precision/precision.js';
import { findReference } from '../../model/precision/reference.js';
import { builtInLayers, type Problem } from '../../model/problem.js';
import type { Clock, ExactState, LayerName, Reference, RowVisitor } from '../../model/state.js';
import type { TakenStep } from '../../model/stepping/retakes.js';
import type { Backend } from '../backend.js';
import { BatchSizer } from '../batch-sizer.js';
import { exactStateRows } from '../restart.js';
import type { Result } from './comparison.js';

/** It is plain data, so a worker can judge it. */
export interface Recording {
  readonly kernel: string;
  readonly adapter: string;
  readonly precision: Backend['precision'];
  /** The state at rest that results are compared as deviations from. */
  readonly reference: Reference;
  readonly clock: Clock;
  readonly start: ExactState;
  readonly timeSteps: readonly TakenStep[];
  readonly end: Result;
}

/** A state in f64 as the GPU would hold it, were it not rounded. */
export async function deviationsOf(
  problem: Problem,
  backend: Backend,
  reference: Reference,
  pacer: Pacer,
): Promise<Result> {
  const { nx, ny } = problem.grid;
  const codec = deviationCodec(problem, reference);
  const read = async (layer?: LayerName): Promise<Float64Array> => {
    const { floats, encode } = rowCodec({ problem, precision: 'single', codec }, layer);
    const values = new Float64Array(nx * ny * floats);
    const keep: RowVisitor = (j, row) =>
      encode(row, bedRow(backend.bed, j), values.subarray(j * nx * floats));
    await backend.read(keep, pacer, { layer });
    return values;
  };
  const result: Result = { lanes: await read(), layers: {} };
  for (const layer of builtInLayers(problem)) result.layers[layer] = await read(layer);
  return result;
}

async function resultOf(
  problem: Problem,
  backend: Backend,
  reference: Reference,
  pacer: Pacer,
): Promise<Result> {
  const exact = backend.precision === 'double' ? undefined : await backend.readExact(pacer);
  if (!exact || !('device' in exact)) return deviationsOf(problem, backend, reference, pacer);
  return { lanes: widen(exact.device.deviations, exact.device.precision), layers: exact.device.layers };
}

async function openingOf(problem: Problem, backend: Backend, pacer: Pacer): Promise<Omit<Recording, 'end'>> {
  const { kernel, adapter, precision, clock, bed } = backend;
  const start = await backend.readExact(pacer);
  const rows = exactStateRows(problem, bed, start);
  const reference =
    'device' in start
      ? start.device.reference
      : await findReference(problem, { bed, rows, clock, layers: {} }, pacer);
  return { kernel, adapter, precision, reference, clock, start, timeSteps: [] };
}

/** Steps a backend until the recording, which may go on from an earlier one, has `steps` steps. */
export async function record(
  problem: Problem,
  backend: Backend,
  steps: number,
  pacer: Pacer,
  earlier?: Recording,
): Promise<Recording> {
  const opening = earlier ?? (await openingOf(problem, backend, pacer.part(0, 0)));
  const timeSteps = [...opening.timeSteps];
  const sizer = new BatchSizer(backend.latency);
  while (timeSteps.length < steps) {
    const count = Math.min(steps - timeSteps.length, sizer.stepsFor(), REMEMBERED_STEPS);
    const started = performance.now();
    await backend.advance(count, Infinity);
    sizer.record(count, (performance.now() - started) / 1000);
    timeSteps.push(...backend.recentSteps(count));
    await pacer.pause(timeSteps.length / steps);
  }
  return {
    ...opening,
    timeSteps,
    end: await resultOf(problem, backend, opening.reference, pacer.part(1, 1)),
  };
}
