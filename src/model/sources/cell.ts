// A cell's mass, speeds and heat as nodes of a graph, and how its fields follow from the conserved ones.

import type { Gradient } from '../expressions/derivative.js';
import { Graph, type Id } from '../expressions/graph.js';
import { fieldRecipes } from '../observing/derived.js';
import { dries, equationOf, type Problem } from '../problem.js';

/** Where land can fall dry, a sink is judged against at least this many dry depths, or it would stall a run that it drains. */
const DRY_DEPTHS_OF_A_SINK = 1000;

export type StepSubject = Parameters<typeof fieldRecipes>[0] &
  Pick<Problem, 'grid' | 'parameters' | 'forces' | 'dt' | 'coriolisLimit' | 'laterals'>;

export class Cell {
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
