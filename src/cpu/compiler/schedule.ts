// Decides where each node of a graph is worked out, so that next to nothing is done twice.
//
// A sweep goes up the grid, and runs a few loops along each row. A value that is needed in one place only is worked
// out there. Any other is worked out once, and kept in a row of scratch for as long as it is needed.

import { footprintOf, shifted, type Node, type Ref } from './graph.js';
import { earliestLoops, loopOf, widthOf, type Cuts, type Loop } from './loops.js';
import type { Trace } from './trace.js';

export interface Kept {
  /** The one that works it out. */
  readonly loop: Loop;
  /** How many rows behind the front it does so. The later it is worked out, the less scratch it takes. */
  readonly lag: number;
  /** For how many later rows it is needed. */
  readonly age: number;
}

/** Shifts count from the sweep's front, which is `lead` columns and rows ahead of the cell that is stored. */
export interface Schedule {
  readonly lead: { readonly dx: number; readonly dy: number };
  /** In order, each with how many rows of the warm-up need it. The last one stores and reports. */
  readonly loops: readonly { readonly loop: Loop; readonly early: number }[];
  /** The rows that a sweep must go over before its first result. */
  readonly warmUp: number;
  readonly kept: ReadonlyMap<Node, Kept>;
  /** The first holds what each cell reported. */
  readonly scratchRows: number;
  readonly stores: ReadonlyMap<number, Ref>;
  readonly report?: Ref;
}

/** A place where a node is needed: in a loop, at a shift. */
interface Demand {
  readonly loop: Loop;
  readonly dx: number;
  readonly dy: number;
}

/** Those that are cheaper to redo than to keep: one sum or product of values that are in memory anyway. */
function cheapAmong(kept: ReadonlyMap<Node, Kept>): Set<Node> {
  const cheap = new Set<Node>();
  const isAtHand = ({ node }: Ref): boolean =>
    !node.variesX || node.op === 'load' || (kept.has(node) && !cheap.has(node));
  for (const [node, { age }] of [...kept].toReversed())
    if (age === 0 && ['add', 'sub', 'mul'].includes(node.op) && node.args.every(isAtHand)) cheap.add(node);
  return cheap;
}

/** By the nodes' ids: how many rows before the first result each is first needed. */
function earlyRows(nodes: readonly Node[], results: readonly Ref[]): number[] {
  const early = nodes.map(() => -Infinity);
  const need = ({ node, dy }: Ref, byUser: number): void =>
    void (early[node.id] = Math.max(early[node.id], byUser - dy));
  for (const result of results) need(result, 0);
  for (const { id, args } of nodes.toReversed()) for (const arg of args) need(arg, early[id]);
  return early;
}

function loopsOf(kept: ReadonlyMap<Node, Kept>, early: readonly number[], last: Loop): Schedule['loops'] {
  const loops = new Map([[last, 0]]);
  for (const [{ id }, { loop, lag }] of kept)
    loops.set(loop, Math.max(loops.get(loop) ?? 0, early[id] - lag));
  return [...loops].sort(([a], [b]) => a - b).map(([loop, rows]) => ({ loop, early: rows }));
}

export function schedule({ graph, stores, report }: Trace, cuts: Cuts): Schedule {
  const results = [...stores.values(), ...(report ? [report] : [])];
  const { width, height: warmUp, ...lead } = footprintOf([graph.leaf('load'), ...results]);
  const fromFront = (ref: Ref): Ref => shifted(ref, -lead.dx, -lead.dy);
  const earliest = earliestLoops(graph.nodes, cuts);
  const last = Math.max(loopOf(width), ...results.map(({ node }) => earliest[node.id].loop));

  /** Results are written over their planes at once, so a cell that the sweep has passed must be read from a copy. */
  const isOverwritten = (plane: number, { loop, dx, dy }: Demand): boolean =>
    stores.has(plane) && (dy < -lead.dy || (dy === -lead.dy && loop === last && dx < -lead.dx));

  /** The loop that keeps a node for these places, unless each of them is to work it out. */
  function keeperOf(node: Node, places: readonly Demand[]): Loop | undefined {
    const { loop, endsChain } = earliest[node.id];
    if (node.op === 'load')
      return places.some((place) => isOverwritten(node.value, place)) ? loop : undefined;
    if (!node.variesX || node.op === 'column' || places.length === 0) return undefined;
    const firstUser = Math.min(...places.map((place) => place.loop));
    if (endsChain && firstUser > loop) return loop;
    if (places.length === 1) return undefined;
    return widthOf(firstUser) === node.width ? firstUser : loop;
  }

  /** From the results backwards, so that all of a node's users are placed before it. */
  function keepAllBut(redone: ReadonlySet<Node>): Map<Node, Kept> {
    const kept = new Map<Node, Kept>();
    const demands = graph.nodes.map((): Demand[] => []);
    const need = (loop: Loop, { node, dx, dy }: Ref): void => {
      const places = demands[node.id];
      if (!places.some((place) => place.loop === loop && place.dx === dx && place.dy === dy))
        places.push({ loop, dx, dy });
    };
    for (const result of results) need(last, fromFront(result));
    for (const node of graph.nodes.toReversed()) {
      let places = demands[node.id];
      const loop = redone.has(node) ? undefined : keeperOf(node, places);
      if (loop !== undefined) {
        const behind = places.map(({ dy }) => 0 - dy);
        const lag = Math.min(...behind, node.op === 'load' ? lead.dy : Infinity);
        kept.set(node, { loop, lag, age: Math.max(...behind) - lag });
        places = [{ loop, dx: 0, dy: 0 - lag }];
      }
      places.forEach(({ loop: user, dx, dy }) =>
        node.args.forEach((arg) => need(user, shifted(arg, dx, dy))),
      );
    }
    return kept;
  }

  const kept = keepAllBut(cheapAmong(keepAllBut(new Set())));
  return {
    lead,
    warmUp,
    kept,
    scratchRows: [...kept.values()].reduce((rows, { age }) => rows + age + 1, 1),
    loops: loopsOf(kept, earlyRows(graph.nodes, results.map(fromFront)), last),
    stores: new Map([...stores].map(([plane, ref]) => [plane, fromFront(ref)])),
    report: report && fromFront(report),
  };
}
