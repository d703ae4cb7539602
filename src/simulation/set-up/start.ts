// What every backend's set-up begins with.

import type { CpuOptions } from '../../cpu/backend.js';
import type { ThreadOptions } from '../../cpu/slabs/threads.js';
import type { GpuOptions } from '../../gpu/set-up.js';
import { checkSideValues, withDyeOfLaterals, withDyeOfSides } from '../../model/boundaries/checks.js';
import { dyeRangeOf } from '../../model/dye.js';
import { initialLayers } from '../../model/layers.js';
import { checkSources } from '../../model/messages/source-faults.js';
import type { Pacer } from '../../model/pacer.js';
import { hasDye, type Problem } from '../../model/problem.js';
import { sampleBed, StateSampler } from '../../model/sampling.js';
import type { RowSource, StartingState } from '../../model/state.js';
import type { SimulationOptions } from '../options.js';
import { restartRows, type Restart } from '../restart.js';

const MOST_REMEMBERED_CELLS = 2 ** 20;

export interface BackendOptions
  extends
    SimulationOptions,
    Pick<GpuOptions, 'bindingBytes'>,
    Pick<CpuOptions, 'slabBytes'>,
    Pick<ThreadOptions, 'mayBlock'> {
  /** The run will end at this step, in place of its end time. */
  readonly stepLimit?: number;
  /** The CPU stands in for a GPU, and so chooses its precision as that would. */
  readonly standsIn?: boolean;
  /** Called with each initial row that the set-up reads. */
  readonly onInitialRow?: RowSource;
}

/** The set-up reads its rows several times, and on a small grid can afford to keep them. */
function remembered({ grid }: Problem, rows: RowSource): RowSource {
  if (grid.nx * grid.ny > MOST_REMEMBERED_CELLS) return rows;
  const known: Float64Array[] = [];
  return (j, out) => {
    if (known[j]) return out.set(known[j]);
    rows(j, out);
    known[j] = out.slice();
  };
}

async function sampleStart(
  problem: Problem,
  { onInitialRow }: BackendOptions,
  pacer: Pacer,
  restart?: Restart,
): Promise<StartingState> {
  await problem.solid?.prepare(pacer.part(0, 0));
  const bed = await sampleBed(problem, pacer.part(0, 0.1));
  checkSideValues(problem, restart?.clock.time ?? 0, true);
  const dyeRange = hasDye(problem)
    ? withDyeOfLaterals(problem, withDyeOfSides(problem, restart?.dyeRange ?? dyeRangeOf(problem, bed)))
    : undefined;
  if (restart) {
    const isDrawnInSingle = restart.changedByHandAt !== undefined && restart.precision === 'single';
    return { ...restart, ...restartRows(problem, bed, restart), bed, dyeRange, isDrawnInSingle };
  }
  const sampler = new StateSampler(problem, bed);
  const rows = remembered(problem, (j, out) => {
    sampler.row(j, out);
    onInitialRow?.(j, out);
  });
  return {
    bed,
    rows,
    layers: initialLayers(problem, { bed, rows, dyeRange }),
    dyeRange,
    clock: { time: 0, steps: 0 },
  };
}

export async function startingState(
  problem: Problem,
  options: BackendOptions,
  pacer: Pacer,
  restart?: Restart,
): Promise<StartingState> {
  const start = await sampleStart(problem, options, pacer, restart);
  await checkSources(problem, start, pacer.part(0.1, 0.1));
  return start;
}
