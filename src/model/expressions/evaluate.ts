// Works a graph out on the host, for a row of points at a time.

import { neededBy, operationOf, VARIES, type GraphNode, type Id } from './graph.js';

/** `field` gives a field's whole value at each point. */
export interface Points {
  readonly x?: ArrayLike<number>;
  readonly y?: number | ArrayLike<number>;
  readonly b?: ArrayLike<number>;
  readonly t?: number;
  readonly dt?: number;
  readonly field?: (name: string) => ArrayLike<number>;
}

/** Gives a row for each root. They are only lent. */
export type RowEvaluator = (points: Points) => Float64Array[];

function fillInput({ op, name, value }: GraphNode, points: Points, out: Float64Array): void {
  const given = op === 'constant' ? value : op === 'field' ? points.field!(name!) : points[op as 'x' | 't'];
  if (typeof given === 'number') out.fill(given);
  else for (let i = 0; i < out.length; i++) out[i] = given![i] - value;
}

/** With `inF32`, whatever a backend works out in each cell is rounded as it is in f32. */
export function rowEvaluator(
  nodes: readonly GraphNode[],
  roots: readonly Id[],
  length: number,
  inF32 = false,
): RowEvaluator {
  const rows: Float64Array[] = [];
  const steps = neededBy(nodes, roots).map((id) => {
    const node = nodes[id];
    const out = (rows[id] = new Float64Array(length));
    const isRounded = inF32 && (node.varies & VARIES.cell) !== 0;
    const [a, b = a, c = a] = node.args.map((arg) => rows[arg]);
    const operation = operationOf(node.op);
    return (points: Points): void => {
      if (!a) fillInput(node, points, out);
      else for (let i = 0; i < length; i++) out[i] = operation(a[i], b[i], c[i]);
      if (isRounded) for (let i = 0; i < length; i++) out[i] = Math.fround(out[i]);
    };
  });
  const results = roots.map((id) => rows[id]);
  return (points) => {
    for (const step of steps) step(points);
    return results;
  };
}
