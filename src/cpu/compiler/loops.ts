// The loops that a sweep runs along each row, and the earliest of them that can work out each node.
//
// There is one for each width of footprint, since a value can be read at a neighbour only once its loop has ended.
// For the global flux scheme those are the cells, the corners and the update. Each is cut again after a long chain: a
// processor overlaps the turns of a short loop, where it would wait in a long one. But every cut sends more values
// through the cache, which is what wide vectors wait for. They gain only from cutting a chain as long as a power's.

import type { Node } from './graph.js';

/** In cycles, roughly. */
const LATENCIES: Partial<Record<Node['op'], number>> = { div: 12, sqrt: 16, load: 0 };
const USUAL_LATENCY = 3;
/** Up to a division or a root, and up to any other operation. */
const LONGEST_CHAINS = {
  fewest: { slow: 160, other: 160 },
  few: { slow: 20, other: Infinity },
  many: { slow: 20, other: 33 },
};
export type Cuts = keyof typeof LONGEST_CHAINS;
/** More than an engine has locals for. With too few, a late part would pass for a wider loop. */
const MOST_PARTS = 2 ** 16;

/** They run in rising order. */
export type Loop = number;

export function loopOf(width: number, part = 0): Loop {
  return width * MOST_PARTS + part;
}

export function widthOf(loop: Loop): number {
  return Math.floor(loop / MOST_PARTS);
}

export interface Earliest {
  readonly loop: Loop;
  /** Whatever needs it comes in a later loop. */
  readonly endsChain: boolean;
}

/** By the nodes' ids. */
export function earliestLoops(nodes: readonly Node[], cuts: Cuts): Earliest[] {
  const found: (Earliest & { latency: number })[] = [];
  for (const { op, args, width, variesX } of nodes) {
    const inputs = args.filter(({ node }) => node.variesX).map(({ node }) => found[node.id]);
    const loop = Math.max(loopOf(width), ...inputs.map((input) => input.loop + Number(input.endsChain)));
    const waited = Math.max(0, ...inputs.map((input) => (input.loop === loop ? input.latency : 0)));
    const latency = waited + (LATENCIES[op] ?? USUAL_LATENCY);
    const longest = LONGEST_CHAINS[cuts][op === 'div' || op === 'sqrt' ? 'slow' : 'other'];
    found.push({ loop, latency, endsChain: variesX && latency >= longest });
  }
  return found;
}
