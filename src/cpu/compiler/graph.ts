// A program as a graph of scalar operations at a point of the grid.
//
// An operation is stored once, wherever on the grid it is done: a `Ref` is a node and a shift. So the flux of a
// cell's western neighbour is the cell's own flux, shifted by one column, and the schedule can share the work.

const FOLDS = {
  add: (a: number, b: number) => a + b,
  sub: (a: number, b: number) => a - b,
  mul: (a: number, b: number) => a * b,
  div: (a: number, b: number) => a / b,
  min: Math.min,
  max: Math.max,
  neg: (a: number) => -a,
  abs: Math.abs,
  sqrt: Math.sqrt,
  floor: Math.floor,
  roughCubeRoot: Math.cbrt,
  powerOfTwo: (n: number) => 2 ** n,
  binaryExponent: (a: number) => Math.floor(Math.log2(a)),
  lt: (a: number, b: number) => a < b,
  le: (a: number, b: number) => a <= b,
  eq: (a: number, b: number) => a === b,
  ne: (a: number, b: number) => a !== b,
  and: (a: number, b: number) => Boolean(a && b),
  or: (a: number, b: number) => Boolean(a || b),
  xor: (a: number, b: number) => a !== b,
  not: (a: number) => !a,
  select: (otherwise: number, then: number, condition: number) => (condition ? then : otherwise),
} satisfies Record<string, (...values: number[]) => number | boolean>;

export type Operation = keyof typeof FOLDS;
/** `load` reads the plane `value`, `parameter` is one of the numbers given with each call, and `mask` a constant condition. */
export type Leaf = 'constant' | 'mask' | 'parameter' | 'column' | 'row' | 'load';

const COMMUTATIVE: readonly Operation[] = ['add', 'mul', 'eq', 'ne', 'and', 'or', 'xor'];

export interface Node {
  /** Above those of its arguments. */
  readonly id: number;
  readonly op: Operation | Leaf;
  /** None is shifted to the east or the north, and along each axis one is not shifted at all. */
  readonly args: readonly Ref[];
  readonly value: number;
  readonly variesX: boolean;
  readonly variesY: boolean;
  /** How far to the west and to the south of its own place it reads. */
  readonly width: number;
  readonly height: number;
}

export interface Ref {
  readonly node: Node;
  readonly dx: number;
  readonly dy: number;
}

export function shifted({ node, dx, dy }: Ref, byX: number, byY: number): Ref {
  return { node, dx: node.variesX ? dx + byX : 0, dy: node.variesY ? dy + byY : 0 };
}

export function keyOf({ node, dx, dy }: Ref): string {
  return `${node.id},${dx},${dy}`;
}

function isSame(a: Ref, b: Ref): boolean {
  return a.node === b.node && a.dx === b.dx && a.dy === b.dy;
}

export function constantOf({ node }: Ref): number | undefined {
  return node.op === 'constant' || node.op === 'mask' ? node.value : undefined;
}

/** Whether it is the same all over the grid. */
function isUniform({ node }: Ref): boolean {
  return !node.variesX && !node.variesY;
}

/** Of the product of a uniform value and one that varies: those two. */
function factorsOf({ node, dx, dy }: Ref): Ref[] | undefined {
  if (node.op !== 'mul') return undefined;
  const [a, b] = node.args.map((arg) => shifted(arg, dx, dy));
  return isUniform(a) === isUniform(b) ? undefined : isUniform(a) ? [a, b] : [b, a];
}

/** The furthest shifts to the east and the north among some values, and how far to the west and south of there they read. */
export function footprintOf(refs: readonly Ref[]): { dx: number; dy: number; width: number; height: number } {
  let east = -Infinity;
  let north = -Infinity;
  let west = Infinity;
  let south = Infinity;
  refs.forEach(({ node, dx, dy }) => {
    if (node.variesX && dx > east) east = dx;
    if (node.variesX && dx - node.width < west) west = dx - node.width;
    if (node.variesY && dy > north) north = dy;
    if (node.variesY && dy - node.height < south) south = dy - node.height;
  });
  if (east < west) east = west = 0;
  if (north < south) north = south = 0;
  return { dx: east, dy: north, width: east - west, height: north - south };
}

/** A constant comes last, which halves the rules of `simplified`. */
function rankOf({ node }: Ref): number {
  return node.op === 'constant' || node.op === 'mask' ? Infinity : node.id;
}

function comesFirst(a: Ref, b: Ref): boolean {
  return (rankOf(a) - rankOf(b) || a.dx - b.dx || a.dy - b.dy) < 0;
}

// A short run waits for this class before the engine has optimised it. Destructuring an array is slow then.
export class Graph {
  readonly nodes: Node[] = [];
  private readonly known = new Map<string, Node>();
  private readonly constants = new Map<number | boolean, Ref>();

