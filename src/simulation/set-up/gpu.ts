import { GpuBackend } from '../../gpu/backend.js';
import { describeAdapter, requestAdapter, requestDevice } from '../../gpu/device/device.js';
import { planLayout } from '../../gpu/state/layout.js';
import { InputError } from '../../model/messages/errors.js';
import { Pacer } from '../../model/pacer.js';
import type { Precision } from '../../model/precision/precision.js';
import type { Problem } from '../../model/problem.js';
import type { Chosen } from '../backend.js';
import { checkChoices } from '../options.js';
import { choosePrecision } from '../precision/choice.js';
import { surveyStart } from '../precision/survey.js';
import { checkHostMemory } from '../memory.js';
import type { Restart } from '../restart.js';
import { startingState, type BackendOptions } from './start.js';

export async function createGpuBackend(
  problem: Problem,
  options: BackendOptions,
  restart?: Restart,
  adapter?: GPUAdapter,
): Promise<Chosen<GpuBackend>> {
  const { kernel, precision: choice } = checkChoices({
    ...options,
    precision: options.precision ?? restart?.precision,
  });
  if (choice === 'double')
    throw new InputError(
      'the GPU has no double precision; choose the precision "extended", or the cpu backend',
    );
  const pacer = new Pacer(options.signal, options.onProgress);
  const device = options.device ?? (await requestDevice(adapter ?? (await requestAdapter(options.adapter))));
  const ownsDevice = !options.device;
  const exact = restart?.state.kind === 'gpu' ? restart.state.device : undefined;
  const checkMemory = (precision: Precision): void => {
    // A software adapter's memory is the host's, which the system may promise without having.
    if (describeAdapter(device.adapterInfo).isSoftware)
      checkHostMemory(problem, planLayout(problem, kernel, undefined, precision).totalBytes);
  };
  try {
    checkMemory('single');
    const start = await startingState(problem, options, pacer, restart);
    const survey = await surveyStart(problem, start, pacer.part(0.1, 0.5), exact?.reference);
    const { precision, ...remarks } = await choosePrecision(
      problem,
      choice,
      start,
      survey,
      pacer.part(0.5, 0.5),
    );
    checkMemory(precision);
    const gpuOptions = {
      ...options,
      device,
      ownsDevice,
      kernel,
      precision,
      reference: survey.reference,
      exact,
    };
    return {
      engine: await GpuBackend.create(problem, start, gpuOptions, pacer.part(0.5, 1)),
      survey,
      ...remarks,
    };
  } catch (error) {
    if (ownsDevice) device.destroy();
    throw error;
  }
}
