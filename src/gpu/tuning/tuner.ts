// Nobody can tune by hand for a GPU that they do not have, so a long run times a few launches on its own state.

import { host } from '../../host/host.js';
import type { Precision } from '../../model/precision/precision.js';
import { hasDye } from '../../model/problem.js';
import { termsOf } from '../../model/terms.js';
import type { StepPlan } from '../plans/step.js';
import type { Rehearsal } from '../rehearsal.js';
import { KERNELS, type KernelName } from '../state/layout.js';
import { agree, fingerprintOf, type Fingerprint, type Printable } from './fingerprint.js';
import { isValidTuning, otherTunings, type Launch, type Tuning } from './tuning.js';

/** Of a run's expected time. */
const SHARE_FOR_TRIALS = 0.02;
const TRIAL_SECONDS = 0.1;
/** A trial is timed in parts, and the fastest counts, since a driver can stall for longer than a whole trial. */
const REPEATS = 4;
/** Timings are noisy, and the default has been tested the most. */
const LEAST_GAIN = 1.05;
/** Worth telling a user who has not asked for the other kernel. */
const NOTABLE_GAIN = 1.2;
/** Results are compared this early, before the flow can have amplified their rounding. */
const COMPARED_STEPS = 2;

interface Outcome {
  readonly seconds: number;
  readonly fingerprint: Fingerprint;
}

export interface Trial {
  readonly launch: Launch;
  /** Its speed over that of the best launch until then. */
  readonly gain: number;
  /** Whether it gave that launch's result, but for rounding. */
  readonly isSound: boolean;
}

/** What is remembered for an adapter and a problem. */
interface Findings extends Launch {
  readonly fusedGain?: number;
}

/** What the tuner needs of a run. */
interface Tunable extends Printable {
  readonly device: GPUDevice;
  readonly adapter: string;
  readonly kernel: KernelName;
  readonly precision: Precision;
  readonly latency: number;
  readonly planningSeconds: number;
  readonly plan: StepPlan;
  planFor(launch: Launch): Promise<StepPlan>;
  use(plan: StepPlan): void;
  rehearse<T>(launch: Launch, trial: () => Promise<T>): Promise<Rehearsal<T> | undefined>;
  advance(steps: number, target: number): Promise<unknown>;
}

export class Tuner {
  /** Called for each launch that takes the place of another. */
  onChange?: (launch: Launch) => void;
  /** Set, with a call of `onFusedGain`, where `fused` is much faster and the run may not change its kernel. */
  fusedGain?: number;
  onFusedGain?: (gain: number) => void;
  readonly trials: Trial[] = [];
  private waiting?: ((best: Launch) => Launch)[];
  private spentSeconds = 0;
  private lastTrialSeconds?: number;

  /** What `fixed` names is the user's choice, and stays. */
  constructor(
    private readonly gpu: Tunable,
    private readonly fixed: Partial<Tuning>,
    private readonly mayChangeKernel: boolean,
  ) {}

  /** Makes one trial, if the run can afford it. It leaves the state as it was. */
  async improve(secondsPerStep: number, expectedSeconds: number): Promise<void> {
    const { gpu } = this;
    const seconds = Math.max(TRIAL_SECONDS, 10 * gpu.latency, secondsPerStep);
    const cost = this.lastTrialSeconds ?? gpu.planningSeconds + 2 * (seconds + 6 * secondsPerStep);
    if (this.waiting?.length === 0 || !(this.spentSeconds + cost <= SHARE_FOR_TRIALS * expectedSeconds))
      return;
    const started = performance.now();
    const known = this.waiting ? undefined : this.recall();
    if (known) {
      this.waiting = [];
      this.advise(known.fusedGain);
      return this.adopt(await gpu.planFor({ kernel: known.kernel, tuning: known.tuning }));
    }
    this.waiting ??= this.candidates();
    const launch = this.waiting.shift()?.(gpu.plan.launch);
    if (launch && this.isWorthTrying(launch.tuning)) {
      await this.compete(launch, Math.ceil(seconds / secondsPerStep));
      this.spentSeconds += this.lastTrialSeconds = (performance.now() - started) / 1000;
    }
    if (this.waiting.length === 0)
      host().memo.set(this.key, JSON.stringify({ ...gpu.plan.launch, fusedGain: this.fusedGain }));
  }

  /** Makes every trial, whatever it costs and whatever is remembered. */
  async tryAll(secondsPerStep: number): Promise<void> {
    this.waiting = this.candidates();
    while (this.waiting.length > 0) await this.improve(secondsPerStep, Infinity);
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
    return this.gpu.kernel === 'two-pass' ? [(best) => ({ ...best, kernel: 'fused' }), ...shapes] : shapes;
  }

  private async compete(launch: Launch, steps: number): Promise<void> {
    const { gpu } = this;
    const start = await fingerprintOf(gpu);
    const rehearsal = await gpu.rehearse(launch, () => this.measure(steps));
    if (!rehearsal) return;
    const [old, fresh] = rehearsal.results;
    // With fused multiply-add each shape rounds in its own way.
    const isSound = agree(gpu.context, start, old.fingerprint, fresh.fingerprint);
    const gain = old.seconds / fresh.seconds;
    this.trials.push({ launch, gain, isSound });
    if (!isSound) return;
    if (launch.kernel !== gpu.kernel && !this.mayChangeKernel) this.advise(gain);
    else if (gain > LEAST_GAIN) this.adopt(rehearsal.rival);
  }

  private async measure(steps: number): Promise<Outcome> {
    const { gpu } = this;
    // These are not timed, since a driver may finish compiling only at the first use.
    await gpu.advance(COMPARED_STEPS, Infinity);
    const fingerprint = await fingerprintOf(gpu);
    let seconds = Infinity;
    const repeats = Math.min(REPEATS, steps);
    for (let repeat = 0; repeat < repeats; repeat++) {
      const started = performance.now();
      await gpu.advance(Math.round(steps / repeats), Infinity);
      seconds = Math.min(seconds, (performance.now() - started) / 1000);
    }
    return { seconds, fingerprint };
  }

  private advise(gain = 1): void {
    if (!(gain > NOTABLE_GAIN)) return;
    this.fusedGain = gain;
    this.onFusedGain?.(gain);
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
    const choices = [this.mayChangeKernel ? 'auto' : kernel, precision, hasDye(context.problem), this.fixed];
    const shaders = [equation, scheme, integrator, termsOf(context.problem), grid.nx, grid.ny, boundaries];
    return JSON.stringify([adapter, device.adapterInfo.description, ...choices, ...shaders]);
  }

  private recall(): Findings | undefined {
    try {
      const { kernel, tuning, fusedGain } = JSON.parse(host().memo.get(this.key) ?? '') as Findings;
      const kernels: readonly string[] = this.mayChangeKernel ? KERNELS : [this.gpu.kernel];
      return kernels.includes(kernel) && isValidTuning(this.gpu.device, tuning)
        ? { kernel, tuning, fusedGain }
        : undefined;
    } catch {
      return undefined;
    }
  }
}
