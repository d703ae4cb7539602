// The dispatches that move the layers along with the flow.

import { dyeKernel, dyeReadsNeighbours } from '../../../shaders/dye.js';
import { greatestDepthKernel, LAYER_STRIP_WIDTH } from '../../../shaders/layers.js';
import type { SchemeContext } from '../../../shaders/schemes/stage.js';
import { stripCount } from '../../../shaders/schemes/strips.js';
import { compile, type Dispatch, type Launcher, type Resources } from '../device/pipeline.js';
import { planGhosts, planHalos } from './ghosts.js';
import type { StepResources } from './resources.js';

/** For the copy of the state that a step starts or ends in, and for whether the step's number is odd. */
export type LayerPlan = Record<'before' | 'after', (copy: number, isOdd: boolean) => Dispatch[]>;

export async function planLayers(resources: StepResources, context: SchemeContext): Promise<LayerPlan> {
  const { pool, state, clock, layers } = resources;
  const { dye, h_max: deepest } = layers;
  const needsGhosts = dye && dyeReadsNeighbours(context.problem) && !context.findsGhosts;
  const [alongX, alongY, halos, ghosts, keep] = await Promise.all([
    dye && compile(pool, dyeKernel(context, 'X')),
    dye && compile(pool, dyeKernel(context, 'Y')),
    dye && planHalos(resources, dye),
    needsGhosts ? planGhosts(resources) : undefined,
    deepest && compile(pool, greatestDepthKernel(context)),
  ]);

  const overBands = (launch: Launcher, copy: number, own: (band: number) => Resources): Dispatch[] =>
    state.bands.map(({ uniform, copies, rows }, n) =>
      launch(
        { band: uniform, clock: clock.buffer, state: copies[copy], ...own(n) },
        stripCount({ ...context.tuning, stripWidth: LAYER_STRIP_WIDTH }, context.problem.grid.nx, rows),
      ),
    );
  const sweep = (isAlongY: boolean, copy: number, from: number): Dispatch[] => {
    if (!dye) return [];
    const own = (n: number): Resources => ({
      dye: dye.bands[n].copies[from],
      next: dye.bands[n].copies[1 - from],
    });
    return isAlongY ? [...halos![from], ...overBands(alongY!, copy, own)] : overBands(alongX!, copy, own);
  };
  return {
    before: (copy, isOdd) => sweep(isOdd, copy, 0),
    after: (copy, isOdd) => [
      ...(ghosts?.[copy] ?? []),
      ...sweep(!isOdd, copy, 1),
      ...(keep ? overBands(keep, copy, (n) => ({ layer: deepest!.bands[n].copies[0] })) : []),
    ],
  };
}
