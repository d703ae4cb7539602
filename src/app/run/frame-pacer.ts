import { clamp } from '../../model/grid.js';

/** On a hardware GPU, drawing that is this cheap may take this share of the time, to keep up with the display. */
const CHEAP_DRAWING = { seconds: 0.008, share: 1 / 4 };
/**
 * Otherwise the solver gets this many times as long as the drawing. Without a hardware GPU, putting a frame
 * on the screen also takes the solver's cores, unseen by the page.
 */
const SOLVING_PER_DRAWING = { hardware: 14, other: 28 };
const FRAME_SECONDS = { shortestWithoutHardware: 1 / 8, longest: 20 };
/** A frame waits for the GPU this often, to learn what drawing costs. All others are only sent off. */
const SECONDS_BETWEEN_TIMINGS = 2;
/** Where an answer from the GPU takes longer than this, no frame can afford to wait for its own drawing. */
const LONGEST_WAIT_SECONDS = 0.02;
/** Drawing that is never timed is taken to cost about one step. */
const STEPS_PER_UNTIMED_FRAME = 8;

export interface Machine {
  readonly isHardware: boolean;
  /** What any answer from the GPU takes, however little it has to do. */
  readonly latency: number;
  /** From one refresh of the display to the next. */
  readonly refreshSeconds: () => number;
  /** In seconds. */
  readonly now: () => number;
}

export interface FrameWork {
  /** Solves for about `seconds`, and gives the steps that it took, or nothing if there is no more to do. */
  solve(seconds: number): Promise<number | undefined>;
  /** A hurried frame reads nothing back and does not wait for the GPU. */
  draw(isHurried: boolean): Promise<void>;
}

/** Decides how long to solve between two frames. */
export class FramePacer {
  private readonly canTime: boolean;
  /** The last two timings. The first frame of a field also compiles its shader, so one slow frame is not believed. */
  private timings = [0, 0];
  private nextTimingAt = -Infinity;
  private hurriedSeconds = 0;

  constructor(private readonly machine: Machine) {
    this.canTime = machine.latency <= LONGEST_WAIT_SECONDS;
  }

  /** From one frame to the next. */
  private get period(): number {
    const drawing = Math.min(...this.timings);
    if (!this.machine.isHardware)
      return clamp(
        (SOLVING_PER_DRAWING.other + 1) * drawing,
        FRAME_SECONDS.shortestWithoutHardware,
        FRAME_SECONDS.longest,
      );
    const refresh = this.machine.refreshSeconds();
    const cheap = Math.min(drawing, CHEAP_DRAWING.seconds);
    const wanted = cheap / CHEAP_DRAWING.share + (SOLVING_PER_DRAWING.hardware + 1) * (drawing - cheap);
    return Math.min(refresh * Math.max(1, Math.ceil(wanted / refresh)), FRAME_SECONDS.longest);
  }

  /** Solves for a while, and draws. */
  async frame(work: FrameWork): Promise<void> {
    const { now, latency } = this.machine;
    const started = now();
    // What a hurried frame leaves to the GPU shows in the time of the next batch.
    const seconds = Math.max(this.period - this.hurriedSeconds, this.period / 2);
    let steps: number | undefined = 0;
    const isDue = (): boolean =>
      this.canTime || steps! >= STEPS_PER_UNTIMED_FRAME
        ? now() - started + latency >= 0.8 * seconds
        : now() - started >= FRAME_SECONDS.longest;
    do {
      const taken: number | undefined = await work.solve(seconds);
      steps = taken === undefined ? undefined : steps + taken;
    } while (steps !== undefined && !isDue());

    const solved = now();
    const isTimed = this.canTime && solved >= this.nextTimingAt;
    await work.draw(!isTimed && steps !== undefined);
    if (isTimed) this.timed(now() - solved - 2 * latency);
    else if (steps !== undefined) this.hurriedSeconds = now() - solved;
    if (!this.canTime) this.timings = [this.timings[1], this.hurriedSeconds];
  }

  /** A frame that waits does so twice, for the field's range and for the picture, which is no part of its cost. */
  private timed(seconds: number): void {
    const [drawing, last] = [Math.max(0, seconds), this.timings[1]];
    const isNews = drawing > 2 * last + 1e-3;
    this.timings = [last, drawing];
    this.nextTimingAt = isNews ? -Infinity : this.machine.now() + SECONDS_BETWEEN_TIMINGS;
  }
}

/** Starts to watch the display, and gives what says its time between two refreshes. */
export function watchRefreshRate(): () => number {
  const intervals: number[] = [];
  let last: number | undefined;
  const tick = (milliseconds: number): void => {
    if (last !== undefined) intervals.push((milliseconds - last) / 1000);
    last = milliseconds;
    if (intervals.length < 60) requestAnimationFrame(tick);
  };
  requestAnimationFrame(tick);
  // A busy page misses refreshes, so the shorter intervals are the true ones.
  return () => clamp(intervals.toSorted((a, b) => a - b)[intervals.length >> 2] ?? 1 / 60, 1 / 144, 1 / 60);
}
