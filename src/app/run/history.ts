import type { Problem } from '../../model/problem.js';
import { historyRow, type ErrorNorms } from '../../simulation/measuring/diagnostics.js';
import { Throttle } from '../throttle.js';
import type { Runner } from './runners/runner.js';

const MOST_ROWS = 4000;
/** A case with monitors gets this many rows over its run, however fast that is, unless the GPU is slow to answer. */
const MONITORED = { rows: 100, longestLatency: 0.02 };
/** For each cell along the grid. It resolves the shedding of a drawn body, however long the run is. */
const STEPS_PER_DRAWN_ROW = 1 / 4;
/** Measuring an error reads the whole state back, which a larger grid would feel. */
const MOST_CELLS_FOR_ERRORS = 2 ** 20;

export function tracksErrors({ exact, grid }: Problem): boolean {
  return exact !== undefined && grid.nx * grid.ny <= MOST_CELLS_FOR_ERRORS;
}

/** The simulated time between the rows that are taken whatever they cost. */
export function rowInterval({ problem, status }: Runner): number {
  const isMonitored = problem.monitors.length > 0 && status.latency <= MONITORED.longestLatency;
  if (!isMonitored) return Infinity;
  const steps = problem.solid?.parts.polygons ? STEPS_PER_DRAWN_ROW * problem.grid.nx : Infinity;
  return Math.min(problem.endTime / MONITORED.rows, steps * status.timeStep);
}

/** Halves the newer rows' density, but keeps the first `kept` and the last. */
function thin<T>(rows: T[], kept: number): T[] {
  if (rows.length - kept <= MOST_ROWS) return rows;
  return rows.filter((_, n) => n <= kept || n % 2 === 0 || n === rows.length - 1);
}

/** One run's integrals and errors over time, taken as often as costs little. */
export class History {
  /** As in history.csv. */
  rows: number[][];
  errors: { time: number; norms: Record<string, ErrorNorms> }[] = [];
  private readonly inherited: number;
  private readonly rowThrottle = new Throttle(0.05, 0.03);
  private readonly errorThrottle = new Throttle(0.05, 0.03);

  /** The rows of a checkpoint are all kept. */
  constructor(rows: number[][] = []) {
    this.rows = rows;
    this.inherited = rows.length;
  }

  /** The step count at which a row is due, whatever it costs. */
  nextRowStep(runner: Runner): number {
    const interval = rowInterval(runner);
    if (interval === Infinity) return Infinity;
    return (this.rows.at(-1)?.[1] ?? 0) + Math.max(1, Math.ceil(interval / runner.status.timeStep));
  }

  /** `isRowDue` asks for a row alone, and `isWanted` for the errors too. */
  async record(runner: Runner, isWanted: boolean, isRowDue: boolean): Promise<void> {
    const { time } = runner.status;
    if (this.rows.at(-1)?.[0] !== time && (isWanted || isRowDue || this.rowThrottle.isDue)) {
      this.rows.push(historyRow(runner.problem, await this.rowThrottle.run(() => runner.diagnostics())));
      this.rows = thin(this.rows, this.inherited);
    }
    if (
      tracksErrors(runner.problem) &&
      this.errors.at(-1)?.time !== time &&
      (isWanted || this.errorThrottle.isDue)
    ) {
      this.errors.push({ time, norms: (await this.errorThrottle.run(() => runner.errors()))! });
      this.errors = thin(this.errors, 0);
    }
  }
}
