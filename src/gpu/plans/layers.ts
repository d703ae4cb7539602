// The dispatches that follow the stages: those of the dye, of the lateral flows and of the statistics.
// Some of their shaders are loaded only by a run that needs them.

import { dyeKernel } from '../../../shaders/dye/sweeps.js';
import type { SchemeContext } from '../../../shaders/schemes/stage.js';
import { dyeExchangePass } from '../../../shaders/weights/near-passes.js';
import { inletsIn, placesAfterStep } from '../../model/laterals/lateral.js';
import { dries, readsField, statisticsOf } from '../../model/problem.js';
import { compile, type Dispatch } from '../device/pipeline.js';
import type { BandedState } from '../state/banded-state.js';
import { planGhosts, planHalos } from './ghosts.js';
import { bandBuffers, planPasses, type BandPlan, type StepResources } from './resources.js';

/** For the copy of the state that a step ends in. */
type AfterStages = (copy: number, isOdd: boolean) => Dispatch[];

const lateralPasses = (): Promise<typeof import('../../../shaders/laterals/passes.js')> =>
  import('../../../shaders/laterals/passes.js');

async function planDye(
  resources: StepResources,
  context: SchemeContext,
  dye: BandedState,
): Promise<AfterStages> {
  const { problem } = context;
  const sweepsAlong = (axis: 'X' | 'Y'): Promise<BandPlan[]> =>
    Promise.all([false, true].map((isLast) => planPasses(resources, dyeKernel(context, axis, isLast))));
  const [X, Y, halos, [flowHalos], gains] = await Promise.all([
    sweepsAlong('X'),
    sweepsAlong('Y'),
    planHalos(resources, dye),
    planHalos(resources, resources.flows!),
    planPasses(
      resources,
      ...(problem.solid ? [dyeExchangePass(context)] : []),
      ...(inletsIn(problem).length > 0 ? [(await lateralPasses()).inletDyePass(context)] : []),
    ),
  ]);
  return (copy, isOdd) => [
    ...gains(copy),
    ...flowHalos,
    ...(isOdd ? [Y, X] : [X, Y]).flatMap((sweeps, from) => [
      ...(sweeps === Y || dries(problem) ? halos[from] : []),
      ...sweeps[from](copy, (n) => ({ dye: dye.bands[n].copies[from], next: dye.bands[n].copies[1 - from] })),
    ]),
  ];
}

async function planRain(resources: StepResources): Promise<AfterStages> {
  const plan = await planPasses(resources, (await lateralPasses()).rainPass(resources.context));
  return (copy) => plan(copy, (n) => ({ other: resources.state.bands[n].copies[copy === 0 ? 1 : 0] }));
}

async function planStatistics(
  resources: StepResources,
  { problem, tuning }: SchemeContext,
): Promise<AfterStages> {
  const { pool, context, clock, layers } = resources;
  const statistics = statisticsOf(problem);
  const { statisticKernel, timingKernel } = await import('../../../shaders/statistics/kernels.js');
  const [timing, ghosts, plans] = await Promise.all([
    problem.statistics && compile(pool, timingKernel(problem, clock.tick)),
    readsField(problem, statistics, 'vorticity') ? planGhosts(resources) : undefined,
    Promise.all(
      statistics.map((each) => planPasses(resources, statisticKernel({ ...context, tuning }, each))),
    ),
  ]);
  return (copy) => [
    ...(timing ? [timing(bandBuffers(resources, 0, copy), 1)] : []),
    ...(ghosts?.[copy] ?? []),
    ...statistics.flatMap(({ name }, k) =>
      plans[k](copy, (n) => ({ layer: layers[name]!.bands[n].copies[0] })),
    ),
  ];
}

/** Gives a whole step from its stages. */
export async function planLayers(
  resources: StepResources,
  context: SchemeContext,
): Promise<(stages: readonly Dispatch[], ...end: Parameters<AfterStages>) => Dispatch[]> {
  const [{ problem }, { dye }] = [context, resources.layers];
  const [halos, ...plans] = await Promise.all([
    // The corners on a solid read the dye's ghosts.
    dye && problem.solid && planHalos(resources, dye),
    dye && planDye(resources, context, dye),
    placesAfterStep(problem).length > 0 && planRain(resources),
    statisticsOf(problem).length > 0 && planStatistics(resources, context),
  ]);
  return (stages, ...end) => [
    ...(halos?.[0] ?? []),
    ...stages,
    ...plans.flatMap((plan) => (plan ? plan(...end) : [])),
  ];
}
