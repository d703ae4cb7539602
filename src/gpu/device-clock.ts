import {
  CLOCK_BYTES,
  CLOCK_WORD,
  FAULT_STAGE_SHIFT,
  NO_FAULT,
  REMEMBERED_STEPS,
} from '../../shaders/time-step.js';
import { clamp } from '../model/grid.js';
import { CornerfluxError } from '../model/messages/errors.js';
import { dries, timeStepAt, type Problem } from '../model/problem.js';
import type { Clock, Retakes, StartingState } from '../model/state.js';
import { NO_RETAKES, type TakenStep } from '../model/stepping/retakes.js';
import type { BufferPool } from './device/buffers.js';

/** A step is about this many ticks: as fine as f32 can tell, with room for 2⁴⁰ steps in 64 bits. */
const TICKS_PER_STEP = 2 ** 24;
const LAST_TICK = 2n ** 64n - 1n;

/** A fixed step is a whole number of ticks. Otherwise a power of two makes the device's Δt exact. */
export function chooseTick(problem: Problem, maxSpeed: number): number {
  if (problem.dt !== undefined) return problem.dt / TICKS_PER_STEP;
  const step = timeStepAt(problem, maxSpeed);
  // Dry land allows a step far longer than the run. A tiny end time must leave room to go on.
  const span = dries(problem) ? clamp(problem.endTime, step / 2 ** 16, step) : step;
  return 2 ** Math.floor(Math.log2(span)) / TICKS_PER_STEP;
}

/** The host's side of shaders/time-step.ts. Its values are those of the last `read`. */
export class DeviceClock {
  readonly buffer: GPUBuffer;
  now: Clock;
  private readonly words = new Uint32Array(CLOCK_BYTES / 4);
  private readonly floats = new Float32Array(this.words.buffer);
  private readonly longs = new BigUint64Array(this.words.buffer);
  private stopTime = Infinity;

  constructor(
    private readonly pool: BufferPool,
    readonly tick: number,
    { clock: start, retakes = NO_RETAKES }: StartingState,
    maxSpeed: number,
    fixedSpeed: number,
  ) {
    this.buffer = pool.create('clock', CLOCK_BYTES);
    this.now = start;
    this.longs[CLOCK_WORD.time / 2] = this.toTicks(start.time);
    this.words[CLOCK_WORD.steps] = start.steps;
    this.words[CLOCK_WORD.fault] = NO_FAULT;
    this.floats[CLOCK_WORD.stepFactor] = this.floats[CLOCK_WORD.nextStepFactor] = retakes.stepFactor;
    this.words[CLOCK_WORD.retakes] = retakes.count;
    this.floats[CLOCK_WORD.fixedSpeed] = fixedSpeed;
    this.maxSpeed = this.floats[CLOCK_WORD.peakSpeed] = maxSpeed;
  }

  get retakes(): Retakes {
    return { stepFactor: this.floats[CLOCK_WORD.nextStepFactor], count: this.words[CLOCK_WORD.retakes] };
  }

  /** That of the last step. */
  get stepFactor(): number {
    return this.floats[CLOCK_WORD.stepFactor];
  }

  get peakSpeed(): number {
    return this.floats[CLOCK_WORD.peakSpeed];
  }

  /** An unphysical ghost may report NaN. The host must still send the steps that find the fault. */
  get maxSpeed(): number {
    const speeds = this.floats.subarray(CLOCK_WORD.maxSpeeds).filter((speed) => !Number.isNaN(speed));
    return Math.max(this.floats[CLOCK_WORD.fixedSpeed], ...speeds);
  }

  set maxSpeed(speed: number) {
    this.floats.fill(0, CLOCK_WORD.maxSpeeds)[CLOCK_WORD.maxSpeeds] = speed;
  }

  /** The stage and the cell's index of the first unphysical state, if there was one. */
  get fault(): { stage: number; cell: number } | undefined {
    const fault = this.words[CLOCK_WORD.fault];
    if (fault === NO_FAULT) return undefined;
    return { stage: fault >>> FAULT_STAGE_SHIFT, cell: fault % 2 ** FAULT_STAGE_SHIFT };
  }

  /** The last `count` steps, oldest first. */
  recentSteps(count: number): TakenStep[] {
    return Array.from({ length: count }, (_, n) => {
      const at = CLOCK_WORD.recentSteps + 4 * ((this.now.steps - count + n) % REMEMBERED_STEPS);
      return { dt: this.floats[at], stepFactor: this.floats[at + 1], retakes: this.floats[at + 2] };
    });
  }

  /** Sends the clock to the device, which will take no step past `stopTime`. */
  write(stopTime: number): void {
    const time = this.longs[CLOCK_WORD.time / 2];
    const stop = this.toTicks(stopTime);
    this.stopTime = stopTime;
    this.words[CLOCK_WORD.running] = 1;
    this.longs[CLOCK_WORD.stop / 2] = stop > time ? stop : time;
    this.pool.write(this.buffer, this.words);
  }

  async read(): Promise<void> {
    this.words.set(new Uint32Array(await this.pool.read(this.buffer)));
    const time = this.longs[CLOCK_WORD.time / 2];
    if (time === LAST_TICK)
      throw new CornerfluxError(
        "The GPU's clock ends at about 1e12 times the first step. Use the cpu backend.",
      );
    const landed = time === this.longs[CLOCK_WORD.stop / 2];
    this.now = {
      time: landed ? this.stopTime : Number(time) * this.tick,
      steps: this.words[CLOCK_WORD.steps],
    };
  }

  /** Gives the function that sets the clock back to now. */
  mark(): () => void {
    const [words, now] = [this.words.slice(), this.now];
    return () => {
      this.words.set(words);
      this.now = now;
    };
  }

  toTicks(time: number): bigint {
    const ticks = Math.round(time / this.tick);
    return ticks < 2 ** 64 ? BigInt(ticks) : LAST_TICK;
  }
}