  constructor(private readonly isExact: boolean) {}

  leaf(op: Leaf, value = 0): Ref {
    const key = `${op} ${value}`;
    return { node: this.known.get(key) ?? this.add(key, op, [], value, 0, 0), dx: 0, dy: 0 };
  }

  /** Constants keep all the digits of an f64. */
  constant(value: number | boolean): Ref {
    if (!this.constants.has(value))
      this.constants.set(value, this.leaf(typeof value === 'boolean' ? 'mask' : 'constant', Number(value)));
    return this.constants.get(value)!;
  }

  apply(op: Operation, ...args: Ref[]): Ref {
    const constants = args.map(constantOf);
    if (op !== 'select' && !constants.includes(undefined))
      return this.constant(
        (FOLDS[op] as (...values: number[]) => number | boolean)(...(constants as number[])),
      );
    if (COMMUTATIVE.includes(op) && comesFirst(args[1], args[0])) {
      args.reverse();
      constants.reverse();
    }
    return this.simplified(op, args, constants) ?? this.operation(op, args);
  }

  /** As in WGSL, these assume that values are finite, unless it `isExact`. */
  private simplified(
    op: Operation,
    args: readonly Ref[],
    constants: readonly (number | undefined)[],
  ): Ref | undefined {
    const { 0: a, 1: b } = args;
    const { 0: first, 1: second, 2: third } = constants;
    const isCoordinate = a.node.op === 'column' || a.node.op === 'row';
    switch (op) {
      case 'add':
        if (isCoordinate && Number.isInteger(second)) return shifted(a, second!, second!);
        if (b.node.op === 'neg') return this.apply('sub', a, this.apply('neg', b));
        if (a.node.op === 'neg') return this.apply('sub', b, this.apply('neg', a));
        return second === 0 ? a : undefined;
      case 'sub':
        if (second !== undefined || b.node.op === 'neg') return this.apply('add', a, this.apply('neg', b));
        if (first === 0) return this.apply('neg', b);
        return isSame(a, b) && !this.isExact ? this.constant(0) : undefined;
      case 'mul':
        if (second === 1 || second === -1) return second === 1 ? a : this.apply('neg', a);
        if (this.isExact) return undefined;
        return second === 0 ? b : (this.withOneFactor(a, b) ?? this.withOneFactor(b, a));
      case 'div':
        return (first === 0 && !this.isExact) || second === 1 ? a : undefined;
      case 'neg':
      case 'not':
        return a.node.op === op ? shifted(a.node.args[0], a.dx, a.dy) : undefined;
      case 'min':
      case 'max':
        return isSame(a, b) ? a : this.withSignOutside(op, a, b);
      case 'and':
        return second === undefined ? undefined : second ? a : b;
      case 'or':
        return second === undefined ? undefined : second ? b : a;
      case 'xor':
        return second === undefined ? undefined : second ? this.apply('not', a) : a;
      case 'select':
        return third !== undefined ? (third ? b : a) : isSame(a, b) ? a : undefined;
      default:
        return undefined;
    }
  }

  /** min(−a, −b) as −max(a, b), where b may be a constant. A later sum takes the sign for nothing. */
  private withSignOutside(op: 'min' | 'max', a: Ref, b: Ref): Ref | undefined {
    if (this.isExact || a.node.op !== 'neg' || (b.node.op !== 'neg' && b.node.op !== 'constant'))
      return undefined;
    return this.apply(
      'neg',
      this.apply(op === 'min' ? 'max' : 'min', this.apply('neg', a), this.apply('neg', b)),
    );
  }

  /** u·(v·x) as (u·v)·x, where u and v are uniform, so that their product leaves the loop. */
  private withOneFactor(u: Ref, product: Ref): Ref | undefined {
    const factors = isUniform(u) ? factorsOf(product) : undefined;
    return factors && this.apply('mul', this.apply('mul', u, factors[0]), factors[1]);
  }

  private operation(op: Operation, given: readonly Ref[]): Ref {
    const { dx, dy, width, height } = footprintOf(given);
    const args = given.map((arg) => shifted(arg, -dx, -dy));
    const key = args.reduce<string>((start, arg) => `${start} ${keyOf(arg)}`, op);
    return { node: this.known.get(key) ?? this.add(key, op, args, 0, width, height), dx, dy };
  }

  private add(
    key: string,
    op: Node['op'],
    args: readonly Ref[],
    value: number,
    width: number,
    height: number,
  ): Node {
    const variesX = op === 'load' || op === 'column' || args.some(({ node }) => node.variesX);
    const variesY = op === 'load' || op === 'row' || args.some(({ node }) => node.variesY);
    const node = { id: this.nodes.length, op, args, value, variesX, variesY, width, height };
    this.known.set(key, node);
    this.nodes.push(node);
    return node;
  }
}
