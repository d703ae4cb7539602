// The driven sides' values as broken lines, since neither a shader nor a worker can call the case's functions.
// The knots depend on the problem alone, so all backends follow the same line wherever their batches end.

import { InputError } from '../messages/errors.js';
import { formatNumber } from '../messages/wording.js';
import { dries, stepLength, type Problem, type Series } from '../problem.js';
import { deepestAlong, type Edge } from './driven-sides.js';

/** The line may be off by this share of how far the value is from where it began, or by its round-off. */
const TOLERANCE = { ofChange: 2 ** -23, ofValue: 2 ** -48 };
/** How often an interval of about one step is halved. A jump takes the most. */
const HALVINGS = { least: 1, most: 30, onceCrowded: 6 };
const CROWDED = 2048;
/** For all sides together. */
export const MOST_KNOTS = 2 ** 17;

/** The values for a batch of steps, none of which may end after `horizon`. */
export interface DriveWindow {
  readonly horizon: number;
  /** One for each edge. */
  readonly knots: readonly Series[];
}

/** Before its first time and after its last, a series stays level. */
export function valueAt({ times, values }: Series, time: number): number {
  let [low, high] = [0, times.length - 1];
  if (time <= times[low]) return values[low];
  if (time >= times[high]) return values[high];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle;
    else high = middle;
  }
  return values[low] + ((time - times[low]) / (times[high] - times[low])) * (values[high] - values[low]);
}

class BrokenLine {
  readonly times: number[] = [];
  readonly values: number[] = [];
  /** Set where the value stops being valid. */
  failure?: { time: number; value: number };
  private readonly value: (time: number) => number;
  private readonly interval: number;
  /** A level must stay above this. */
  private readonly floor: number;
  private readonly origin: number;
  private crowdedAt = 0;

  constructor(
    private readonly problem: Problem,
    private readonly edge: Edge,
    from: number,
  ) {
    const { value } = problem.drives[edge.side]!;
    const depth = Math.max(deepestAlong(edge), problem.physics.dry_depth);
    const step = problem.dt ?? stepLength(problem) / Math.sqrt(problem.parameters.gravity * depth);
    this.value = typeof value === 'function' ? value : (time) => valueAt(value, time);
    this.interval = 2 ** Math.floor(Math.log2(step));
    this.floor = edge.kind === 'level' && !dries(problem) ? Math.max(...edge.bed) : -Infinity;
    this.origin = this.value(0);
    const start = this.interval * Math.floor(from / this.interval);
    this.add(start, this.value(start));
  }

  get end(): number {
    return this.failure?.time ?? this.times.at(-1)!;
  }

  extend(): void {
    const to = this.end + this.interval;
    this.crowdedAt = this.times.length + CROWDED;
    this.reach(to, this.value(to), 0);
  }

  private isValid(value: number): boolean {
    return value > this.floor && value < Infinity;
  }

  private add(time: number, value: number): void {
    if (!this.isValid(value)) this.failure = { time, value };
    else if (value === this.values.at(-1) && value === this.values.at(-2))
      this.times[this.times.length - 1] = time;
    else {
      this.times.push(time);
      this.values.push(value);
    }
  }

  private reach(to: number, last: number, halvings: number): void {
    const [from, first] = [this.end, this.values.at(-1)!];
    const time = (from + to) / 2;
    const middle = this.value(time);
    const change = Math.max(Math.abs(first - this.origin), Math.abs(last - this.origin));
    const tolerance = TOLERANCE.ofChange * change + TOLERANCE.ofValue * Math.abs(middle);
    const isStraight = this.isValid(last) && Math.abs(middle - (first + last) / 2) <= tolerance;
    const most = this.times.length < this.crowdedAt ? HALVINGS.most : HALVINGS.onceCrowded;
    if (halvings >= most || time === from || time === to || (isStraight && halvings >= HALVINGS.least))
      return this.add(to, last);
    this.reach(time, middle, halvings + 1);
    if (!this.failure) this.reach(to, last, halvings + 1);
  }

  mistake(): InputError {
    const { failure, problem, edge, floor } = this;
    const when = `at t = ${formatNumber(this.end)}`;
    const reason = !failure
      ? `the value changes far too fast for the time step ${when}`
      : Number.isFinite(failure.value)
        ? `${when} the level is down to the bed of ${formatNumber(floor)}; for land that falls dry, set dry_depth under [physics]`
        : `the value is ${failure.value} ${when}`;
    return new InputError(reason, problem.drives[edge.side]!.location);
  }
}

/** For `steps` steps of about `timeStep` from `time`. It may cover fewer, but always the first. */
export function driveWindow(
  problem: Problem,
  edges: readonly Edge[],
  batch: { time: number; timeStep: number; steps: number; targetTime: number },
): DriveWindow {
  const { time, timeStep, steps, targetTime } = batch;
  const [needed, wanted] = [1.01, 1.25 * steps].map((count) => Math.min(time + count * timeStep, targetTime));
  const room = MOST_KNOTS / edges.length - 2 * CROWDED;
  const lines = edges.map((edge) => {
    const line = new BrokenLine(problem, edge, time);
    while (line.end < wanted && !line.failure && line.times.length < room) line.extend();
    if (line.end < needed || line.times.length === 0) throw line.mistake();
    return line;
  });
  const horizon = Math.min(...lines.map(({ end }) => end));
  return {
    horizon: horizon >= targetTime ? Infinity : horizon,
    knots: lines.map(({ times, values }) => ({ times, values })),
  };
}
