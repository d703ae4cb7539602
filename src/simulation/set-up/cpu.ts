import { CpuBackend, cpuMemoryBytes } from '../../cpu/backend.js';
import { ThreadError, workerCount } from '../../cpu/slabs/threads.js';
import { Pacer } from '../../model/pacer.js';
import type { CpuPrecision } from '../../model/precision/precision.js';
import type { Problem } from '../../model/problem.js';
import type { Chosen } from '../backend.js';
import { chooseCpuPrecision } from '../precision/choice.js';
import { surveyStart } from '../precision/survey.js';
import type { Restart } from '../restart.js';
import { checkHostMemory, startingState, type BackendOptions } from './start.js';

/** A run goes on in its precision, unless that was the GPU's and the CPU is asked for by name. */
function precisionWanted(
  { precision = 'auto', standsIn }: BackendOptions,
  restart?: Restart,
): CpuPrecision | 'auto' {
  if (precision !== 'auto') return precision === 'single' ? precision : 'double';
  if (!restart) return standsIn ? 'auto' : 'double';
  const { exact } = restart;
  return 'device' in exact && exact.device.precision === 'single' && (standsIn || exact.kind === 'cpu')
    ? 'single'
    : 'double';
}

export async function createCpuBackend(
  problem: Problem,
  options: BackendOptions,
  restart?: Restart,
): Promise<Chosen<CpuBackend>> {
  const wanted = precisionWanted(options, restart);
  checkHostMemory(problem, cpuMemoryBytes(problem, wanted === 'double' ? wanted : 'single'));
  const pacer = new Pacer(options.signal, options.onProgress);
  const start = await startingState(problem, pacer, restart);
  const exact = restart?.exact;
  const known = exact && 'device' in exact ? exact.device.reference : undefined;
  const survey =
    wanted === 'double' ? undefined : await surveyStart(problem, start, pacer.part(0.1, 0.5), known);
  const { precision, ...remarks } =
    wanted === 'double'
      ? { precision: wanted, notes: [] }
      : await chooseCpuPrecision(problem, wanted, start, survey!, pacer.part(0.5, 0.5));
  checkHostMemory(problem, cpuMemoryBytes(problem, precision));

  const settings = {
    atRest: precision === 'single' ? survey!.reference : undefined,
    exact,
    slabBytes: options.slabBytes,
  };
  const create = (workers: number): Promise<CpuBackend> =>
    CpuBackend.create(problem, start, { ...settings, workers }, pacer.part(survey ? 0.5 : 0.1, 1));
  const engine = await create(workerCount(problem, options.threads)).catch((error: unknown) => {
    // A page's security policy may forbid workers, which matters only to a caller who asked for several.
    if (error instanceof ThreadError && (options.threads ?? 1) === 1) return create(0);
    throw error;
  });
  return { engine, ...remarks };
}
