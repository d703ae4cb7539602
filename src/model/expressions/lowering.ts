// From a user's expression to a graph that f32 can work out.
//
// What varies with the place alone becomes a map, found once in f64, and what varies with the time alone a signal, found
// from the exact clock. Sums are regrouped so that their large parts cancel there, and a phase such as k·x − ω·t is
// split by the angle sum. So neither a far origin, a late time nor a large background pressure costs any digits.

import { clamp } from '../grid.js';
import { rowEvaluator } from './evaluate.js';
import { Graph, neededBy, VARIES, type GraphNode, type Id } from './graph.js';
import { intervalEvaluator } from './intervals.js';
import type { Term } from './term.js';

/** constant + Σ coefficient·node */
interface Sum {
  readonly constant: number;
  readonly parts: ReadonlyMap<Id, number>;
}

/** The points at which a part's size is looked at. */
export type Probes = readonly { x: number; y: number; b: number }[];

/** Times of every size, since a run may be taken past its end. */
const PROBED_TIMES = [0, ...Array.from({ length: 60 }, (_, n) => 2 ** (n - 20))];

const COMPARISONS = ['<', '<=', '>', '>=', '==', '!='];

const isCondition = ({ op }: GraphNode): boolean => [...COMPARISONS, '&&', '||', 'unary !'].includes(op);
const isMixed = (varies: number): boolean => varies > VARIES.time;

function combined(a: Sum, b: Sum, factor: number): Sum {
  const parts = new Map(a.parts);
  for (const [id, coefficient] of b.parts) parts.set(id, (parts.get(id) ?? 0) + factor * coefficient);
  return { constant: a.constant + (b.constant && factor * b.constant), parts };
}

const ZERO: Sum = { constant: 0, parts: new Map() };

/** Gives a node's value at a point. A condition may go either way, since no probe need lie where `c ? 0.1 : 1e30` is small. */
function smallestValueOf(
  nodes: readonly GraphNode[],
  id: Id,
): (point: Probes[number] & { t?: number }) => number {
  if (!neededBy(nodes, [id]).some((part) => isCondition(nodes[part]))) {
    const evaluate = rowEvaluator(nodes, [id], 1);
    return ({ x, y, b, t }) => evaluate({ x: [x], y, b: [b], t })[0][0];
  }
  const undecided = nodes.map((node) => (isCondition(node) ? { ...node, op: 'either', args: [] } : node));
  const boundsIn = intervalEvaluator(undecided, id);
  return ({ x, y, b, t = 0 }) =>
    clamp(0, ...boundsIn({ x: [x, x], y: [y, y], b: [b, b], t: [t, t], either: [0, 1] }));
}

export class Lowering {
  private readonly sums = new Map<Term, Sum>();
  private readonly cuts = new Map<Id, Id>();

  constructor(
    private readonly graph: Graph,
    private readonly probes: Probes,
    /** Variables that have one value. */
    private readonly held: Readonly<Partial<Record<string, number>>> = {},
  ) {}

  /** The node of the term less a constant, in which the maps and signals are marked. */
  lower(term: Term, less = 0): Id {
    const { nodes, apply } = this.graph;
    const root = this.nodeOf(combined(this.sumOf(term), { ...ZERO, constant: less }, -1));
    for (const id of neededBy(nodes, [root], ({ varies }) => !isMixed(varies))) {
      const { op, args, varies } = nodes[id];
      if (varies === VARIES.place || varies === VARIES.time)
        this.cuts.set(id, apply(varies === VARIES.place ? 'map' : 'signal', id));
      else this.cuts.set(id, args.length > 0 ? apply(op, ...args.map((arg) => this.cuts.get(arg)!)) : id);
    }
    return this.cuts.get(root)!;
  }

  private sumOf(term: Term): Sum {
    if (!this.sums.has(term)) this.sums.set(term, this.read(term));
    return this.sums.get(term)!;
  }

  private alone(id: Id): Sum {
    const constant = this.graph.constantAt(id);
    return constant === undefined ? { constant: 0, parts: new Map([[id, 1]]) } : { ...ZERO, constant };
  }

  private variesOf(sums: readonly Sum[]): number {
    return sums
      .flatMap(({ parts }) => [...parts.keys()])
      .reduce((bits, id) => bits | this.graph.nodes[id].varies, 0);
  }

  private read({ form, uses, evaluate }: Term): Sum {
    const { graph } = this;
    const [name] = uses;
    if (uses.size === 0) return { ...ZERO, constant: evaluate() };
    if (!form && name in this.held) return { ...ZERO, constant: this.held[name]! };
    if (!form)
      return this.alone(['x', 'y', 'b', 't'].includes(name) ? graph.variable(name) : graph.field(name));
    const { steps } = form;
    const operands = form.operands.map((operand) => this.sumOf(operand));
    if (operands.length !== steps.length + 1) return this.step(steps[0], operands);
    if (isMixed(this.variesOf(operands)) && ['*', '/'].includes(steps[0]))
      return this.product(['*', ...steps], operands);
    return steps.reduce((left, step, n) => this.step(step, [left, operands[n + 1]]), operands[0]);
  }

  private step(op: string, operands: readonly Sum[]): Sum {
    const { apply } = this.graph;
    const [a, b] = operands;
    if (isMixed(this.variesOf(operands))) {
      if (op === '+' || op === '-') return combined(a, b, op === '+' ? 1 : -1);
      if (op === 'unary -') return combined(ZERO, a, -1);
      if (COMPARISONS.includes(op)) return this.alone(apply(op, this.nodeOf(combined(a, b, -1)), [0]));
      if (op === 'sin' || op === 'cos' || op === 'tan') return this.alone(this.ofAngle(op, a));
      if (op === 'mod' && b.parts.size === 0) {
        const wrapped = this.separated(a).map((id) =>
          isMixed(this.graph.nodes[id].varies) ? id : apply(op, id, [b.constant]),
        );
        return this.alone(
          apply(
            op,
            wrapped.reduce((sum, id) => apply('+', sum, id)),
            [b.constant],
          ),
        );
      }
    }
    return this.alone(apply(op, ...operands.map((operand) => this.nodeOf(operand))));
  }

