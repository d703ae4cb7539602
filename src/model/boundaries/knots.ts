// The values of time-dependent boundaries and lateral flows as piecewise linear functions, since neither a shader nor a worker can call the case's functions.
// The knots depend on the problem alone, so all backends follow the same line wherever their batches end.

import type { Drive, Series } from '../drive.js';
import { lateralLines } from '../laterals/lateral.js';
import { InputError } from '../messages/errors.js';
import { formatNumber } from '../messages/wording.js';
import { dries, isDriven, schemeSpacing, stepLength, type Problem } from '../problem.js';
import { deepestAlong, type Edge, type Moment } from './edges.js';
import { FORESIGHT, NEGLIGIBLE, StepLimit } from './longest-steps.js';

/** The line may be off by this share of how far the value is from where it began, or by its round-off. */
const TOLERANCE = { ofChange: 2 ** -23, ofValue: 2 ** -48 };
/** How often an interval of about one step is halved. A jump takes the most. */
const HALVINGS = { least: 1, most: 30, onceCrowded: 6 };
/** After so many knots in an interval the line need only be `COARSE`, and after twice as many it is `onceCrowded`. */
const CROWDED = 2048;
/** As a share of what a step may stray. */
const COARSE = 1 / 16;
/** Bounds that are merely too wide close in as an interval is halved. Those of a pulse keep over this share of their excess. */
const LASTING_EXCESS = 0.75;
/** A side that starts dry is taken to get this deep, in cells. */
const LEAST_DEPTH = 0.01;
/** A lateral flow's line is taken to be of this size at least. */
const LEAST_RATE = 1e-6;
/** For all lines together. */
export const MOST_KNOTS = 2 ** 17;

/** The values for a batch of steps, none of which may look beyond `horizon`. */
export interface DriveWindow {
  readonly horizon: number;
  /** One for each edge, and then for each of `lateralLines`. */
  readonly knots: readonly Knots[];
}

export interface Knots extends Series {
  /** How far the value is above the line, halfway to each knot from the one before. */
  readonly bulges: ArrayLike<number>;
  /** The longest step that may pass over each knot. The last may have none. */
  readonly longest: ArrayLike<number>;
}

/** The last knot that is not after `time`, or the first. */
function knotBefore(times: ArrayLike<number>, time: number): number {
  let [low, high] = [0, times.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle;
    else high = middle;
  }
  return low;
}

/** The mean between two times, of parabolas through the knots and the bulges. */
export function meanOver(knots: Knots, from: number, to: number): number {
  const { times, values, bulges } = knots;
  if (!(to > from)) return valueAt(knots, from);
  let sum = values[times.length - 1] * Math.max(0, to - Math.max(from, times[times.length - 1]));
  for (let n = knotBefore(times, from); n + 1 < times.length && times[n] < to; n++) {
    const [start, end, length] = [
      Math.max(from, times[n]),
      Math.min(to, times[n + 1]),
      times[n + 1] - times[n],
    ];
    const [a, b] = [(start - times[n]) / length, (end - times[n]) / length];
    const bow = 2 * (a + b) - (4 / 3) * (a * a + a * b + b * b);
    sum += (end - start) * (values[n] + ((a + b) / 2) * (values[n + 1] - values[n]) + bow * bulges[n + 1]);
  }
  return sum / (to - from);
}

/** Shortens a step, so that it either stops ahead of a knot or is short enough to pass over it. */
export function stepAlong(lines: readonly Knots[], from: number, step: number, targetTime: number): number {
  for (const { times, longest } of lines) {
    for (let n = knotBefore(times, from) + 1; n < longest.length; n++) {
      if (times[n] >= Math.min(from + FORESIGHT * step, targetTime)) break;
      step = Math.min(step, Math.max(longest[n], times[n] - from - longest[n] / 2));
    }
  }
  return step;
}

/** Before its first time and after its last, a series stays level. */
export function valueAt({ times, values }: Series, time: number): number {
  const low = knotBefore(times, time);
  const high = low + 1;
  if (time <= times[low] || high === times.length) return values[low];
  return values[low] + ((time - times[low]) / (times[high] - times[low])) * (values[high] - values[low]);
}

export function functionOf({ value }: Drive): (time: number) => number {
  return typeof value === 'function' ? value : (time) => valueAt(value, time);
}

class BrokenLine {
  readonly times: number[] = [];
  readonly values: number[] = [];
  readonly bulges: number[] = [];
  readonly longest: number[] = [];
  /** Set where the value stops being valid. */
  failure?: { time: number; value: number };
  private readonly value: (time: number) => number;
  private readonly bounds: Drive['bounds'];
  private readonly limit: StepLimit;
  /** The times of a series. The line takes them as they are, so that it misses none and lets in the very volume. */
  private readonly corners?: ArrayLike<number>;
  private readonly interval: number;
  /** A level or a slope must stay above this. */
  private readonly floor: number;
  private readonly origin: number;
  private readonly size: number;
  private crowdedAt = 0;

