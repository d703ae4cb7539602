// Lowers a case's own physics, and the values of its sides, to one graph.

import { normalOf, SIDES, type Side } from '../boundaries/kinds.js';
import { cellsAlongSide, pointOnSide, valueOnSide } from '../boundaries/values.js';
import { sumOf } from '../expressions/derivative.js';
import { Graph, neededBy, VARIES, type GraphNode, type Id } from '../expressions/graph.js';
import { Lowering, type Probes } from '../expressions/lowering.js';
import { rangesOf } from '../expressions/ranges.js';
import { centreX, centreY } from '../grid.js';
import { lateralsOf } from '../laterals/lateral.js';
import { InputError, type InputLocation } from '../messages/errors.js';
import { bedAt, equationOf, positiveFields, recordOf } from '../problem.js';
import type { StepSubject } from './cell.js';
import { jacobianOf, stageDivisor, stepRate } from './step-rate.js';
import {
  FORCE_NAMES,
  MOST_SIGNALS,
  type BySideAndName,
  type SideValue,
  type UserFormula,
  type UserFormulas,
  type UserProgram,
  type Written,
} from './user.js';

export function probesOf(subject: StepSubject): Probes {
  const { grid } = subject;
  const along = (count: number): number[] => [0, count >> 1, count - 1];
  return along(grid.ny).flatMap((j) =>
    along(grid.nx).map((i) => ({ x: centreX(grid, i), y: centreY(grid, j), b: bedAt(subject, i, j) })),
  );
}

function isWhole(nodes: readonly GraphNode[], id: Id): boolean {
  const { op, args, value } = nodes[id];
  if (op === 'constant') return Number.isInteger(value) && Math.abs(value) < 2 ** 30;
  return (
    op === 'floor' ||
    (['+', '-', '*', 'unary -', 'mod'].includes(op) && args.every((arg) => isWhole(nodes, arg)))
  );
}

/** It hashes the bits of f64 numbers, which a GPU has only for whole ones. */
export function checkRandom(nodes: readonly GraphNode[], id: Id, location: InputLocation): void {
  for (const { op, args, varies } of neededBy(nodes, [id]).map((part) => nodes[part])) {
    if (op !== 'random' || varies === VARIES.place) continue;
    if (varies === VARIES.time && args.every((arg) => isWhole(nodes, arg))) continue;
    throw new InputError(
      'random() here takes either the place alone, as in random(x, y, 1), or whole numbers that follow from the time, as in random(floor(t / period), 2, 1)',
      location,
    );
  }
}

/** A value that must be positive counts from one that it has at the start, near the middle of its side. */
function originOf(subject: StepSubject, side: Side, name: string, formula: UserFormula): number {
  const count = cellsAlongSide(subject.grid, side);
  if (formula.term.uses.size > 0 && !recordOf(subject, side).positive?.includes(name)) return 0;
  for (let n = 0; n < count && !['dye', 'where'].includes(name); n++) {
    const value = valueOnSide(subject.grid, side, formula, (n + (count >> 1)) % count, 0);
    if (Number.isFinite(value)) return value;
  }
  return 0;
}

export function lowerUserPhysics(
  subject: StepSubject,
  formulas: UserFormulas = { source: [] },
  sideFormulas: BySideAndName<UserFormula> = {},
): UserProgram {
  const { fields, vector = [0, 0], gasPressure } = equationOf(subject);
  const graph = new Graph();
  const { nodes, apply } = graph;
  const probes = probesOf(subject);
  const lowering = new Lowering(graph, probes);
  const rangeOf = rangesOf(nodes, positiveFields(subject));
  const written: UserProgram['written'][number][] = [];
  const note = (id: Id, { text, location }: Written, canFail: boolean, actsAfterStep = false): Id => {
    checkRandom(nodes, id, location);
    written.push({ id, text, location, canFail, actsAfterStep });
    return id;
  };
  const lower = (formula?: UserFormula, actsAfterStep = false): Id | undefined => {
    if (!formula) return undefined;
    const id = lowering.lower(formula.term);
    return note(id, formula, rangeOf(id).canFail, actsAfterStep);
  };
  const own = formulas.source.map((formula) => lower(formula));
  const [ax, ay, coriolis, cooling] = FORCE_NAMES.map((name) => lower(formulas[name], name === 'cooling'));
  // Where one is not finite, the stage's check stops the run.
  const laterals = lateralsOf(subject).map(
    ({ formula }) => formula && apply('finite', lower(formula, true)!),
  );

  const sides: Partial<Record<Side, Record<string, SideValue>>> = {};
  for (const side of SIDES) {
    const { axis } = normalOf(side);
    const held = { [axis === 0 ? 'x' : 'y']: pointOnSide(subject.grid, side, 0)[axis] };
    const onSide = new Lowering(graph, probes, held);
    for (const [name, given] of Object.entries(sideFormulas[side] ?? {})) {
      const [formula, origin] = [given!, originOf(subject, side, name, given!)];
      // `checkSideValues` finds those that fail.
      (sides[side] ??= {})[name] = { id: note(onSide.lower(formula.term, origin), formula, false), origin };
    }
  }
  const times = (factor: Id | undefined, k: number): Id | undefined =>
    factor === undefined ? factor : apply('*', factor, graph.field(fields[k]));
  const forces = {
    [vector[0]]: [times(ax, 0), times(coriolis, vector[1])],
    [vector[1]]: [
      times(ay, 0),
      times(coriolis === undefined ? coriolis : apply('unary -', coriolis), vector[0]),
    ],
  };
  const jacobian = jacobianOf(subject, graph, own);
  const divisor = stageDivisor(subject, graph, jacobian);
  const bounded = own.map((id) => (id === undefined || divisor === undefined ? id : apply('/', id, divisor)));
  const source = bounded.map((id, k) => sumOf(graph, [id, ...(forces[k] ?? [])]));
  const rate = stepRate(subject, graph, {
    source: own,
    jacobian,
    coriolis,
    cooling,
    sides,
    laterals,
    probes,
    all: written.map(({ id }) => id),
  });

  const { maps, signals } = graph.foundAhead;
  if (signals.length > MOST_SIGNALS)
    throw new InputError(
      `the sources and the sides have ${signals.length} parts that depend on the time alone, and the limit is ${MOST_SIGNALS}`,
      written[0].location,
    );
  return {
    nodes,
    maps,
    signals,
    written,
    source,
    acceleration: gasPressure ? [ax, ay] : [],
    cooling,
    laterals,
    sides,
    rate,
    divisor,
  };
}
