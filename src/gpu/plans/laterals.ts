import { compile, type Dispatch } from '../device/pipeline.js';
import type { StepResources } from './resources.js';

/** Gives the dispatches for the copy of the state that a step ends in. Their shader is loaded only by a run that has a lateral flow. */
export async function planLaterals({
  pool,
  context,
  state,
  clock,
  layers,
  maps,
  crossings,
}: StepResources): Promise<(copy: number) => Dispatch[]> {
  if (!context.problem.laterals) return () => [];
  const { lateralsPass } = await import('../../../shaders/laterals/pass.js');
  const pass = lateralsPass(context);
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
}