  constructor(
    private readonly problem: Problem,
    private readonly drive: Drive,
    /** That of a lateral flow has none. */
    private readonly edge: Edge | undefined,
    from: number,
  ) {
    const { value, bounds } = drive;
    const depth = Math.max(
      edge ? deepestAlong(edge) : 0,
      dries(problem) ? LEAST_DEPTH * schemeSpacing(problem).dx : 0,
    );
    const step = problem.dt ?? stepLength(problem) / Math.sqrt(problem.parameters.gravity * depth);
    this.value = functionOf(drive);
    this.bounds = bounds;
    if (typeof value !== 'function') this.corners = value.times;
    this.interval = 2 ** Math.floor(Math.log2(step));
    this.floor =
      edge?.kind === 'slope'
        ? 0
        : edge?.kind === 'level' && !dries(problem)
          ? Math.max(...edge.bed)
          : -Infinity;
    this.origin = this.value(0);
    this.size = Math.abs(this.origin) + (edge ? depth : LEAST_RATE);
    this.limit = new StepLimit({
      value: this.value,
      interval: this.interval,
      size: this.size,
      least: edge?.kind === 'level' ? Math.min(...edge.bed) : -Infinity,
      known: this.corners?.[this.corners.length - 1] ?? 0,
    });
    const start = this.interval * Math.floor(from / this.interval);
    this.add(start, this.value(start));
  }

  get end(): number {
    return this.failure?.time ?? this.times.at(-1)!;
  }

  /** Adds the knots of one more interval. */
  extend(): void {
    const { corners, times, values, longest, limit } = this;
    const end = this.interval * (Math.floor(this.end / this.interval) + 1);
    while (this.end < end && !this.failure) {
      const before = corners ? knotBefore(corners, this.end) : 0;
      const to = Math.min(end, corners?.[corners[before] > this.end ? before : before + 1] ?? end);
      const last = this.value(to);
      this.crowdedAt = times.length + CROWDED;
      if (corners && this.isValid(last) && this.isGentle(to, last)) this.add(to, last);
      else this.reach(to, last, 0, 0);
    }
    // The last knot may yet move on, and so limits no step.
    const hasLimit = this.problem.dt === undefined;
    for (let n = longest.length; n + 1 < times.length; n++)
      longest[n] = hasLimit ? limit.longestAround(times[n], values[n]) : Infinity;
  }

  forgetBefore(time: number): void {
    const count = Math.min(knotBefore(this.times, time), Math.max(this.times.length - 2, 0));
    for (const list of [this.times, this.values, this.bulges, this.longest]) list.splice(0, count);
  }

  /** Up to the first knot after `time`. */
  knotsUntil(time: number): Knots {
    const count = knotBefore(this.times, time) + 2;
    const [times, values, bulges, longest] = [this.times, this.values, this.bulges, this.longest].map(
      (list) => list.slice(0, count),
    );
    return { times, values, bulges, longest };
  }

  /** Whether one step may take the change from the last knot. A steeper line needs knots to limit the steps on it. */
  private isGentle(time: number, value: number): boolean {
    const { limit } = this;
    return limit.shareOfChange(this.values.at(-1)!, value, limit.toleranceAt(time, value)) <= 1;
  }

  private isValid(value: number): boolean {
    return value > this.floor && value < Infinity;
  }

  private add(time: number, value: number, bulge = 0): void {
    if (!this.isValid(value)) this.failure = { time, value };
    else if (value === this.values.at(-1) && value === this.values.at(-2))
      this.times[this.times.length - 1] = time;
    else {
      this.times.push(time);
      this.values.push(value);
      this.bulges.push(bulge);
    }
  }

  /** How far a formula may get beyond its samples between two times. */
  private excessOver(from: number, to: number, samples: readonly number[]): number {
    const [low, high] = this.bounds?.(from, to) ?? [NaN, NaN];
    return Math.max(high - Math.max(...samples), Math.min(...samples) - low) || 0;
  }

  /** Bounds that are merely too wide are so in both halves. Those of a pulse may close in too, or be unknown, but only in one. */
  private isLopsided(from: number, to: number, samples: readonly number[]): boolean {
    const time = (from + to) / 2;
    const halves = [
      this.excessOver(from, time, samples.slice(0, 2)),
      this.excessOver(time, to, samples.slice(1)),
    ];
    return Math.max(...halves) > 2 * Math.min(...halves);
  }

