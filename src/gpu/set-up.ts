// Makes the buffers and the shaders of one problem, and sends it its starting state.

import { signalCount } from '../../shaders/statistics/rules.js';
import { edgesOf } from '../model/boundaries/edges.js';
import { formatCells } from '../model/messages/wording.js';
import type { Pacer } from '../model/pacer.js';
import { deviationCodec } from '../model/precision/deviations.js';
import { checkF32Range } from '../model/precision/f32-range.js';
import type { Precision } from '../model/precision/precision.js';
import { layersOf, type Problem } from '../model/problem.js';
import { StateSampler } from '../model/sampling.js';
import type { DeviceState, Reference, StartingState, Totals } from '../model/state.js';
import { chooseTick, DeviceClock } from './device-clock.js';
import { createCrossings } from './device-crossings.js';
import { DeviceSides } from './device-sides.js';
import type { BufferPool } from './device/buffers.js';
import { measureLatency } from './device/latency.js';
import { tryPairArithmetic } from './device/pair-trial.js';
import type { StepResources } from './plans/resources.js';
import { planSignals } from './plans/signals.js';
import { planSteps, type StepPlan } from './plans/step.js';
import { planTotals } from './plans/totals.js';
import { BandedState } from './state/banded-state.js';
import { largestBinding, planLayout, type KernelChoice } from './state/layout.js';
import { mapBufferBytes, nearPlaces, uploadMaps } from './state/maps.js';
import { upload, uploadState, type DeviceCells } from './state/transfers.js';
import { chooseTuning, type Tuning } from './tuning/tuning.js';

const PAIR_BYTES = 2 * Float32Array.BYTES_PER_ELEMENT;

export interface GpuOptions extends Partial<Tuning> {
  readonly device: GPUDevice;
  /** Destroy the device together with the backend. */
  readonly ownsDevice?: boolean;
  readonly kernel: KernelChoice;
  readonly tune?: boolean;
  readonly precision: Precision;
  readonly reference: Reference;
  /** In place of the device's limit on a storage binding. */
  readonly bindingBytes?: number;
  /** The exact form of the starting state, from a checkpoint that the GPU wrote. */
  readonly exact?: DeviceState;
}

export interface Parts extends DeviceCells, StepResources {
  readonly plan: StepPlan;
  readonly planningSeconds: number;
  readonly totals: () => Promise<Omit<Totals, 'crossed'>>;
  readonly latency: number;
}

export async function setUp(
  problem: Problem,
  start: StartingState,
  options: GpuOptions,
  pool: BufferPool,
  pacer: Pacer,
): Promise<Parts> {
  const { device, precision, reference, exact } = options;
  checkF32Range(problem, reference, precision);
  if (precision === 'extended' || problem.userProgram?.signals.length || problem.statistics)
    await tryPairArithmetic(device);
  const tuning = chooseTuning(device, problem, precision, options);
  const layout = planLayout(
    problem,
    options.kernel,
    options.bindingBytes ?? largestBinding(device),
    precision,
  );
  const near = layout.bands.map((band) => nearPlaces(problem, band, layout.ghosts));
  const purpose = `A grid of ${formatCells([problem.grid.nx, problem.grid.ny])}`;
  const { state, layers, flows, maps, corners, scratch } = await pool.allocating(
    purpose,
    layout.totalBytes,
    () => ({
      state: new BandedState(pool, layout),
      layers: Object.fromEntries(
        Object.entries(layout.layers).map(([name, shape]) => [name, new BandedState(pool, shape!)]),
      ),
      flows: layout.flows && new BandedState(pool, layout.flows),
      maps:
        layout.mapBytes > 0
          ? near.map(({ length }) => pool.create('maps', mapBufferBytes(problem, layout, length)))
          : [],
      corners: layout.cornerBytes > 0 ? pool.create('corners', layout.cornerBytes) : undefined,
      scratch: Object.fromEntries(
        Object.entries(layout.scratchBytes).map(([name, bytes]) => [name, pool.create(name, bytes)]),
      ),
    }),
  );

  const codec = deviationCodec(problem, reference);
  const target = { problem, bed: start.bed, codec, precision, state, layers };
  const fitting = exact?.precision === precision ? exact : undefined;
  const fixedSpeed = new StateSampler(problem, start.bed).fixedSpeed();
  const maxSpeed = Math.max(fixedSpeed, await uploadState(target, start, pacer, fitting?.deviations));
  for (const name of layersOf(problem))
    await upload(target, name, start.layers[name]!, pacer.part(1, 1), fitting?.layers[name]);
  await uploadMaps(target, layout, pool, maps, near, pacer.part(1, 1));
  const tick = exact?.tick ?? chooseTick(problem, maxSpeed);
  const clock = new DeviceClock(pool, tick, start, exact?.maxSpeed ?? maxSpeed, fixedSpeed);

  const edges = edgesOf(problem, start.bed);
  const context = {
    problem,
    edges,
    reference,
    precision,
    dyeRange: start.dyeRange,
    pitch: layout.pitch,
    bandRows: layout.bandRows,
  };
  const sides =
    edges.length > 0 || problem.laterals
      ? new DeviceSides(pool, problem, edges, codec, precision)
      : undefined;
  // A picture of the starting state may need its ghosts.
  sides?.send(clock, 0, start.clock.time);
  clock.write(start.clock.time);
  const resources = {
    pool,
    context,
    state,
    layers,
    flows,
    maps,
    nearEntries: near.map(({ length }) => length),
    clock,
    signals: await planSignals(pool, problem, state, clock),
    statisticSignals:
      problem.statistics && pool.create('statistic signals', signalCount(problem) * PAIR_BYTES),
    sides,
    corners,
    scratch,
    crossings: createCrossings(pool, problem, start),
  };
  const began = performance.now();
  const [plan, totals] = await Promise.all([
    planSteps(resources, { kernel: layout.kernel, tuning }),
    planTotals(resources),
  ]);
  const planningSeconds = (performance.now() - began) / 1000;
  const latency = await measureLatency(() => pool.read(clock.buffer));
  return { ...target, ...resources, plan, planningSeconds, totals, latency };
}
