import type { Pass } from '../../../shaders/kernel.js';
import type { GpuContext } from '../../../shaders/prelude.js';
import type { ScratchName } from '../../../shaders/schemes/fourth-order/scratch.js';
import type { Layers } from '../../model/state.js';
import type { DeviceClock } from '../device-clock.js';
import type { DeviceSides } from '../device-sides.js';
import type { BufferPool } from '../device/buffers.js';
import { compile, type Dispatch, type Resources } from '../device/pipeline.js';
import type { BandedState } from '../state/banded-state.js';

/** What the dispatches of a step are bound to. */
export interface StepResources {
  readonly pool: BufferPool;
  readonly context: GpuContext;
  readonly state: BandedState;
  readonly layers: Layers<BandedState>;
  /** Where there is a dye: the step's mass fluxes. */
  readonly flows?: BandedState;
  /** One for each band, if the problem has maps. */
  readonly maps: readonly GPUBuffer[];
  /** The length of each band's table of places near a solid. */
  readonly nearEntries: readonly number[];
  readonly clock: DeviceClock;
  /** What brings the clock's signals up to date. */
  readonly signals: readonly Dispatch[];
  /** Where the case has statistics of its own: their timings and signals. */
  readonly statisticSignals?: GPUBuffer;
  readonly sides?: DeviceSides;
  /** Where water can cross a side. */
  readonly crossings?: GPUBuffer;
  /** For the two-pass kernel. */
  readonly corners?: GPUBuffer;
  /** For the passes before the corners. */
  readonly scratch: Readonly<Partial<Record<ScratchName, GPUBuffer>>>;
}

/** All that a kernel may bind in the nth band, with the state in this copy. */
export function bandBuffers(resources: StepResources, n: number, copy: number): Resources {
  const { state, layers, flows, maps, clock, sides, scratch, corners, crossings, statisticSignals } =
    resources;
  const first = (of?: BandedState): GPUBuffer | undefined => of?.bands[n].copies[0];
  return {
    ...sides?.buffers,
    ...scratch,
    corners,
    crossings,
    signals: statisticSignals,
    clock: clock.buffer,
    band: state.bands[n].uniform,
    state: state.bands[n].copies[copy],
    maps: maps[n],
    flows: first(flows),
    dye: first(layers.dye),
    h_max: first(layers.h_max),
  };
}

/** Gives dispatches for a copy of the state. `own` has the other buffers of the nth band. */
export type BandPlan = (copy: number, own?: (n: number) => Resources) => Dispatch[];

/** Each band goes through all of the passes before the next, since they share the buffers between them. */
export async function planPasses(resources: StepResources, ...passes: Pass[]): Promise<BandPlan> {
  const launchers = await Promise.all(passes.map((pass) => compile(resources.pool, pass)));
  return (copy, own) =>
    resources.state.bands.flatMap(({ rows }, n) => {
      const buffers = { ...bandBuffers(resources, n, copy), ...own?.(n) };
      return passes.map((pass, k) => launchers[k](buffers, pass.invocations(rows, resources.nearEntries[n])));
    });
}