  private reach(to: number, last: number, halvings: number, excessBefore: number): void {
    const [from, first] = [this.end, this.values.at(-1)!];
    const time = (from + to) / 2;
    const middle = this.value(time);
    const change = Math.max(Math.abs(first - this.origin), Math.abs(last - this.origin));
    const coarse = COARSE * this.limit.toleranceAt(time, middle);
    const fine =
      TOLERANCE.ofChange * (change + NEGLIGIBLE * this.size) + TOLERANCE.ofValue * Math.abs(middle);
    const tolerance = this.times.length < this.crowdedAt ? fine : coarse;
    const isStraight = this.isValid(last) && Math.abs(middle - (first + last) / 2) <= tolerance;
    const samples = [first, middle, last];
    const excess = isStraight ? this.excessOver(from, to, samples) : 0;
    const mayHidePulse =
      excess > coarse && (excess > LASTING_EXCESS * excessBefore || this.isLopsided(from, to, samples));
    const isDone = isStraight && !mayHidePulse && this.isGentle(to, last) && halvings >= HALVINGS.least;
    const most = this.times.length < this.crowdedAt + CROWDED ? HALVINGS.most : HALVINGS.onceCrowded;
    if (halvings >= most || time === from || time === to || isDone)
      return this.add(to, last, isStraight ? middle - (first + last) / 2 : 0);
    this.reach(time, middle, halvings + 1, excess);
    if (!this.failure) this.reach(to, last, halvings + 1, excess);
  }

  mistake(): InputError {
    const { failure, drive, edge, floor } = this;
    const when = `at t = ${formatNumber(this.end)}`;
    const reason = !failure
      ? `the value changes far too fast for the time step ${when}`
      : edge?.kind === 'slope' && Number.isFinite(failure.value)
        ? `the slope is ${formatNumber(failure.value)} ${when}, but must be positive: it is how far the bed falls towards the side, per unit length`
        : Number.isFinite(failure.value)
          ? `${when} the level is down to the bed of ${formatNumber(floor)}; for land that falls dry, set dry_depth under [physics]`
          : `the value is ${failure.value} ${when}`;
    return new InputError(reason, drive.location);
  }
}

/** Each run has edges of its own. Their lines are kept, since a batch may be far shorter than an interval. */
const LINES = new WeakMap<readonly Edge[], BrokenLine[]>();

function linesFrom(problem: Problem, edges: readonly Edge[], time: number): BrokenLine[] {
  const drives = [
    ...edges.map(({ side }) => problem.drives[side]!),
    ...lateralLines(problem).map(({ drive }) => drive),
  ];
  const lines = drives.map((drive, n) => {
    const kept = LINES.get(edges)?.[n];
    const line =
      kept && kept.times[0] <= time && time <= kept.end
        ? kept
        : new BrokenLine(problem, drive, edges[n], time);
    if (line.times.length === 0) throw line.mistake();
    line.forgetBefore(time);
    return line;
  });
  LINES.set(edges, lines);
  return lines;
}

/** For `steps` steps of at most about `timeStep` from `time`. It may cover fewer, but always the first. */
export function driveWindow(
  problem: Problem,
  edges: readonly Edge[],
  batch: { time: number; timeStep: number; steps: number; targetTime: number },
): DriveWindow & { steps: number } {
  const { timeStep, steps, targetTime } = batch;
  const lines = linesFrom(problem, edges, batch.time);
  const room = MOST_KNOTS / lines.length;
  let [time, horizon, count] = [batch.time, batch.time, 0];
  while (count <= 1.25 * steps && horizon < targetTime) {
    const step = stepAlong(lines, time, timeStep, targetTime);
    const needed = Math.min(time + 1.01 * FORESIGHT * step, targetTime);
    const lacking = lines.find((line) => line.end < needed || knotBefore(line.times, needed) + 2 > room);
    if (!lacking) [time, horizon, count] = [time + step, Math.max(horizon, needed), count + 1];
    else if (!lacking.failure && lacking.times.length < room) lacking.extend();
    else if (count > 0) break;
    else throw lacking.mistake();
  }
  return {
    horizon: horizon >= targetTime ? Infinity : horizon,
    knots: lines.map((line) => line.knotsUntil(horizon)),
    steps: horizon >= targetTime ? steps : Math.min(count, steps),
  };
}

/** For a state that is only looked at. */
export function momentAt(problem: Problem, edges: readonly Edge[], time: number): Moment {
  const batch = { time, timeStep: 0, steps: 0, targetTime: Infinity };
  const knots = isDriven(problem) ? driveWindow(problem, edges, batch).knots : [];
  return { time, driven: knots.map((series) => valueAt(series, time)) };
}
