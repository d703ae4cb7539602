// The dispatches that move the layers along with the flow after its step, with the lateral flows between them.

import { DYE_STRIP_WIDTHS, dyeKernel } from '../../../shaders/dye/sweeps.js';
import type { SchemeContext } from '../../../shaders/schemes/stage.js';
import { stripCount } from '../../../shaders/schemes/strips.js';
import { dyeExchangePass } from '../../../shaders/weights/near-passes.js';
import { dries } from '../../model/problem.js';
import { compile, type Dispatch, type Launcher, type Resources } from '../device/pipeline.js';
import { planHalos } from './ghosts.js';
import { planLaterals } from './laterals.js';
import type { StepResources } from './resources.js';
import { planStatistics } from './statistics.js';

/** Gives a whole step, from its stages, the copy of the state that they end in, and whether its number is odd. */
export type LayerPlan = (flow: readonly Dispatch[], copy: number, isOdd: boolean) => Dispatch[];

export async function planLayers(resources: StepResources, context: SchemeContext): Promise<LayerPlan> {
  const { pool, state, clock, layers, flows } = resources;
  const { dye } = layers;
  const sweepsAlong = (axis: 'X' | 'Y'): Promise<Launcher[]> =>
    Promise.all([false, true].map((isLast) => compile(pool, dyeKernel(context, axis, isLast))));
  const [X, Y, halos, flowHalos, exchange, laterals, statistics] = await Promise.all([
    dye && sweepsAlong('X'),
    dye && sweepsAlong('Y'),
    dye && planHalos(resources, dye),
    flows && planHalos(resources, flows),
    dye && context.problem.solid && compile(pool, dyeExchangePass(context)),
    planLaterals(resources),
    planStatistics(resources, context.tuning),
  ]);

  const overBands = (
    launch: Launcher,
    stripWidth: number,
    copy: number,
    own: (band: number) => Resources,
  ): Dispatch[] =>
    state.bands.map(({ uniform, copies, rows }, n) =>
      launch(
        { band: uniform, clock: clock.buffer, state: copies[copy], ...own(n) },
        stripCount({ ...context.tuning, stripWidth }, context.problem.grid.nx, rows),
      ),
    );
  const sweep = (axis: 'X' | 'Y', copy: number, from: number): Dispatch[] => {
    const own = (n: number): Resources => ({
      maps: resources.maps[n],
      flows: flows!.bands[n].copies[0],
      dye: dye!.bands[n].copies[from],
      next: dye!.bands[n].copies[1 - from],
    });
    const readsOtherRows = axis === 'Y' || dries(context.problem);
    return [
      ...(readsOtherRows ? halos![from] : []),
      ...overBands({ X, Y }[axis]![from], DYE_STRIP_WIDTHS[axis], copy, own),
    ];
  };
  const exchanges = exchange
    ? state.bands.map(({ uniform }, n) => {
        const buffers = {
          maps: resources.maps[n],
          flows: flows!.bands[n].copies[0],
          dye: dye!.bands[n].copies[0],
        };
        return exchange({ band: uniform, clock: clock.buffer, ...buffers }, resources.nearEntries[n]);
      })
    : [];
  return (flow, copy, isOdd) => [
    // The corners on a solid read the dye's ghosts.
    ...(exchange ? halos![0] : []),
    ...flow,
    ...exchanges,
    ...laterals.beforeDye(copy),
    ...(dye
      ? [...flowHalos![0], ...sweep(isOdd ? 'Y' : 'X', copy, 0), ...sweep(isOdd ? 'X' : 'Y', copy, 1)]
      : []),
    ...laterals.afterDye(copy),
    ...statistics(copy),
  ];
}
