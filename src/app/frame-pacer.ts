import { clamp } from '../model/grid.js';

/**
 * The solver gets `solvingPerDrawing` times as long as a frame takes to draw. Without a hardware GPU,
 * putting a frame on the screen also takes the solver's cores, unseen by the page.
 */
const PACE = {
  hardware: { solvingPerDrawing: 14, shortestSeconds: 1 / 60 },
  other: { solvingPerDrawing: 28, shortestSeconds: 1 / 8 },
};
const LONGEST_FRAME_SECONDS = 20;
/** Where an answer from the GPU takes longer than this, a frame cannot afford to wait for its own drawing. */
const LONGEST_WAIT_SECONDS = 0.02;
/** Drawing that is not timed is taken to cost about one step. */
const STEPS_PER_UNTIMED_FRAME = 8;

/** Decides how long to solve between two frames. */
export class FramePacer {
  /** The time to solve for. */
  seconds: number;
  /** Whether a frame should wait for the GPU to draw it, and so learn what that costs. */
  readonly waitsForDrawing: boolean;
  private readonly pace: (typeof PACE)['hardware'];
  private lastDrawing = 0;

  /** `latency` is what any answer from the GPU takes, however little it has to do. */
  constructor(
    isHardware: boolean,
    private readonly latency: number,
  ) {
    this.pace = PACE[isHardware ? 'hardware' : 'other'];
    this.seconds = this.pace.shortestSeconds;
    this.waitsForDrawing = latency <= LONGEST_WAIT_SECONDS;
  }

  /** Whether to draw, after solving `steps` steps in `elapsed` seconds. */
  isDue(elapsed: number, steps: number): boolean {
    if (!this.waitsForDrawing && steps < STEPS_PER_UNTIMED_FRAME) return elapsed >= LONGEST_FRAME_SECONDS;
    return elapsed + this.latency >= 0.8 * this.seconds;
  }

  /** Takes the time from the start of a frame's drawing to its end. */
  drew(seconds: number): void {
    // A frame that waits does so twice: for the field's range, and for the picture.
    const drawing = Math.max(0, seconds - (this.waitsForDrawing ? 2 * this.latency : 0));
    // The first frame of a field also compiles its shader, so one slow frame is not believed.
    const solving = this.pace.solvingPerDrawing * Math.min(drawing, this.lastDrawing);
    this.seconds = clamp(solving, this.pace.shortestSeconds, LONGEST_FRAME_SECONDS);
    this.lastDrawing = drawing;
  }
}
