// Which backend a run gets. Each is loaded only by a run that takes it.

import { obstacleToSimd } from '../../cpu/support.js';
import { describeAdapter } from '../../gpu/device/device.js';
import { PairTrialError } from '../../model/messages/errors.js';
import { host, NO_ADAPTER_FOUND } from '../../host/host.js';
import type { Problem } from '../../model/problem.js';
import type { Chosen } from '../backend.js';
import { checkChoices } from '../options.js';
import type { Restart } from '../restart.js';
import { createReferenceBackend } from './reference.js';
import type { BackendOptions } from './start.js';

async function onCpu(problem: Problem, options: BackendOptions, restart?: Restart): Promise<Chosen> {
  const obstacle = obstacleToSimd();
  if (!obstacle) return (await import('./cpu.js')).createCpuBackend(problem, options, restart);
  const remedy = host().addressSpaceRemedy?.();
  const note = `${obstacle}, so the reference backend runs in place of the cpu backend: in double precision, on one thread, and far slower${remedy ? `. ${remedy}` : ''}`;
  return { engine: await createReferenceBackend(problem, options, restart), notes: [note] };
}

async function automatically(problem: Problem, options: BackendOptions, restart?: Restart): Promise<Chosen> {
  const standIn = async (
    whyCpu: string,
    notes: string[] = [],
    precision = options.precision,
  ): Promise<Chosen> => {
    const chosen = await onCpu(problem, { ...options, precision, standsIn: true }, restart);
    return { ...chosen, whyCpu, notes: [...notes, ...chosen.notes] };
  };
  if (options.precision === 'double') return standIn('only it has double precision');
  const adapter =
    options.device || options.adapter !== undefined
      ? undefined
      : await host().requestAdapter({ needsHardware: true });
  if (typeof adapter === 'string' && !adapter.startsWith(NO_ADAPTER_FOUND))
    return standIn('WebGPU is not available', [`${adapter} Until then the CPU runs in its place`]);
  if (typeof adapter === 'string' || (adapter && describeAdapter(adapter.info).isSoftware))
    return standIn('there is no hardware GPU');
  try {
    return await (await import('./gpu.js')).createGpuBackend(problem, options, restart, adapter);
  } catch (error) {
    if (!(error instanceof PairTrialError)) throw error;
    return standIn('the GPU lacks the precision', [error.fallbackNote], 'double');
  }
}

export async function createBackend(
  problem: Problem,
  options: BackendOptions,
  restart?: Restart,
): Promise<Chosen> {
  const { backend = 'auto', precision } = options;
  checkChoices(options);
  options.signal?.throwIfAborted();
  switch (backend) {
    case 'auto':
      return automatically(problem, options, restart);
    case 'gpu':
      return (await import('./gpu.js')).createGpuBackend(problem, options, restart);
    case 'cpu':
      return onCpu(problem, options, restart);
    case 'reference': {
      const notes =
        precision === 'single' ? ['the reference backend has no single precision, so it runs in double'] : [];
      return { engine: await createReferenceBackend(problem, options, restart), notes };
    }
  }
}
