// The ghosts of the time-dependent boundaries.

import { velocityPerDischarge } from '../../model/equations/shallow-water.js';
import { physicsOf, type Problem } from '../../model/problem.js';
import { normalOf, type TimeDependentKind } from '../../model/boundaries/kinds.js';
import type { Edge } from '../../model/boundaries/time-dependent.js';
import type { GhostLine } from '../../model/boundaries/ghosts.js';
import type { Vector } from '../patch.js';

/** The depth, and the discharges out through the side and along it. */
type Water = readonly [h: number, hu: number, hv: number];

/** From the nearest cell as it is and as it was at t = 0, its bed, and the side's value. */
function ghostOf(
  { parameters, physics }: Problem,
  kind: TimeDependentKind,
  cell: Water,
  initial: Water,
  b: number,
  value: number,
): Water {
  const g = parameters.gravity;
  const velocityOf = ([depth, ...discharges]: Water): number[] =>
    discharges.map((discharge) => discharge * velocityPerDischarge(depth, physics.dry_depth));
  const [[h, hu, hv], [h0]] = [cell, initial];
  const [[u, v], [u0]] = [velocityOf(cell), velocityOf(initial)];
  const c = Math.sqrt(g * h);
  switch (kind) {
    case 'level': {
      const depth = Math.max(0, value - b);
      // Water cannot come in faster than its own waves.
      const celerity = Math.sqrt(g * depth);
      return [depth, depth * Math.max(u + 2 * (c - celerity), -celerity), depth * v];
    }
    case 'discharge':
      // A bank is a wall.
      return h0 > 0 ? [Math.max(h, Math.cbrt((value * value) / g)), -value, 0] : [h, -hu, hv];
    case 'slope':
      return [h, (h ** (5 / 3) * Math.sqrt(value)) / physics.manning, hv];
    case 'open': {
      if (u > c) return cell;
      // No wave comes in over land.
      const crest = h0 > 0 ? Math.max(0, h0 + value) : 0;
      const leaving = u + 2 * c;
      const entering = u0 + 2 * Math.sqrt(g * h0) - 4 * Math.sqrt(g * crest);
      const depth = Math.max(0, (leaving - entering) / 4) ** 2 / g;
      return [depth, (depth * (leaving + entering)) / 2, depth * v];
    }
  }
}

/** Turns a line of copies into its side's ghosts, and gives the largest λ of those beside the grid. */
export function driveGhosts(problem: Problem, edge: Edge, value: number, line: GhostLine, q: Vector): number {
  const { axis, sign } = normalOf(edge.side);
  const [h, normal, tangent] = [q[0], q[1 + axis], q[2 - axis]];
  const ghosts = line.places.map((place, n) => {
    const at = line.to + n * line.stride;
    const was = edge.initial.subarray(3 * place);
    const initial: Water = [was[0], sign * was[1 + axis], was[2 - axis]];
    const ghost = ghostOf(
      problem,
      edge.kind,
      [h[at], sign * normal[at], tangent[at]],
      initial,
      edge.bed[place],
      value,
    );
    [h[at], normal[at], tangent[at]] = [ghost[0], sign * ghost[1], ghost[2]];
    return ghost;
  });
  const beside = ghosts.slice(line.beside.first, line.beside.end);
  const speeds = new Float64Array(beside.length);
  physicsOf(problem).waveSpeeds(Float64Array.from(beside.flat()), speeds);
  return speeds.reduce((fastest, speed) => (speed > fastest ? speed : fastest), 0);
}
