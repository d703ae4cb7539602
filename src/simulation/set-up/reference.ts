import { Pacer } from '../../model/pacer.js';
import type { Problem } from '../../model/problem.js';
import { ReferenceBackend, referenceMemoryBytes } from '../../reference/backend.js';
import { checkHostMemory, explainMemory } from '../memory.js';
import type { Restart } from '../restart.js';
import { startingState, type BackendOptions } from './start.js';

export async function createReferenceBackend(
  problem: Problem,
  options: BackendOptions,
  restart?: Restart,
): Promise<ReferenceBackend> {
  const bytes = referenceMemoryBytes(problem);
  checkHostMemory(problem, bytes);
  const pacer = new Pacer(options.signal, options.onProgress);
  try {
    const start = await startingState(problem, options, pacer, restart);
    return await ReferenceBackend.create(problem, start, pacer.part(0.1, 1), restart?.state);
  } catch (error) {
    throw explainMemory(error, problem, bytes);
  }
}