  /** Its factors are gathered by what they vary with. Constant ones alone leave a sum a sum. */
  private product(steps: readonly string[], factors: readonly Sum[]): Sum {
    const { graph } = this;
    const kinds = factors.map((factor) => Math.min(this.variesOf([factor]), VARIES.place | VARIES.time));
    const productOf = (wanted: readonly number[], start: Id): Id =>
      factors.reduce(
        (id, factor, n) => (wanted.includes(kinds[n]) ? graph.apply(steps[n], id, this.nodeOf(factor)) : id),
        start,
      );
    const one = graph.constant(1);
    const constant = productOf([0], one);
    const [first, second] = [...kinds.keys()].filter((n) => kinds[n] !== 0);
    if (second === undefined && steps[first] === '*' && !this.isMask(factors[first]))
      return combined(ZERO, factors[first], graph.constantAt(constant)!);
    const hasMap = kinds.includes(VARIES.place);
    const ahead = graph.apply(
      '*',
      productOf([VARIES.place], hasMap ? constant : one),
      productOf([VARIES.time], hasMap ? one : constant),
    );
    return this.alone(productOf([VARIES.place | VARIES.time], ahead));
  }

  /** As 1 − (h > 0) is. A large factor of it must stay outside, or it would swamp the other terms where the mask is 0. */
  private isMask({ constant, parts }: Sum): boolean {
    return [...parts].some(([id, factor]) => factor === -constant && isCondition(this.graph.nodes[id]));
  }

  private ofAngle(op: string, angle: Sum): Id {
    const { apply } = this.graph;
    const [sine, cosine] = this.separated(angle)
      .map((id) => [apply('sin', id), apply('cos', id)])
      .reduce(([s, c], [sine, cosine]) => [
        apply('+', apply('*', s, cosine), apply('*', c, sine)),
        apply('-', apply('*', c, cosine), apply('*', s, sine)),
      ]);
    return op === 'sin' ? sine : op === 'cos' ? cosine : apply('/', sine, cosine);
  }

  /** The parts of a sum that vary with the place alone, with the time alone, and the rest. */
  private groupsOf({ parts }: Sum): Sum[] {
    const among = (holds: (varies: number) => boolean): Sum => ({
      constant: 0,
      parts: new Map([...parts].filter(([id]) => holds(this.graph.nodes[id].varies))),
    });
    return [among((bits) => bits === VARIES.place), among((bits) => bits === VARIES.time), among(isMixed)];
  }

  /** Those that it has, as nodes. The first has the constant. */
  private separated(sum: Sum): Id[] {
    return this.groupsOf(sum)
      .filter(({ parts }) => parts.size > 0)
      .map((group, n) => this.nodeOf(n === 0 ? { ...group, constant: sum.constant } : group));
  }

  private total({ constant, parts }: { constant: number; parts: Iterable<readonly [Id, number]> }): Id {
    const { graph } = this;
    let id = graph.constant(0);
    for (const [part, coefficient] of parts) {
      const scaled = graph.apply('*', [Math.abs(coefficient)], part);
      if (graph.constantAt(id) === 0) id = coefficient < 0 ? graph.apply('unary -', scaled) : scaled;
      else id = graph.apply(coefficient < 0 ? '-' : '+', id, scaled);
    }
    return graph.apply('+', id, [constant]);
  }

  /** Each group counts from a value of its own, and the constant goes where it cancels exactly: to a field, or else to the time. */
  private nodeOf(sum: Sum): Id {
    const { graph } = this;
    const groups = this.groupsOf(sum);
    const [place, time, rest] = groups;
    const [field, coefficient] =
      [...rest.parts].find(([id, factor]) => graph.nodes[id].op === 'field' && factor !== 0) ?? [];
    const taker = field !== undefined ? rest : ([time, place].find(({ parts }) => parts.size > 0) ?? rest);
    const origins = groups.map((group) =>
      group === taker || group === rest ? 0 : this.nearestToZero(this.total(group)),
    );
    const constant = origins.reduce((all, origin) => all + origin, sum.constant);
    const totals = groups.map((group, n) => {
      if (group !== taker) return this.total({ ...group, constant: -origins[n] });
      if (field === undefined || !Number.isFinite(constant)) return this.total({ ...group, constant });
      const shifted = graph.field(
        graph.nodes[field].name!,
        graph.nodes[field].value - constant / coefficient!,
      );
      // Another part may be that very node, as in (p - 1) + (p - 1)^1.
      return this.total({
        constant: 0,
        parts: [...group.parts].map(([id, factor]) => [id === field ? shifted : id, factor]),
      });
    });
    return totals.reduce((id, total) => graph.apply('+', id, total));
  }

  private nearestToZero(id: Id): number {
    const { nodes } = this.graph;
    if (nodes[id].varies === 0) return 0;
    const points =
      nodes[id].varies === VARIES.time ? PROBED_TIMES.map((t) => ({ x: 0, y: 0, b: 0, t })) : this.probes;
    const values = points.map(smallestValueOf(nodes, id)).filter(Number.isFinite);
    return values.reduce(
      (nearest, value) => (Math.abs(value) < Math.abs(nearest) ? value : nearest),
      values[0] ?? 0,
    );
  }
}
