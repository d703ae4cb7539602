// How short a step must be to follow a value in time. A step sees little more than its two ends, so it could pass over a pulse.

/** Within a step, the value may leave the straight line between its ends by this share of its spread. */
const STRAY = 1e-3;
/** And it may change by this many times as much, since the flow does not answer it in proportion. */
const CHANGE_PER_STRAY = 64;
/** Changes under this share of the value's size do not count, or the tail of a pulse would never end. */
export const NEGLIGIBLE = 1e-9;
const SPREAD = { samples: 256, intervalsAhead: 32 };
/** The lengths of step that are tried, in intervals. */
const TRIED = { shortest: 2 ** -12, longest: 16, factor: 4 };

/** A step is limited by the knots up to this many times its length ahead. */
export const FORESIGHT = 1.5;

export interface Followed {
  readonly value: (time: number) => number;
  /** About one step. */
  readonly interval: number;
  readonly size: number;
  /** Values under this all act alike, as a level does that is under the bed. */
  readonly least: number;
  /** The value is known up to this time from the start, as that of a series is. */
  readonly known: number;
}

/** It depends on neither the batches nor the end of a run, so that a run that is resumed takes the same steps. */
export class StepLimit {
  private readonly first: number;
  private spread = { until: NaN, value: 0 };

  constructor(private readonly followed: Followed) {
    this.first = Math.max(followed.value(0), followed.least);
  }

  /** How far a step may stray from this value at this time. */
  toleranceAt(time: number, value: number): number {
    const { interval, size, least, known } = this.followed;
    const until = Math.max(known, 2 ** Math.ceil(Math.log2(time + SPREAD.intervalsAhead * interval)));
    if (until !== this.spread.until) this.spread = { until, value: this.spreadUntil(until) };
    // The samples may have missed a pulse.
    const change = Math.abs(Math.max(value, least) - this.first);
    return STRAY * Math.max(this.spread.value, change) + NEGLIGIBLE * size;
  }

  /** The change between two values, as a share of what a step may take. */
  shareOfChange(before: number, after: number, tolerance: number): number {
    const { least } = this.followed;
    return Math.abs(Math.max(after, least) - Math.max(before, least)) / (CHANGE_PER_STRAY * tolerance);
  }

  /** The longest step that may have this point in its middle. */
  longestAround(time: number, value: number): number {
    const { interval, value: valueAt } = this.followed;
    const tolerance = this.toleranceAt(time, value);
    for (let step = TRIED.shortest * interval; step <= TRIED.longest * interval; step *= TRIED.factor) {
      const from = Math.max(time - step / 2, 0);
      const [before, after] = [valueAt(from), valueAt(from + step)];
      const stray = Math.abs(before + ((time - from) / step) * (after - before) - value);
      const excess = Math.max(Math.sqrt(stray / tolerance), this.shareOfChange(before, after, tolerance));
      if (excess > 1) return step / Math.min(excess, TRIED.factor);
    }
    return TRIED.longest * interval;
  }

  private spreadUntil(end: number): number {
    let [low, high] = [this.first, this.first];
    for (let n = 1; n <= SPREAD.samples; n++) {
      const value = Math.max(this.followed.value((n * end) / SPREAD.samples), this.followed.least);
      if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
    }
    return high - low;
  }
}
