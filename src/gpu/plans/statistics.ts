// The dispatches that take the end of a step into the statistics.

import { stripCount, type Tuning } from '../../../shaders/schemes/strips.js';
import { readsField, statisticsOf } from '../../model/problem.js';
import { compile, type Dispatch } from '../device/pipeline.js';
import { planGhosts } from './ghosts.js';
import type { StepResources } from './resources.js';

/** Gives them for the copy of the state that the step ends in. Their shaders are loaded only by a run that has one. */
export async function planStatistics(
  resources: StepResources,
  tuning: Tuning,
): Promise<(copy: number) => Dispatch[]> {
  const { pool, context, state, clock, layers, maps, statisticSignals: signals } = resources;
  const { problem } = context;
  const statistics = statisticsOf(problem);
  if (statistics.length === 0) return () => [];
  const { statisticKernel, stripWidthOf, timingKernel } =
    await import('../../../shaders/statistics/kernels.js');
  const [timing, ghosts, launchers] = await Promise.all([
    signals && compile(pool, timingKernel(problem, clock.tick)),
    readsField(problem, statistics, 'vorticity') ? planGhosts(resources) : undefined,
    Promise.all(statistics.map((each) => compile(pool, statisticKernel({ ...context, tuning }, each)))),
  ]);
  const shared = { clock: clock.buffer, signals };
  return (copy) => [
    ...(timing ? [timing({ ...shared, band: state.bands[0].uniform }, 1)] : []),
    ...(ghosts?.[copy] ?? []),
    ...statistics.flatMap((statistic, k) =>
      state.bands.map(({ uniform, copies, rows }, n) => {
        const [layer, dye] = [statistic.name, 'dye'].map((name) => layers[name]?.bands[n].copies[0]);
        return launchers[k](
          { ...shared, band: uniform, state: copies[copy], maps: maps[n], layer, dye },
          stripCount({ ...tuning, stripWidth: stripWidthOf(statistic) }, problem.grid.nx, rows),
        );
      }),
    ),
  ];
}
