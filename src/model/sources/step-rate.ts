// How short a step must be for a case's own physics. The steps are explicit, so a stiff source shortens them.

import { DRYING_CFL } from '../coefficients.js';
import { gradientsOf, sumOf, type Gradient } from '../expressions/derivative.js';
import { Graph, isFoundAhead, neededBy, type Id } from '../expressions/graph.js';
import type { Probes } from '../expressions/lowering.js';
import { rangesOf } from '../expressions/ranges.js';
import { cellSize } from '../grid.js';
import { signOf } from '../laterals/lateral.js';
import {
  dries,
  equationOf,
  feedingWeight,
  LARGEST_TURN,
  physicsOf,
  positiveFields,
  recordOf,
  ruledSides,
} from '../problem.js';
import { Cell, type StepSubject } from './cell.js';
import { driftRate, largestOf, slopeInTime, timeRates } from './time-rates.js';
import type { UserProgram } from './user.js';

/** The most that Δt times each kind of rate may be. */
const MOST_PER_STEP = {
  /** Of a source's own decay or growth. `rk2` is then off by 0.2% in each e-folding time. */
  decay: 0.1,
  turn: LARGEST_TURN,
  /** The share by which a source changes a cell's mass, heat or wave speed. */
  change: 0.5,
  /** The same for one that jumps at a threshold of the state, which a step overshoots by that much. */
  changeAtThreshold: 0.05,
  /** The share of its heat that a cell loses by cooling. */
  cooling: 0.1,
  /** The share by which a side's value changes: of itself, or for a velocity of the sound speed. */
  side: 0.1,
};

/** Beside the time that sound takes to cross a cell: the shortest step that a function of the time may ask for. */
const SHORTEST_SHARE = { smooth: 1e-4, switches: 1e-2 };

export function jacobianOf(subject: StepSubject, graph: Graph, source: Gradient): Gradient[] {
  const cell = new Cell(subject, graph);
  const gradientOf: (id: Id) => Gradient = gradientsOf(graph, {
    ofLeaf: (node) =>
      node.op === 'field' ? cell.fieldGradient(node.name!, gradientOf) : isFoundAhead(node) ? [] : undefined,
    scales: cell.scales,
    rangeOf: rangesOf(graph.nodes, positiveFields(subject)),
  });
  return source.map((id) => (id === undefined ? [] : gradientOf(id)));
}

const readsState = ({ nodes }: Graph, id: Id): boolean =>
  neededBy(nodes, [id], isFoundAhead).some((part) => nodes[part].op === 'field');

/**
 * A source can turn stiff within a step, as at a threshold, and would then throw the state far back across it. So a stage
 * divides it by max(1, Δt·k). That is 1 from the next step on. Nothing where the state cannot change k.
 */
export function stageDivisor(
  subject: StepSubject,
  graph: Graph,
  jacobian: readonly Gradient[],
): Id | undefined {
  const { apply, nodes } = graph;
  const rates = jacobian.flatMap((row, k) => {
    const rate = row[k];
    return rate !== undefined && readsState(graph, rate) ? apply('abs', rate) : [];
  });
  const fastest = largestOf(graph, rates, rangesOf(nodes, positiveFields(subject)));
  return fastest === undefined ? undefined : apply('max', [1], apply('*', graph.variable('dt'), fastest));
}

/** The Jacobian's diagonal gives the decay, and each pair across it an oscillation. Neither depends on the units. */
function stiffnessOf({ apply }: Graph, jacobian: readonly Gradient[]): Id[] {
  return jacobian.flatMap((row, k) =>
    row.slice(0, k + 1).flatMap((entry, m) => {
      const opposite = jacobian[m][k];
      if (entry === undefined || opposite === undefined) return [];
      if (m === k) return apply('*', [1 / MOST_PER_STEP.decay], apply('abs', entry));
      return apply('*', [1 / MOST_PER_STEP.turn], apply('sqrt', apply('abs', apply('*', entry, opposite))));
    }),
  );
}

function hasThreshold(graph: Graph, source: Gradient): boolean {
  const { nodes } = graph;
  const parts = neededBy(
    nodes,
    source.filter((id) => id !== undefined),
    isFoundAhead,
  );
  return parts.some(
    (id) => ['<', '<=', '>', '>=', 'sign', 'floor', 'mod'].includes(nodes[id].op) && readsState(graph, id),
  );
}

