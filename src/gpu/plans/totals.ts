import { ROWS_PER_PARTIAL, STATES_PER_PARTIAL, totalsKernel } from '../../../shaders/totals.js';
import { hasWeights } from '../../model/geometry/weights.js';
import { totalWeight } from '../../model/observing/fluid.js';
import { BED_LANE, deviationCodec } from '../../model/precision/deviations.js';
import { LANES, widen } from '../../model/precision/precision.js';
import { stridedSum } from '../../model/precision/reference.js';
import { dries, equationOf } from '../../model/problem.js';
import type { Totals } from '../../model/state.js';
import { submit } from '../device/pipeline.js';
import { cellBytes } from '../state/layout.js';
import { planPasses, type StepResources } from './resources.js';

/** Prepares the sums over all cells. Only one partial sum per 256 cells comes back to the host. */
export async function planTotals(resources: StepResources): Promise<() => Promise<Omit<Totals, 'crossed'>>> {
  const { pool, context, state, layers } = resources;
  const { problem, reference, precision } = context;
  const { nx, ny } = problem.grid;
  const count = nx * Math.ceil(context.bandRows / ROWS_PER_PARTIAL);
  const plan = await planPasses(resources, { ...totalsKernel(context), invocations: () => count });
  // Each band's part starts on a multiple of 256 bytes, as a binding must, and on a whole partial sum.
  const size = STATES_PER_PARTIAL * 256 * Math.ceil((count * cellBytes(precision)) / 256);
  const buffer = pool.create('partial sums', size * state.bands.length);
  const weight = hasWeights(problem) ? totalWeight(problem) : undefined;

  return async () => {
    const dispatches = plan(state.current, (n) => ({ partials: { buffer, offset: n * size, size } }));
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
      dye: layers.dye && { amount: sum(2 * LANES), hidden: sum(2 * LANES + 1) },
      kinetic: vector ? [sum(LANES + vector[0]) / 2, sum(LANES + vector[1]) / 2] : [0, 0],
    };
  };
}
