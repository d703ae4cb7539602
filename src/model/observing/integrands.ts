// Monitors' integrands as a graph. They are worked out in twice the digits of f32, so their steps stay as written.

import { Graph, neededBy, type GraphNode, type Id } from '../expressions/graph.js';
import type { CellFormula, Term } from '../expressions/term.js';
import { cellCentres, type Grid } from '../grid.js';

/** A part of an integrand that varies along one axis at most. The host works it out, for each column or row. */
export interface Lookup {
  readonly term: Term;
  readonly axis: 'x' | 'y';
  readonly moveTo: CellFormula['moveTo'];
}

export function lookupValues({ term, axis, moveTo }: Lookup, grid: Grid, time: number): Float64Array {
  return cellCentres(grid)[axis].map((position) => {
    moveTo(position, position, 0, time);
    return term.evaluate();
  });
}

export class Integrands {
  readonly graph = new Graph();
  /** By their nodes, which are fields that no cell has. */
  readonly lookups = new Map<Id, Lookup>();
  private readonly ids = new Map<Term, Id>();

  add({ term, moveTo }: CellFormula): Id {
    const nodeOf = (part: Term): Id => {
      if (!this.ids.has(part)) this.ids.set(part, read(part));
      return this.ids.get(part)!;
    };
    const read = (part: Term): Id => {
      const { graph, lookups } = this;
      const uses = [...part.uses];
      if (uses.length === 0) return graph.constant(part.evaluate());
      const axis = (['y', 'x'] as const).find((along) => uses.every((name) => [along, 't'].includes(name)));
      if (axis) {
        const id = graph.field(`lookup ${lookups.size}`);
        lookups.set(id, { term: part, axis, moveTo });
        return id;
      }
      if (!part.form) return graph.field(uses[0]);
      const { steps } = part.form;
      const args = part.form.operands.map(nodeOf);
      if (args.length !== steps.length + 1) return graph.apply(steps[0], ...args);
      return steps.reduce((left, step, n) => graph.apply(step, left, args[n + 1]), args[0]);
    };
    return nodeOf(term);
  }

  /** The nodes that `roots` need, but for the lookups. */
  partsOf(roots: readonly Id[]): GraphNode[] {
    const { nodes } = this.graph;
    return neededBy(nodes, roots)
      .filter((id) => !this.lookups.has(id))
      .map((id) => nodes[id]);
  }

  lookupsOf(roots: readonly Id[]): Map<Id, Lookup> {
    const needed = neededBy(this.graph.nodes, roots).filter((id) => this.lookups.has(id));
    return new Map(needed.map((id) => [id, this.lookups.get(id)!]));
  }
}