/** A source that does not depend on the state can still outrun the waves that set Δt, as rain on dry land does. */
function changesOf(subject: StepSubject, graph: Graph, cell: Cell, source: Gradient): Id[] {
  const { apply } = graph;
  const { hasMass, vector = [] } = equationOf(subject);
  if (!hasMass) return [];
  const most = hasThreshold(graph, source) ? MOST_PER_STEP.changeAtThreshold : MOST_PER_STEP.change;
  const share = (change: Id | undefined, of: Id, limit = most): Id[] =>
    change === undefined ? [] : [apply('/', apply('abs', change), apply('*', [limit], of))];
  const pace = (axis: number): Id =>
    apply('*', cell.mass, apply('+', cell.soundSpeed, apply('abs', cell.velocity[axis])));
  const heating = (): Id | undefined =>
    sumOf(
      graph,
      cell.heatGradient.map((slope, k) =>
        source[k] === undefined ? undefined : apply('*', slope, source[k]),
      ),
    );
  return [
    ...share(source[0], cell.scales[0]),
    ...(dries(subject) && source[0] !== undefined
      ? share(apply('max', source[0], [0]), cell.mass, MOST_PER_STEP.change)
      : []),
    ...vector.flatMap((k, axis) => share(source[k], pace(axis))),
    ...(cell.heat === undefined ? [] : share(heating(), cell.heat)),
  ];
}

/** The ghosts' wave speeds count only as they are at the start of a step, so a side's value must not outrun them. */
function changesOfSides(subject: StepSubject, graph: Graph, cell: Cell, sides: UserProgram['sides']): Id[] {
  const { apply } = graph;
  return ruledSides(subject).flatMap((side) =>
    Object.entries(sides[side] ?? {}).flatMap(([name, value]) => {
      const isPositive = recordOf(subject, side).positive?.includes(name);
      const slope = isPositive || ['u', 'v'].includes(name) ? slopeInTime(graph, value!.id) : undefined;
      if (slope === undefined || graph.constantAt(slope) === 0) return [];
      const size = isPositive ? apply('+', value!.id, [value!.origin]) : cell.soundSpeed;
      return apply('/', apply('abs', slope), apply('*', [MOST_PER_STEP.side], size));
    }),
  );
}

interface Limiting {
  readonly source: Gradient;
  readonly jacobian: readonly Gradient[];
  readonly coriolis?: Id;
  readonly cooling?: Id;
  readonly sides: UserProgram['sides'];
  readonly laterals: UserProgram['laterals'];
  readonly probes: Probes;
  /** Every formula. */
  readonly all: readonly Id[];
}

/** 1/Δt in a cell, or nothing where there is no limit. */
export function stepRate(
  subject: StepSubject,
  graph: Graph,
  { source, jacobian, coriolis, cooling, sides, laterals, probes, all }: Limiting,
): Id | undefined {
  const { apply } = graph;
  const cell = new Cell(subject, graph);
  const rates = [...stiffnessOf(graph, jacobian), ...changesOf(subject, graph, cell, source)];
  if (coriolis !== undefined && subject.coriolisLimit !== false) {
    const total = apply('+', coriolis, [physicsOf(subject).rotation ?? 0]);
    rates.push(apply('*', [1 / MOST_PER_STEP.turn], apply('abs', total)));
  }
  if (cooling !== undefined)
    rates.push(apply('/', apply('abs', cooling), apply('*', [MOST_PER_STEP.cooling], cell.heat!)));
  const { smooth, switches } = timeRates(graph, all);
  const { dx, dy } = cellSize(subject.grid);
  const atMost = (rate: Id, share: number): Id =>
    apply('min', rate, apply('*', [1 / (share * Math.min(dx, dy))], cell.soundSpeed));
  const bounded = (rate: Id | undefined, share: number): Id[] => {
    if (rate === undefined) return [];
    return [graph.constantAt(rate) === undefined ? atMost(apply('signal', rate), share) : rate];
  };
  if (equationOf(subject).hasMass)
    for (const rate of changesOfSides(subject, graph, cell, sides))
      rates.push(atMost(rate, SHORTEST_SHARE.switches));
  rates.push(...bounded(smooth, SHORTEST_SHARE.smooth));
  laterals.forEach((id, n) => {
    if (id === undefined) return;
    rates.push(...bounded(driftRate(graph, id, probes, { dx, dy }), SHORTEST_SHARE.smooth));
    const fed = apply('max', apply('*', [signOf(subject.laterals![n]) * feedingWeight(subject)], id), [0]);
    rates.push(apply('*', [1 / (DRYING_CFL * Math.min(dx, dy))], apply('^', fed, [1 / 3])));
  });
  // A fixed step would get a note at every switch, however short it was.
  if (subject.dt === undefined) rates.push(...bounded(switches, SHORTEST_SHARE.switches));
  return largestOf(graph, rates, rangesOf(graph.nodes, positiveFields(subject)));
}
