// Expressions as one graph of operations, each stored once. Its nodes are plain data, so a worker can have them.

import { FUNCTIONS } from './functions.js';
import { OPERATORS, UNARY } from './operators.js';

/** A node's place in its graph, which is above those of its arguments. */
export type Id = number;

/** What a node varies with, as bits. A node that has `cell` is worked out in each cell, at each step. */
export const VARIES = { place: 1, time: 2, cell: 4 } as const;

export interface GraphNode {
  /**
   * A step of the expression language, a variable, or one of these:
   *
   *     constant       `value`
   *     field          the field `name` less `value`, which a backend can subtract without losing digits
   *     finite         its argument where that is finite, and otherwise 0
   *     map, signal    its argument, which varies with the place alone or with the time alone, and is found ahead
   */
  readonly op: string;
  readonly args: readonly Id[];
  readonly value: number;
  readonly name?: string;
  readonly varies: number;
}

type Operation = (a: number, b: number, c: number) => number;

const OPERATIONS = new Map<string, Operation>([
  ...Object.entries(OPERATORS),
  ...Object.entries(UNARY).map(([sign, apply]): [string, Operation] => [`unary ${sign}`, apply]),
  ...[...FUNCTIONS].map(([name, { apply }]): [string, Operation] => [name, apply]),
  ['?:', (condition, then, otherwise) => (Number.isNaN(condition) ? NaN : condition ? then : otherwise)],
  ['finite', (a) => (Number.isFinite(a) ? a : 0)],
  ['map', (a) => a],
  ['signal', (a) => a],
]);

export const operationOf = (op: string): Operation => OPERATIONS.get(op)!;

/** An argument of `Graph.apply`: a node, or in brackets a constant. */
export type Operand = Id | readonly [number];

export class Graph {
  readonly nodes: GraphNode[] = [];
  private readonly known = new Map<string, Id>();

  /** It starts with a copy of `nodes`, under the same ids. */
  constructor(nodes: readonly GraphNode[] = []) {
    for (const node of nodes) this.intern(node);
  }

  constant(value: number): Id {
    return this.intern({ op: 'constant', args: [], value, varies: 0 });
  }

  constantAt(id: Id): number | undefined {
    return this.nodes[id].op === 'constant' ? this.nodes[id].value : undefined;
  }

  /** x, y, b, t, or the step's length dt. */
  variable(op: string): Id {
    const varies = op === 't' ? VARIES.time : op === 'dt' ? VARIES.cell : VARIES.place;
    return this.intern({ op, args: [], value: 0, varies });
  }

  field(name: string, less = 0): Id {
    return this.intern({ op: 'field', args: [], name, value: less, varies: VARIES.cell });
  }

  readonly apply = (op: string, ...operands: Operand[]): Id => {
    const args = operands.map((operand) =>
      typeof operand === 'number' ? operand : this.constant(operand[0]),
    );
    const [a, b, c] = args.map((id) => this.constantAt(id));
    let varies = args.reduce((bits, id) => bits | this.nodes[id].varies, 0);
    if (varies === 0) return this.constant(operationOf(op)(a!, b!, c!));
    if (
      op === 'unary +' ||
      (b === 0 && (op === '+' || op === '-')) ||
      (b === 1 && ['*', '/', '^'].includes(op))
    )
      return args[0];
    if ((a === 0 && op === '+') || (a === 1 && op === '*')) return args[1];
    if (op === 'unary -' && this.nodes[args[0]].op === op) return this.nodes[args[0]].args[0];
    if (op === '?:' && a !== undefined && !Number.isNaN(a)) return args[a ? 1 : 2];
    if (op === 'map' || op === 'signal') varies = VARIES.cell;
    return this.intern({ op, args, value: 0, varies });
  };

  get foundAhead(): Record<'maps' | 'signals', Id[]> {
    const all = (op: string): Id[] => [...this.nodes.keys()].filter((id) => this.nodes[id].op === op);
    return { maps: all('map'), signals: all('signal') };
  }

  private intern(node: GraphNode): Id {
    const key = `${node.op} ${node.name ?? ''} ${node.value} ${node.args.join()}`;
    if (!this.known.has(key)) this.known.set(key, this.nodes.push(node) - 1);
    return this.known.get(key)!;
  }
}

export const isFoundAhead = ({ op }: GraphNode): boolean => op === 'map' || op === 'signal';

/** The nodes that `roots` need, in an order in which to work them out. It does not look behind one that `isLeaf`. */
export function neededBy(
  nodes: readonly GraphNode[],
  roots: readonly Id[],
  isLeaf: (node: GraphNode) => boolean = () => false,
): Id[] {
  const needed = new Set(roots);
  for (const id of needed) if (!isLeaf(nodes[id])) for (const arg of nodes[id].args) needed.add(arg);
  return [...needed].sort((a, b) => a - b);
}
