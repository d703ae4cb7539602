import type { Session } from './session.js';

const DEMO_SECONDS = 5;
const FRAME_SECONDS = 1 / 60;

export interface Pace {
  /** Infinity for a run that is not held back. */
  readonly stepsDue: number;
  waitUntilDue(): Promise<void>;
}

/** Holds the opening case to a pace that the eye can follow. A fast machine would end it within a few frames. */
export class DemoPace implements Pace {
  /** When the run would have started at this pace, in seconds. */
  private readonly origin: number;

  constructor(
    private readonly session: Pick<Session, 'time' | 'problem' | 'runners'>,
    private readonly now: () => number,
  ) {
    this.origin = now() - (DEMO_SECONDS * session.time) / session.problem.endTime;
  }

  /** The steps that are due by the next frame. Past the case's end, the user wants speed. */
  get stepsDue(): number {
    const { time, problem, runners } = this.session;
    if (time >= problem.endTime) return Infinity;
    const due = ((this.now() + FRAME_SECONDS - this.origin) / DEMO_SECONDS) * problem.endTime;
    return Math.max(0, Math.ceil((due - time) / runners[0].status.timeStep));
  }

  async waitUntilDue(): Promise<void> {
    while (this.stepsDue === 0) await new Promise((resolve) => setTimeout(resolve, 1000 * FRAME_SECONDS));
  }
}
