// How short a step must be for a case's own physics. The steps are explicit, so a stiff source shortens them.

import { gradientsOf, sumOf, type Gradient } from '../expressions/derivative.js';
import { Graph, isFoundAhead, neededBy, type Id } from '../expressions/graph.js';
import { rangesOf } from '../expressions/ranges.js';
import { cellSize } from '../grid.js';
import { fieldRecipes } from '../observing/derived.js';
import { dries, equationOf, LARGEST_TURN, physicsOf, positiveFields, type Problem } from '../problem.js';
import { largestOf, timeRates } from './time-rates.js';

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
};

/** Beside the time that sound takes to cross a cell: the shortest step that a function of the time may ask for. */
const SHORTEST_SHARE = { smooth: 1e-4, switches: 1e-2 };

/** Where land can fall dry, a sink is judged against at least this many dry depths, or it would stall a run that it drains. */
const DRY_DEPTHS_OF_A_SINK = 1000;

export type StepSubject = Parameters<typeof fieldRecipes>[0] &
  Pick<Problem, 'grid' | 'parameters' | 'forces' | 'dt' | 'coriolisLimit'>;

/** What the limits need of a cell, as nodes. */
class Cell {
  readonly mass: Id;
  readonly velocity: Id[];
  readonly soundSpeed: Id;
  /** For a gas. */
  readonly heat?: Id;
  readonly scales: Id[];

  constructor(
    private readonly subject: StepSubject,
    private readonly graph: Graph,
  ) {
    const { apply } = graph;
    const { fields, primitives, vector = [], hasMass, gasPressure } = equationOf(subject);
    const { gamma, gravity } = subject.parameters;
    this.mass = hasMass ? graph.field(fields[0]) : graph.constant(1);
    if (dries(subject)) this.mass = apply('max', this.mass, [subject.physics.dry_depth]);
    this.velocity = vector.map((k) => graph.field(primitives[k]));
    if (gasPressure) this.heat = apply('*', [1 / (gamma - 1)], graph.field(primitives[gasPressure]));
    const squared = gasPressure
      ? apply('*', [gamma], graph.field('temperature'))
      : apply('*', [hasMass ? gravity : 1], this.mass);
    this.soundSpeed = apply('sqrt', squared);
    const usualMass = dries(subject)
      ? apply('max', this.mass, [DRY_DEPTHS_OF_A_SINK * subject.physics.dry_depth])
      : this.mass;
    const momentum = apply('*', this.mass, this.soundSpeed);
    this.scales = fields.map((_, k) =>
      k === 0 ? usualMass : k === gasPressure ? apply('*', this.mass, squared) : momentum,
    );
  }

  /** The change of a gas's heat ρe with each conserved field. */
  get heatGradient(): Id[] {
    const { apply } = this.graph;
    const [u, v] = this.velocity;
    const kinetic = apply('*', [0.5], apply('+', apply('*', u, u), apply('*', v, v)));
    return [kinetic, apply('unary -', u), apply('unary -', v), this.graph.constant(1)];
  }

  /** By the conserved fields. `gradientOf` is for a field that is a formula of others. */
  fieldGradient(name: string, gradientOf: (id: Id) => Gradient): Gradient {
    const { graph, mass, subject } = this;
    const { apply } = graph;
    const { fields, primitives, gasPressure } = equationOf(subject);
    const recipe = fieldRecipes(subject).get(name)!;
    const unit = (index: number): Gradient =>
      fields.map((_, k) => (k === index ? graph.constant(1) : undefined));
    const perMass = (index: string): Gradient => gradientOf(apply('/', graph.field(index), mass));
    const speed = (): Id => apply('hypot', ...this.velocity);
    switch (recipe.kind) {
      case 'conserved':
        return unit(recipe.index);
      case 'primitive':
        return recipe.index === gasPressure
          ? this.heatGradient.map((id) => apply('*', [subject.parameters.gamma - 1], id))
          : perMass(fields[recipe.index]);
      case 'temperature':
        return perMass(primitives[recipe.index]);
      case 'speed':
        return gradientOf(speed());
      case 'speed-ratio':
        return gradientOf(apply('/', speed(), this.soundSpeed));
      default:
        return unit(0);
    }
  }
}

/** The Jacobian's diagonal gives the decay, and each pair across it an oscillation. Neither depends on the units. */
function stiffnessOf(subject: StepSubject, graph: Graph, cell: Cell, source: Gradient): Id[] {
  const { apply, nodes } = graph;
  const gradientOf: (id: Id) => Gradient = gradientsOf(graph, {
    ofLeaf: (node) =>
      node.op === 'field' ? cell.fieldGradient(node.name!, gradientOf) : isFoundAhead(node) ? [] : undefined,
    scales: cell.scales,
    rangeOf: rangesOf(nodes, positiveFields(subject)),
  });
  const jacobian = source.map((id) => (id === undefined ? [] : gradientOf(id)));
  return jacobian.flatMap((row, k) =>
    row.slice(0, k + 1).flatMap((entry, m) => {
      const opposite = jacobian[m][k];
      if (entry === undefined || opposite === undefined) return [];
      if (m === k) return apply('*', [1 / MOST_PER_STEP.decay], apply('abs', entry));
      return apply('*', [1 / MOST_PER_STEP.turn], apply('sqrt', apply('abs', apply('*', entry, opposite))));
    }),
  );
}

function hasThreshold({ nodes }: Graph, source: Gradient): boolean {
  const readsState = (id: Id): boolean =>
    neededBy(nodes, [id], isFoundAhead).some((part) => nodes[part].op === 'field');
  const parts = neededBy(
    nodes,
    source.filter((id) => id !== undefined),
    isFoundAhead,
  );
  return parts.some(
    (id) => ['<', '<=', '>', '>=', 'sign', 'floor', 'mod'].includes(nodes[id].op) && readsState(id),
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

/** 1/Δt in a cell, or nothing where there is no limit. */
export function stepRate(
  subject: StepSubject,
  graph: Graph,
  { source, coriolis, cooling, all }: { source: Gradient; coriolis?: Id; cooling?: Id; all: readonly Id[] },
): Id | undefined {
  const { apply } = graph;
  const cell = new Cell(subject, graph);
  const rates = [...stiffnessOf(subject, graph, cell, source), ...changesOf(subject, graph, cell, source)];
  if (coriolis !== undefined && subject.coriolisLimit !== false)
    rates.push(
      apply(
        '*',
        [1 / MOST_PER_STEP.turn],
        apply('abs', apply('+', coriolis, [physicsOf(subject).rotation ?? 0])),
      ),
    );
  if (cooling !== undefined)
    rates.push(apply('/', apply('abs', cooling), apply('*', [MOST_PER_STEP.cooling], cell.heat!)));
  const { smooth, switches } = timeRates(graph, all);
  const { dx, dy } = cellSize(subject.grid);
  const bounded = (rate: Id | undefined, share: number): Id[] => {
    if (rate === undefined || graph.constantAt(rate) !== undefined) return rate === undefined ? [] : [rate];
    return [
      apply('min', apply('signal', rate), apply('*', [1 / (share * Math.min(dx, dy))], cell.soundSpeed)),
    ];
  };
  rates.push(...bounded(smooth, SHORTEST_SHARE.smooth));
  // A fixed step would get a note at every switch, however short it was.
  if (subject.dt === undefined) rates.push(...bounded(switches, SHORTEST_SHARE.switches));
  return largestOf(graph, rates, rangesOf(graph.nodes, positiveFields(subject)));
}
