import type { GpuContext } from '../../../shaders/prelude.js';
import { ROWS_PER_PARTIAL, STATES_PER_PARTIAL, totalsKernel } from '../../../shaders/totals.js';
import { hasWeights } from '../../model/geometry/weights.js';
import { totalWeight } from '../../model/observing/fluid.js';
import { BED_LANE, deviationCodec } from '../../model/precision/deviations.js';
import { LANES, widen } from '../../model/precision/precision.js';
import { stridedSum } from '../../model/precision/reference.js';
import { dries, equationOf } from '../../model/problem.js';
import type { Totals } from '../../model/state.js';
import type { BufferPool } from '../device/buffers.js';
import { compile, submit } from '../device/pipeline.js';
import type { BandedState } from '../state/banded-state.js';
import { cellBytes } from '../state/layout.js';

/** Prepares the sums over all cells. Only one partial sum per 256 cells comes back to the host. */
export async function planTotals(
  pool: BufferPool,
  context: GpuContext,
  state: BandedState,
  maps: readonly GPUBuffer[],
  dye?: BandedState,
): Promise<() => Promise<Omit<Totals, 'crossed'>>> {
  const { problem, reference, precision } = context;
  const { nx, ny } = problem.grid;
  const launch = await compile(pool, totalsKernel(context));
  const count = nx * Math.ceil(context.bandRows / ROWS_PER_PARTIAL);
  // Each band's part starts on a multiple of 256 bytes, as a binding must, and on a whole partial sum.
  const size = STATES_PER_PARTIAL * 256 * Math.ceil((count * cellBytes(precision)) / 256);
  const buffer = pool.create('partial sums', size * state.bands.length);
  const weight = hasWeights(problem) ? totalWeight(problem) : undefined;

  return async () => {
    const dispatches = state.bands.map(({ uniform, copies }, n) =>
      launch(
        {
          band: uniform,
          state: copies[state.current],
          maps: maps[n],
          dye: dye?.bands[n].copies[0],
          partials: { buffer, offset: n * size, size },
        },
        count,
      ),
    );
    submit(pool, dispatches);
    const partials = widen(new Float32Array(await pool.read(buffer)), precision);
    const sum = (lane: number): number => stridedSum(partials, lane, STATES_PER_PARTIAL * LANES);
    const { vector } = equationOf(problem);
    const lake = dries(problem) ? sum(BED_LANE) : 0;
    return {
      // Over a bed lane 0 is the surface, but the bed's deviations from its mean add up to nothing.
      fields: deviationCodec(problem, reference).origins.fields.map(
        (rest, lane) =>
          (weight === undefined ? rest * nx * ny : rest * weight) + sum(lane) + (lane === 0 ? lake : 0),
      ),
      dye: dye && { amount: sum(2 * LANES), hidden: sum(2 * LANES + 1) },
      kinetic: vector ? [sum(LANES + vector[0]) / 2, sum(LANES + vector[1]) / 2] : [0, 0],
    };
  };
}
