// Nobody can tune by hand for a GPU that they do not have, so a long run times a few launches on its own state.

import CRC32 from 'crc-32';
import { host } from '../../host/host.js';
import { Pacer } from '../../model/pacer.js';
import type { Precision } from '../../model/precision/precision.js';
import { termsOf } from '../../model/terms.js';
import type { StepPlan } from '../plans/step.js';
import type { Parts } from '../set-up.js';
import { KERNELS, type KernelName } from '../state/layout.js';
import { isValidTuning, otherTunings, type Launch, type Tuning } from './tuning.js';

/** Of a run's expected time. */
const SHARE_FOR_TRIALS = 0.02;
const TRIAL_SECONDS = 0.1;
/** Timings are noisy, and the default has been tested the most. */
const LEAST_GAIN = 1.05;

interface Outcome {
  readonly seconds: number;
  readonly checksum: number;
}

/** What the tuner needs of a run. */
interface Tunable extends Pick<Parts, 'context' | 'state' | 'layers'> {
  readonly device: GPUDevice;
  readonly adapter: string;
  readonly kernel: KernelName;
  readonly precision: Precision;
  readonly latency: number;
  readonly planningSeconds: number;
  readonly plan: StepPlan;
  planFor(launch: Launch): Promise<StepPlan>;
  use(plan: StepPlan): void;
  rehearse<T>(plans: readonly StepPlan[], trial: () => Promise<T>): Promise<T[] | undefined>;
  advance(steps: number, target: number): Promise<unknown>;
}

export class Tuner {
  /** Called for each launch that takes the place of another. */
  onChange?: (launch: Launch) => void;
  private waiting?: ((best: Launch) => Launch)[];
  private spentSeconds = 0;
  private lastTrialSeconds?: number;

  /** What `fixed` names is the user's choice, and stays. */
  constructor(
    private readonly gpu: Tunable,
    private readonly fixed: Partial<Tuning>,
    private readonly triesKernels: boolean,
  ) {}

  /** Makes one trial, if the run can afford it. It leaves the state as it was. */
  async improve(secondsPerStep: number, expectedSeconds: number): Promise<void> {
    const { gpu } = this;
    const seconds = Math.max(TRIAL_SECONDS, 10 * gpu.latency, secondsPerStep);
    const cost = this.lastTrialSeconds ?? gpu.planningSeconds + 2 * (seconds + 4 * secondsPerStep);
    if (this.waiting?.length === 0 || !(this.spentSeconds + cost <= SHARE_FOR_TRIALS * expectedSeconds))
      return;
    const started = performance.now();
    const known = this.waiting ? undefined : this.recall();
    if (known) {
      this.waiting = [];
      return this.adopt(await gpu.planFor(known));
    }
    this.waiting ??= this.candidates();
    const launch = this.waiting.shift()?.(gpu.plan.launch);
    if (launch && this.isWorthTrying(launch.tuning)) {
      await this.compete(launch, Math.ceil(seconds / secondsPerStep));
      this.spentSeconds += this.lastTrialSeconds = (performance.now() - started) / 1000;
    }
    if (this.waiting.length === 0) host().memo.set(this.key, JSON.stringify(gpu.plan.launch));
  }

  private isWorthTrying(tuning: Tuning): boolean {
    const { device, plan, context } = this.gpu;
    const { stripLength } = plan.launch.tuning;
    // A strip that spans the grid already is the same strip when longer, and could win only by noise.
    const isSameStrip = stripLength > context.problem.grid.ny && tuning.stripLength > stripLength;
    return isValidTuning(device, tuning) && !isSameStrip;
  }

  /** Each changes one thing in the best launch so far. */
  private candidates(): ((best: Launch) => Launch)[] {
    const shapes = otherTunings(this.fixed).map((change) => (best: Launch) => ({
      ...best,
      tuning: change(best.tuning),
    }));
    return this.triesKernels ? [(best) => ({ ...best, kernel: 'fused' }), ...shapes] : shapes;
  }

  private async compete(launch: Launch, steps: number): Promise<void> {
    const { gpu } = this;
    const [holder, rival] = [gpu.plan, await gpu.planFor(launch)];
    const outcomes = await gpu.rehearse([holder, rival], () => this.measure(steps));
    if (!outcomes) return;
    const [old, fresh] = outcomes;
    // Another kernel may round otherwise, and was asked for. Another shape must not.
    const isSound = launch.kernel !== holder.launch.kernel || fresh.checksum === old.checksum;
    if (isSound && fresh.seconds * LEAST_GAIN < old.seconds) this.adopt(rival);
  }

  private async measure(steps: number): Promise<Outcome> {
    const { gpu } = this;
    // A driver may finish compiling only at the first use.
    await gpu.advance(1, Infinity);
    const started = performance.now();
    await gpu.advance(steps, Infinity);
    const seconds = (performance.now() - started) / 1000;
    let checksum = 0;
    const add = (_: number, { buffer, byteOffset, byteLength }: Float32Array): void => {
      checksum = CRC32.buf(new Uint8Array(buffer, byteOffset, byteLength), checksum);
    };
    for (const part of [gpu.state, ...Object.values(gpu.layers)])
      await part.download(gpu.context.problem.grid.nx, add, new Pacer());
    return { seconds, checksum };
  }

  private adopt(plan: StepPlan): void {
    const isNew = JSON.stringify(plan.launch) !== JSON.stringify(this.gpu.plan.launch);
    this.gpu.use(plan);
    if (isNew) this.onChange?.(plan.launch);
  }

  /** All that the shaders depend on, but for their constants. */
  private get key(): string {
    const { adapter, device, context, precision, kernel } = this.gpu;
    const { equation, scheme, integrator, grid, boundaries } = context.problem;
    const choices = [this.triesKernels ? 'auto' : kernel, precision, this.fixed];
    const shaders = [equation, scheme, integrator, termsOf(context.problem), grid.nx, grid.ny, boundaries];
    return JSON.stringify([adapter, device.adapterInfo.description, ...choices, ...shaders]);
  }

  private recall(): Launch | undefined {
    try {
      const { kernel, tuning } = JSON.parse(host().memo.get(this.key) ?? '') as Launch;
      const kernels: readonly string[] = this.triesKernels ? KERNELS : [this.gpu.kernel];
      return kernels.includes(kernel) && isValidTuning(this.gpu.device, tuning)
        ? { kernel, tuning }
        : undefined;
    } catch {
      return undefined;
    }
  }
}
