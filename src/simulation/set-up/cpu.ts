import { CpuBackend, cpuMemoryBytes } from '../../cpu/backend.js';
import { startCrew, ThreadError, workerCount } from '../../cpu/slabs/threads.js';
import { Pacer } from '../../model/pacer.js';
import type { CpuPrecision } from '../../model/precision/precision.js';
import type { Problem } from '../../model/problem.js';
import type { StartingState } from '../../model/state.js';
import type { Chosen } from '../backend.js';
import { checkHostMemory, explainMemory } from '../memory.js';
import { chooseCpuPrecision } from '../precision/choice.js';
import { surveyStart } from '../precision/survey.js';
import type { Restart } from '../restart.js';
import { expectedSteps } from './run-length.js';
import { startingState, type BackendOptions } from './start.js';

/** A run goes on in its precision, unless that was the GPU's and the CPU is asked for by name. */
function precisionWanted(
  { precision = 'auto', standsIn }: BackendOptions,
  restart?: Restart,
): CpuPrecision | 'auto' {
  if (precision !== 'auto') return precision === 'single' ? precision : 'double';
  if (!restart) return standsIn ? 'auto' : 'double';
  const { state } = restart;
  return 'device' in state && state.device.precision === 'single' && (standsIn || state.kind === 'cpu')
    ? 'single'
    : 'double';
}

function leastBytes(problem: Problem, wanted: CpuPrecision | 'auto'): number {
  return cpuMemoryBytes(problem, wanted === 'double' ? wanted : 'single');
}

async function createWith(
  workers: number,
  problem: Problem,
  start: StartingState,
  options: BackendOptions,
  restart?: Restart,
): Promise<Chosen<CpuBackend>> {
  const wanted = precisionWanted(options, restart);
  let bytes = leastBytes(problem, wanted);
  const pacer = new Pacer(options.signal, options.onProgress);
  const crew = await startCrew(workers);
  try {
    const exact = restart?.state;
    const settings = { crew, exact, slabBytes: options.slabBytes, native: options.native };
    if (wanted === 'double')
      return { engine: await CpuBackend.create(problem, start, settings, pacer.part(0.1, 1)), notes: [] };

    const known = exact && 'device' in exact ? exact.device.reference : undefined;
    const survey = await surveyStart(problem, start, pacer.part(0.1, 0.5), known);
    const { precision, ...remarks } = await chooseCpuPrecision(
      problem,
      wanted,
      start,
      survey,
      pacer.part(0.5, 0.5),
    );
    bytes = cpuMemoryBytes(problem, precision);
    checkHostMemory(problem, bytes);
    const atRest = precision === 'single' ? survey.reference : undefined;
    return {
      engine: await CpuBackend.create(problem, start, { ...settings, atRest }, pacer.part(0.5, 1)),
      survey,
      ...remarks,
    };
  } catch (error) {
    crew.stop();
    throw explainMemory(error, problem, bytes);
  }
}

export async function createCpuBackend(
  problem: Problem,
  options: BackendOptions,
  restart?: Restart,
): Promise<Chosen<CpuBackend>> {
  const bytes = leastBytes(problem, precisionWanted(options, restart));
  checkHostMemory(problem, bytes);
  const pacer = new Pacer(options.signal, options.onProgress);
  const start = await startingState(problem, options, pacer, restart).catch((error: unknown) => {
    throw explainMemory(error, problem, bytes);
  });
  const workers = workerCount(problem, expectedSteps(problem, start, options.stepLimit), options);
  try {
    return await createWith(workers, problem, start, options, restart);
  } catch (error) {
    // A page's security policy may forbid workers, which is an error only to a caller who asked for several.
    if (!(error instanceof ThreadError) || (options.threads ?? 1) > 1) throw error;
    const chosen = await createWith(0, problem, start, options, restart);
    const note = `the CPU's threads could not start (${error.reason}), so the run takes one in place of ${workers}`;
    return workers > 1 ? { ...chosen, notes: [...chosen.notes, note] } : chosen;
  }
}
