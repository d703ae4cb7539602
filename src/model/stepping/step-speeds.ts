import { FRICTION_SPEED_FACTOR, frictionRate, manningOf, STALLING_FRICTION } from '../friction.js';
import { fillSolid } from '../geometry/solid-cells.js';
import { GHOSTS } from '../grid.js';
import { placesAfterStep } from '../laterals/lateral.js';
import { dries, hasFriction, physicsOf, schemeSpacing, stagesOf, type Problem } from '../problem.js';
import { stableLength } from '../schemes.js';
import { sourceSpeeds, type SpeedFinder } from '../sources/rows.js';
import type { BedRows, RowSource } from '../state.js';

/** Whether a stage leaves the state that the next step starts from. */
export function findsSpeed(problem: Problem, stage: number): boolean {
  return stage === stagesOf(problem).length - 1 && placesAfterStep(problem).length === 0;
}

/** Whether a cell's λ depends on the beds of its four neighbours. */
export function speedReadsNeighbours(problem: Problem): boolean {
  return dries(problem) && problem.bed !== undefined;
}

/**
 * Thin water on a slope has slow waves, yet gains more than their speed in one such step. So where land can
 * fall dry, a wet cell's λ is at least √(g·drop), with the bed's drop to its lowest neighbour.
 */
function waveSpeeds(problem: Problem, bed: BedRows): SpeedFinder {
  const physics = physicsOf(problem);
  if (!speedReadsNeighbours(problem)) return (_, q, out) => physics.waveSpeeds(q, out);
  const [g, epsilon] = [problem.parameters.gravity, problem.physics.dry_depth];
  return (j, q, out) => {
    physics.waveSpeeds(q, out);
    const [south, own, north] = [-1, 0, 1].map((offset) => bed[j + GHOSTS + offset]);
    for (let i = 0, at = GHOSTS; i < out.length; i++, at++) {
      const drop = own[at] - Math.min(own[at - 1], own[at + 1], south[at], north[at]);
      if (g * drop > out[i] ** 2)
        out[i] = Math.max(out[i], Math.sqrt(g * drop) * Math.min(q[3 * i] / epsilon, 1));
    }
  };
}

/** Without drying the friction is explicit, and so limits Δt. */
export function frictionLength(problem: Problem): number {
  if (!hasFriction(problem) || dries(problem)) return 0;
  return FRICTION_SPEED_FACTOR * stableLength(problem.scheme, schemeSpacing(problem));
}

function frictionSpeeds(problem: Problem): SpeedFinder | undefined {
  const length = frictionLength(problem);
  if (length === 0) return undefined;
  const manning = manningOf(problem);
  return (j, q, out) => {
    for (let i = 0, k = 0; i < out.length; i++, k += 3)
      out[i] = Math.max(out[i], length * frictionRate(problem, manning(i, j), q[k], q[k + 1], q[k + 2]));
  };
}

/** Gives the function that makes λ NaN where the friction would stall the run. */
export function stallCheck(problem: Problem): SpeedFinder | undefined {
  const [raise, physics] = [frictionSpeeds(problem), physicsOf(problem)];
  return (
    raise &&
    ((j, q, out) => {
      const own = new Float64Array(out.length);
      physics.waveSpeeds(q, own);
      const raised = own.slice();
      raise(j, q, raised);
      for (let i = 0; i < out.length; i++) if (raised[i] > STALLING_FRICTION * own[i]) out[i] = NaN;
    })
  );
}

/** Gives the function that finds the λ of each cell in row j, for the step from `time` on. It is not finite where the state is unphysical, and 0 in a solid. */
export function stepSpeeds(problem: Problem, bed: BedRows, time: number): SpeedFinder {
  const [ofWaves, ofSources] = [waveSpeeds(problem, bed), sourceSpeeds(problem, bed, time)];
  const ofFriction = frictionSpeeds(problem);
  return (j, q, out) => {
    ofWaves(j, q, out);
    ofFriction?.(j, q, out);
    ofSources?.(j, q, out);
    fillSolid(problem, j, out, 0);
  };
}

/** The same rows, and the largest λ of those that have been read from them. */
export function watchSpeeds(
  problem: Problem,
  bed: BedRows,
  time: number,
  rows: RowSource,
): { rows: RowSource; fastest: number } {
  const [findSpeeds, speeds] = [stepSpeeds(problem, bed, time), new Float64Array(problem.grid.nx)];
  const watched = {
    fastest: 0,
    rows(j: number, row: Float64Array): void {
      rows(j, row);
      findSpeeds(j, row, speeds);
      watched.fastest = speeds.reduce((most, speed) => Math.max(most, speed), watched.fastest);
    },
  };
  return watched;
}
