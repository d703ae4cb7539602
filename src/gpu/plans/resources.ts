import type { GpuContext } from '../../../shaders/prelude.js';
import type { ScratchName } from '../../../shaders/schemes/fourth-order/scratch.js';
import type { Layers } from '../../model/state.js';
import type { DeviceSides } from '../device-sides.js';
import type { DeviceClock } from '../device-clock.js';
import type { BufferPool } from '../device/buffers.js';
import type { Dispatch } from '../device/pipeline.js';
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
