// Decides where each node of a graph is worked out, so that nothing is done twice.
//
// A sweep goes up the grid, and runs a few loops along each row: one for each width of footprint. For the global flux
// scheme those are the cells, the corners and the update. A value that is needed in one place only is worked out
// there. Any other is worked out in the loop of its width, and kept in a row of scratch for as long as it is needed.

import { footprintOf, shifted, type Node, type Ref } from './graph.js';
import type { Trace } from './trace.js';

export interface Kept {
  /** The width of the loop that works it out. */
  readonly loop: number;
  /** For how many later rows it is needed. */
  readonly age: number;
}

/** Shifts count from the sweep's front, which is `lead` columns and rows ahead of the cell that is stored. */
export interface Schedule {
  readonly lead: { readonly dx: number; readonly dy: number };
  /** The widths of the loops, in order. The last one stores and reports. */
  readonly loops: readonly number[];
  /** The rows that a sweep must go over before its first result. */
  readonly warmUp: number;
  readonly kept: ReadonlyMap<Node, Kept>;
  readonly stores: ReadonlyMap<number, Ref>;
  readonly report?: Ref;
}

/** A place where a node is needed: in a loop, at a shift. */
type Demand = readonly [loop: number, dx: number, dy: number];

export function schedule({ graph, stores: given, report: reported }: Trace): Schedule {
  const cell = graph.leaf('load', -1);
  const results = [...given.values(), ...(reported ? [reported] : [])];
  const { width: last, height: warmUp, ...lead } = footprintOf([cell, ...results]);
  const fromFront = (ref: Ref): Ref => shifted(ref, -lead.dx, -lead.dy);

  const demands = graph.nodes.map(() => new Map<string, Demand>());
  const need = (loop: number, { node, dx, dy }: Ref): void =>
    void demands[node.id].set(`${loop},${dx},${dy}`, [loop, dx, dy]);
  // Results are written over their planes at once, so a cell that the sweep has passed must be read from a copy.
  const isOverwritten = (node: Node, [loop, dx, dy]: Demand): boolean =>
    given.has(node.value) && (dy < -lead.dy || (dy === -lead.dy && loop === last && dx < -lead.dx));

  const kept = new Map<Node, Kept>();
  for (const result of results) need(last, fromFront(result));
  for (const node of graph.nodes.toReversed()) {
    let places = [...demands[node.id].values()];
    const isKept =
      node.op === 'load'
        ? places.some((place) => isOverwritten(node, place))
        : node.variesX && node.op !== 'column' && places.length > 1;
    if (isKept) {
      kept.set(node, { loop: node.width, age: Math.max(...places.map(([, , dy]) => 0 - dy)) });
      places = [[node.width, 0, 0]];
    }
    for (const [loop, dx, dy] of places) for (const arg of node.args) need(loop, shifted(arg, dx, dy));
  }

  const loops = [...new Set([last, ...[...kept.values()].map(({ loop }) => loop)])].sort((a, b) => a - b);
  const stores = new Map([...given].map(([plane, ref]) => [plane, fromFront(ref)]));
  return { lead, loops, warmUp, kept, stores, report: reported && fromFront(reported) };
}
