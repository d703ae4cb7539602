import type { Pace } from '../run/demo-pace.js';
import type { Session } from '../run/session.js';

/** For each cell along the grid. At Mach 0.3 the flow then takes about two seconds to cross it. */
const STEPS_PER_SECOND = 3;
const FRAME_SECONDS = { hardware: 1 / 60, other: 1 / 30 };
/** What a pause or a slow machine has missed beyond this is not made up for. */
const LONGEST_LAG_SECONDS = 0.25;

/** Holds a run to a pace at which one can paint into it, and see what a stroke does. */
export class DrawingPace implements Pace {
  private readonly rate: number;
  private readonly frameSeconds: number;
  /** When the run would have started at this pace, in seconds. */
  private origin: number;

  constructor(
    private readonly session: Pick<Session, 'steps' | 'problem'>,
    isHardware: boolean,
  ) {
    const { nx, ny } = session.problem.grid;
    this.rate = STEPS_PER_SECOND * Math.max(nx, ny);
    this.frameSeconds = FRAME_SECONDS[isHardware ? 'hardware' : 'other'];
    this.origin = performance.now() / 1000 - session.steps / this.rate;
  }

  private get lag(): number {
    const lag = performance.now() / 1000 - this.origin - this.session.steps / this.rate;
    this.origin += Math.max(0, lag - LONGEST_LAG_SECONDS);
    return Math.min(lag, LONGEST_LAG_SECONDS);
  }

  get stepsDue(): number {
    return Math.max(0, Math.floor(this.lag * this.rate));
  }

  async waitUntilDue(): Promise<void> {
    const seconds = Math.min(this.frameSeconds - this.lag, this.frameSeconds);
    if (seconds > 0) await new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
  }
}
