import { Pacer } from '../../model/pacer.js';
import type { Problem } from '../../model/problem.js';
import { ReferenceBackend, referenceMemoryBytes } from '../../reference/backend.js';
import type { Restart } from '../restart.js';
import { checkHostMemory, startingState, type BackendOptions } from './start.js';

export async function createReferenceBackend(
  problem: Problem,
  options: BackendOptions,
  restart?: Restart,
): Promise<ReferenceBackend> {
  checkHostMemory(problem, referenceMemoryBytes(problem));
  const pacer = new Pacer(options.signal, options.onProgress);
  return ReferenceBackend.create(
    problem,
    await startingState(problem, options, pacer, restart),
    pacer.part(0.1, 1),
  );
}
