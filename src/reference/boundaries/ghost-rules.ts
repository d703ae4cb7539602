// Applies an equation's rule to the ghosts behind a side.

import { edgesOf, type Edge, type Moment } from '../../model/boundaries/edges.js';
import type { GhostLine } from '../../model/boundaries/ghosts.js';
import { normalOf, type Side } from '../../model/boundaries/kinds.js';
import { sideValuesAt } from '../../model/boundaries/values.js';
import { equationOf, physicsOf, recordOf, type Problem } from '../../model/problem.js';
import type { StartingState } from '../../model/state.js';
import type { Vector } from '../patch.js';

/** Gives the ghost at a place along an edge, from the conserved state that it starts from. */
function ruleOf(
  problem: Problem,
  edges: readonly Edge[],
  side: Side,
  { time, driven }: Moment,
): (place: number, cell: number[]) => number[] {
  const index = edges.findIndex((edge) => edge.side === side);
  const [{ initial, bed, manning }, { axis, sign }] = [edges[index], normalOf(side)];
  const [x, y] = equationOf(problem).vector!;
  const [normal, tangent] = axis === 0 ? [x, y] : [y, x];
  const turned = (state: number[]): number[] => state.with(x, sign * state[normal]).with(y, state[tangent]);
  return (place, cell) => {
    const { u, v, ...others } = sideValuesAt(problem, side, place, time);
    const [across, along] = axis === 0 ? [u, v] : [v, u];
    const ghost = recordOf(problem, side).ghost!({
      cell: turned(cell),
      start: turned(cell.map((_, k) => initial[cell.length * place + k])),
      bed: bed[place],
      manning: manning[place],
      values: { value: driven[index], ...others, u: across && sign * across, v: along },
      constants: problem.parameters,
      coefficients: problem.physics,
    });
    return ghost.with(normal, sign * ghost[x]).with(tangent, ghost[y]);
  };
}

/** Turns a line of copies into its side's ghosts, and gives the largest finite λ of those beside the grid. */
export function applyRule(
  problem: Problem,
  edges: readonly Edge[],
  moment: Moment,
  line: GhostLine,
  q: Vector,
): number {
  const ghostAt = ruleOf(problem, edges, line.side, moment);
  const ghosts = line.places.map((place, n) => {
    const at = line.to + n * line.stride;
    const cell = q.map((field) => field[at]);
    const ghost = line.isExempt[n] ? cell : ghostAt(place, cell);
    q.forEach((field, k) => (field[at] = ghost[k]));
    return ghost;
  });
  const { isSolid } = edges.find(({ side }) => side === line.side)!;
  const beside = ghosts.filter(
    (_, n) => n >= line.beside.first && n < line.beside.end && !isSolid[line.places[n]],
  );
  const speeds = new Float64Array(beside.length);
  physicsOf(problem).waveSpeeds(Float64Array.from(beside.flat()), speeds);
  return speeds.filter(Number.isFinite).reduce((fastest, speed) => Math.max(fastest, speed), 0);
}

/** For each side of a gas that has a rule: its ghosts beside the initial fluid, as a run of points. */
export function firstGhosts(problem: Problem, { bed, clock }: StartingState): Float64Array[] {
  if (!equationOf(problem).gasPressure) return [];
  const edges = edgesOf(problem, bed);
  return edges.map(({ side, initial, bed: places, isSolid }) => {
    const ghostAt = ruleOf(problem, edges, side, { time: clock.time, driven: [] });
    const ghosts = Array.from(places, (_, n) => ghostAt(n, [...initial.subarray(4 * n, 4 * n + 4)]));
    return Float64Array.from(ghosts.filter((_, n) => !isSolid[n]).flat());
  });
}
