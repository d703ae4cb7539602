// A case's own physics shortens the step as it drains or blows up a cell. The run would then never end, and never fail.

import { centreX, centreY } from '../model/grid.js';
import { UnphysicalStateError } from '../model/messages/errors.js';
import { blame, describeCell, FLOOR_ADVICE } from '../model/messages/faults.js';
import { formatNumber } from '../model/messages/wording.js';
import { Pacer } from '../model/pacer.js';
import { dries, equationOf, type Problem } from '../model/problem.js';
import type { Clock } from '../model/state.js';
import { stepSpeeds } from '../model/stepping/step-speeds.js';
import type { Backend } from './backend.js';

/** A cell that cools to its floor, or a switch in time, shortens fewer steps than this. */
const STEPS_PER_LOOK = 1000;
/** Shares of the run's longest step. */
const SHORTEST = { withoutNote: 1e-3, withoutFailure: 1e-5 };
/** A run that can still end in so many steps does not fail. */
const MOST_STEPS = 1e7;

async function limitingCell(
  problem: Problem,
  engine: Backend,
): Promise<{ cell: [number, number]; q: Float64Array }> {
  const findSpeeds = stepSpeeds(problem, engine.bed, engine.clock.time);
  const [speeds, width] = [new Float64Array(problem.grid.nx), equationOf(problem).fields.length];
  let worst = { speed: -1, cell: [0, 0] as [number, number], q: new Float64Array(width) };
  await engine.read((j, row) => {
    findSpeeds(j, row, speeds);
    speeds.forEach((speed, i) => {
      if (speed > worst.speed) worst = { speed, cell: [i, j], q: row.slice(i * width, (i + 1) * width) };
    });
  }, new Pacer());
  return worst;
}

export class StallWatch {
  private lastLook: Clock;
  private longest: number;
  private hasNoted = false;

  /** Dry land has steps of any length, and a sink there takes only what it finds. */
  static of(problem: Problem, engine: Backend, onNote: (note: string) => void): StallWatch | undefined {
    return problem.userProgram && !dries(problem) ? new StallWatch(problem, engine, onNote) : undefined;
  }

  private constructor(
    private readonly problem: Problem,
    { clock, timeStep }: Backend,
    private readonly onNote: (note: string) => void,
  ) {
    [this.lastLook, this.longest] = [clock, timeStep];
  }

  /** Gives the failure, if the run has stalled. `goalTime` is infinite for a number of steps. */
  async look(engine: Backend, goalTime: number): Promise<UnphysicalStateError | undefined> {
    const { problem, lastLook } = this;
    const { time, steps } = engine.clock;
    this.longest = Math.max(this.longest, engine.timeStep);
    if (steps - lastLook.steps < STEPS_PER_LOOK) return undefined;
    this.lastLook = engine.clock;
    // Output times shorten the mean, and a switch the next step.
    const step = Math.max((time - lastLook.time) / (steps - lastLook.steps), engine.timeStep);
    const end = Math.max(problem.endTime, Number.isFinite(goalTime) ? goalTime : 0);
    const hasStalled = step < SHORTEST.withoutFailure * this.longest && MOST_STEPS * step < end - time;
    if (!hasStalled && (this.hasNoted || step >= SHORTEST.withoutNote * this.longest)) return undefined;
    const { cell, q } = await limitingCell(problem, engine);
    const { field, value } = blame(problem, q);
    const finding =
      `the time step has fallen from ${formatNumber(this.longest, 2)} to ${formatNumber(step, 2)}, and is set ` +
      `${describeCell(problem.grid, ...cell)}, where ${field} = ${formatNumber(value, 3)}. ` +
      (problem.userProgram!.cooling === undefined
        ? 'If a source drains a field or makes it grow without bound, limit that source.'
        : FLOOR_ADVICE);
    if (!hasStalled) {
      this.hasNoted = true;
      this.onNote(`by t = ${formatNumber(time)} ${finding}`);
      return undefined;
    }
    const position: [number, number] = [centreX(problem.grid, cell[0]), centreY(problem.grid, cell[1])];
    return new UnphysicalStateError(
      `the run has stalled at step ${steps}, t = ${formatNumber(time)}: ${finding}`,
      { step: steps, time, cell, position, field, value },
    );
  }
}
