// How short a step must be to follow the parts of a source that depend on the time alone. Otherwise it could pass over a pulse.

import { gradientsOf } from '../expressions/derivative.js';
import { rowEvaluator } from '../expressions/evaluate.js';
import { Graph, isFoundAhead, neededBy, VARIES, type Id } from '../expressions/graph.js';
import type { Probes } from '../expressions/lowering.js';
import { rangesOf } from '../expressions/ranges.js';
import type { Spacing } from '../grid.js';

const MOST_PER_STEP = {
  /** The phase of a sine. */
  phase: 0.25,
  /** The argument of an exponential or its like, or the share of it once that is beyond 1. */
  argument: 0.15,
  /** The share of the way to a switch. A short step then crosses it. */
  approach: 0.99,
  /** The step times √(−g″/g), where the gap g to a switch bends towards zero. For a sine that is its phase. */
  bend: 0.25,
};

const NEAREST = 1e25;

const PERIODIC = ['sin', 'cos', 'tan'];
const SMOOTH = ['exp', 'tanh', 'sinh', 'cosh', 'erf', 'erfc', 'atan'];
/** Each jumps or has a kink where its argument is zero, or its two arguments meet. */
const SWITCHING = ['<', '<=', '>', '>=', 'sign', 'abs', 'min', 'max'];

/** Gives the derivative by the time of a node that varies with nothing else. */
function slopesIn(graph: Graph): (id: Id) => Id {
  const gradientOf = gradientsOf(graph, {
    ofLeaf: ({ op }) => (op === 't' ? [graph.constant(1)] : undefined),
    scales: [graph.constant(0)],
    rangeOf: rangesOf(graph.nodes),
  });
  return (id) => gradientOf(id)[0] ?? graph.constant(0);
}

/** The same for a node of maps and signals. Nothing if it has no signal. */
export function slopeInTime(graph: Graph, id: Id): Id | undefined {
  const slopeOf = slopesIn(graph);
  return gradientsOf(graph, {
    ofLeaf: ({ op, args }) =>
      op === 'signal' ? [graph.apply(op, slopeOf(args[0]))] : op === 'map' ? [] : undefined,
    scales: [graph.constant(0)],
    rangeOf: rangesOf(graph.nodes),
  })(id)[0];
}

/** exp(f(x) + g(t)) has the factor exp(g(t)). Gives that of each such node. */
function factorsInTime({ nodes, apply }: Graph, roots: readonly Id[]): Id[] {
  const termsOf = (id: Id): Id[] => (nodes[id].op === '+' ? nodes[id].args.flatMap(termsOf) : [id]);
  return neededBy(nodes, roots, isFoundAhead)
    .flatMap((id) => (nodes[id].op === 'exp' ? termsOf(nodes[id].args[0]) : []))
    .filter((id) => nodes[id].op === 'signal')
    .map((id) => {
      // The lowering gives g the sum's constant, which would pass for its size.
      const [own] = nodes[id].args;
      const { op, args } = nodes[own];
      return apply('exp', op === '+' && nodes[args[1]].op === 'constant' ? args[0] : own);
    });
}

/** Each is 1/Δt as a function of the time, or nothing. */
export function timeRates(graph: Graph, roots: readonly Id[]): { smooth?: Id; switches?: Id } {
  const { nodes, apply } = graph;
  const one = graph.constant(1);
  const slopeOf = slopesIn(graph);
  const [smooth, switches]: Id[][] = [[], []];
  /** For a value that reaches zero ahead. */
  const nearing = (value: Id, slope: Id): Id => {
    const straight = apply('/', apply('unary -', slope), apply('*', [MOST_PER_STEP.approach], value));
    if (graph.constantAt(slopeOf(slope)) === 0) return straight;
    const bend = apply('finite', apply('sqrt', apply('/', apply('unary -', slopeOf(slope)), value)));
    return apply('+', apply('max', straight, [0]), apply('/', bend, [MOST_PER_STEP.bend]));
  };

  const parts = neededBy(nodes, [...roots, ...factorsInTime(graph, roots)]);
  for (const id of parts.filter((part) => nodes[part].varies === VARIES.time)) {
    const { op, args } = nodes[id];
    const [a, b] = args;
    if (PERIODIC.includes(op) || SMOOTH.includes(op)) {
      const most = PERIODIC.includes(op)
        ? graph.constant(MOST_PER_STEP.phase)
        : apply('*', [MOST_PER_STEP.argument], apply('max', apply('abs', a), one));
      const bend = apply('/', apply('abs', slopeOf(slopeOf(a))), apply('*', [MOST_PER_STEP.argument], most));
      smooth.push(apply('/', apply('abs', slopeOf(a)), most), apply('sqrt', bend));
    } else if (SWITCHING.includes(op)) {
      const gap = args.length === 1 ? a : apply('-', a, b);
      const slope = slopeOf(gap);
      if (graph.constantAt(slope) === 0) continue;
      // One that is due just now is as near as can be, unless its gap rests at zero.
      const due = apply('?:', apply('||', slope, slopeOf(slope)), [NEAREST], [0]);
      switches.push(apply('?:', gap, nearing(gap, slope), due));
    } else if (op === 'floor' || op === 'mod') {
      const count = op === 'mod' ? apply('/', a, b) : a;
      const next = apply('+', apply('floor', count), apply('>', slopeOf(count), [0]));
      switches.push(nearing(apply('-', count, next), slopeOf(count)));
    }
  }
  return { smooth: largestOf(graph, smooth), switches: largestOf(graph, switches) };
}

/** 1/Δt for which a pattern that moves, such as f(x − U·t), goes no further than a cell. It is a function of the time, or nothing. */
export function driftRate(graph: Graph, root: Id, probes: Probes, { dx, dy }: Spacing): Id | undefined {
  const { nodes, apply } = graph;
  const slopeOf = slopesIn(graph);
  const rates = neededBy(nodes, [root], isFoundAhead).flatMap((id) => {
    const [map, signal] = ['map', 'signal'].map((op) => nodes[id].args.find((arg) => nodes[arg].op === op));
    if (nodes[id].op !== '+' || map === undefined || signal === undefined) return [];
    const evaluate = rowEvaluator(nodes, [map], 3);
    const changes = probes.map(({ x, y, b }) => {
      const [[own, east, north]] = evaluate({ x: [x, x + dx, x], y: [y, y, y + dy], b: [b, b, b] });
      return Math.hypot(east - own, north - own);
    });
    const perCell = Math.max(0, ...changes.filter(Number.isFinite));
    return perCell > 0 ? apply('*', [1 / perCell], apply('abs', slopeOf(nodes[signal].args[0]))) : [];
  });
  return largestOf(graph, rates);
}

/** The largest of some rates, leaving out any that is not finite. Nothing if all are zero. */
export function largestOf(
  graph: Graph,
  rates: readonly Id[],
  rangeOf = rangesOf(graph.nodes),
): Id | undefined {
  const counted = rates
    .filter((id) => graph.constantAt(id) !== 0)
    .map((id) => (rangeOf(id).canFail ? graph.apply('finite', id) : id));
  return counted.length > 0 ? counted.reduce((most, rate) => graph.apply('max', most, rate)) : undefined;
}
