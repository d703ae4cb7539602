// The dispatches of lateral flows that follow the stages.

import type { Pass } from '../../../shaders/kernel.js';
import { inletsIn, placesAfterStep } from '../../model/laterals/lateral.js';
import { compile, type Dispatch } from '../device/pipeline.js';
import type { StepResources } from './resources.js';

type ForCopy = (copy: number) => Dispatch[];

/** Each is for the copy of the state that a step ends in. Their shaders are loaded only by a run that has a lateral flow. */
export async function planLaterals(
  resources: StepResources,
): Promise<Record<'beforeDye' | 'afterDye', ForCopy>> {
  const { pool, context, state, clock, layers, maps, crossings } = resources;
  const { problem } = context;
  const passes = problem.laterals && (await import('../../../shaders/laterals/passes.js'));
  const plan = async (pass?: Pass): Promise<ForCopy> => {
    if (!pass) return () => [];
    const launch = await compile(pool, pass);
    return (copy) =>
      state.bands.map(({ uniform, copies, rows }, n) => {
        const own = {
          state: copies[copy],
          other: copies[copy === 0 ? 1 : 0],
          maps: maps[n],
          dye: layers.dye?.bands[n].copies[0],
        };
        return launch({ band: uniform, clock: clock.buffer, crossings, ...own }, pass.invocations(rows));
      });
  };
  const [beforeDye, afterDye] = await Promise.all([
    plan(layers.dye && inletsIn(problem).length > 0 ? passes!.inletDyePass(context) : undefined),
    plan(placesAfterStep(problem).length > 0 ? passes!.rainPass(context) : undefined),
  ]);
  return { beforeDye, afterDye };
}
