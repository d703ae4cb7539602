// The dispatches that bring ghosts up to date: those of each band's own sides, then the halos between bands.

import { startKernel } from '../../../shaders/boundaries/drives.js';
import { ghostKernel } from '../../../shaders/boundaries/ghosts.js';
import { copyKernel } from '../../../shaders/copy.js';
import { compile, type Dispatch } from '../device/pipeline.js';
import type { Band, BandedState } from '../state/banded-state.js';
import { VECTOR_BYTES } from '../state/layout.js';
import { bandBuffers, planPasses, type StepResources } from './resources.js';

/** For each copy of the state or of a layer, what sends the bands' edge rows to their neighbours. */
export async function planHalos({ pool, context }: StepResources, of: BandedState): Promise<Dispatch[][]> {
  const { bands, ghosts } = of;
  if (bands.length === 1) return bands[0].copies.map(() => []);
  const vectors = (ghosts * of.rowBytes) / VECTOR_BYTES;
  const copy = await compile(pool, copyKernel(vectors, 64));
  const seams: [Band, Band][] = bands.slice(1).map((above, n) => [bands[n], above]);
  if (context.problem.boundaries.top === 'periodic') seams.push([bands.at(-1)!, bands[0]]);
  return bands[0].copies.map((_, which) => {
    const rowsFrom = (band: Band, j: number): GPUBufferBinding => ({
      buffer: band.copies[which],
      offset: of.rowOffset(band, band.firstRow + j),
      size: ghosts * of.rowBytes,
    });
    return seams.flatMap(([below, above]) => [
      copy({ state: rowsFrom(below, below.rows - ghosts), next: rowsFrom(above, -ghosts) }, vectors),
      copy({ state: rowsFrom(above, 0), next: rowsFrom(below, below.rows) }, vectors),
    ]);
  });
}

/** For each copy of the state: before a stage, or without one for a reader between steps. */
export async function planGhosts(resources: StepResources, stage?: number): Promise<Dispatch[][]> {
  const { pool, context, state, clock, sides, signals } = resources;
  const startsStep = stage === 0;
  const [first, others, start, halos] = await Promise.all([
    planPasses(resources, ghostKernel({ ...context, stage }, clock.tick)),
    // One band starts the step, unless all must first report the wave speeds of the ghosts that follow a rule.
    startsStep && !sides && state.bands.length > 1 && planPasses(resources, ghostKernel(context, clock.tick)),
    startsStep && sides && compile(pool, startKernel(context.problem, clock.tick)),
    planHalos(resources, state),
  ]);
  return halos.map((halo, copy) => [
    ...(others ? others(copy).with(0, first(copy)[0]) : first(copy)),
    ...halo,
    ...(start ? [start(bandBuffers(resources, 0, copy), 1)] : []),
    ...(startsStep ? signals : []),
  ]);
}
