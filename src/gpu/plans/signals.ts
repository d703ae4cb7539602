import type { Problem } from '../../model/problem.js';
import type { DeviceClock } from '../device-clock.js';
import type { BufferPool } from '../device/buffers.js';
import { compile, type Dispatch } from '../device/pipeline.js';
import type { BandedState } from '../state/banded-state.js';

/** Its shader is loaded only by a run whose own physics depends on the time. */
export async function planSignals(
  pool: BufferPool,
  { userProgram }: Problem,
  state: BandedState,
  clock: DeviceClock,
): Promise<Dispatch[]> {
  if (!userProgram?.signals.length) return [];
  const { signalsKernel } = await import('../../../shaders/sources/signals.js');
  const kernel = signalsKernel(userProgram, clock.tick);
  const launch = await compile(pool, kernel);
  return [launch({ band: state.bands[0].uniform, clock: clock.buffer }, kernel.workgroupSize)];
}
