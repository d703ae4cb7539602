// What can be told of a node without working it out: the signs that it may have, and whether it may fail to be finite.

import type { GraphNode, Id } from './graph.js';

const [NEGATIVE, ZERO, POSITIVE] = [1, 2, 4];
const ANY = NEGATIVE | ZERO | POSITIVE;

export interface Bounds {
  readonly signs: number;
  readonly canFail: boolean;
}

const flipped = (signs: number): number =>
  (signs & ZERO) | (signs & NEGATIVE && POSITIVE) | (signs & POSITIVE && NEGATIVE);
const unsigned = (signs: number): number => (signs | flipped(signs)) & ~NEGATIVE;
const ofSum = (a: number, b: number): number => {
  const both = (a | b) & ~ZERO;
  return both === (NEGATIVE | POSITIVE) ? ANY : both | (a & b & ZERO);
};
const ofProduct = (a: number, b: number): number =>
  (a & ZERO) | (a & POSITIVE && b) | (a & NEGATIVE && flipped(b));

export const isPositive = ({ signs }: Bounds): boolean => signs === POSITIVE;

/** From the signs of the arguments. `exponent` is the second one, if it is a constant. */
function ofStep(op: string, [a, b, c]: readonly number[], exponent?: number): Bounds {
  const range = (signs: number, canFail: number | boolean = false): Bounds => ({
    signs,
    canFail: Boolean(canFail),
  });
  switch (op) {
    case '+':
    case '-':
      return range(ofSum(a, op === '+' ? b : flipped(b)));
    case '*':
    case '/':
      return range(ofProduct(a, b), op === '/' && b & ZERO);
    case '^':
      if (exponent === undefined) return range(a === POSITIVE ? a : ANY, true);
      if (!Number.isInteger(exponent)) return range(unsigned(a), a & NEGATIVE || (exponent < 0 && a & ZERO));
      return range(
        exponent === 0 ? POSITIVE : exponent % 2 === 0 ? unsigned(a) : a,
        exponent < 0 && a & ZERO,
      );
    case 'unary -':
      return range(flipped(a));
    case 'abs':
    case 'sqrt':
      return range(unsigned(a), op === 'sqrt' && a & NEGATIVE);
    case 'hypot':
      return range(ofSum(unsigned(a), unsigned(b)));
    case 'max':
      return range(a === POSITIVE || b === POSITIVE ? POSITIVE : (a | b) & ~(~(a & b) & NEGATIVE));
    case '?:':
      return range(b | c);
    case 'exp':
      return range(ZERO | POSITIVE, a & POSITIVE);
    case 'log':
      return range(ANY, a !== POSITIVE);
    case 'mod':
      return range(ANY, b & ZERO);
    case 'map':
    case 'signal':
      return range(a);
    default:
      return range(ANY, ['tan', 'asin', 'acos', 'sinh', 'cosh'].includes(op));
  }
}

/** Gives the range of any node of a graph, which may still grow. The `positive` fields are so in any state that is sound. */
export function rangesOf(nodes: readonly GraphNode[], positive: readonly string[] = []): (id: Id) => Bounds {
  const ranges: Bounds[] = [];
  const next = ({ op, args, name, value }: GraphNode): Bounds => {
    if (op === 'constant')
      return {
        signs: [NEGATIVE, ZERO, POSITIVE][Math.sign(value) + 1] ?? ANY,
        canFail: !Number.isFinite(value),
      };
    if (args.length === 0) {
      const least = positive.includes(name!) ? POSITIVE : name === 'speed' ? ZERO | POSITIVE : ANY;
      return { signs: value > 0 ? ANY : value < 0 ? ofSum(least, POSITIVE) : least, canFail: false };
    }
    const second = nodes[args[1]];
    const { signs, canFail } = ofStep(
      op,
      args.map((id) => ranges[id].signs),
      second?.op === 'constant' ? second.value : undefined,
    );
    return { signs, canFail: canFail || (op !== 'finite' && args.some((id) => ranges[id].canFail)) };
  };
  return (id) => {
    while (ranges.length <= id) ranges.push(next(nodes[ranges.length]));
    return ranges[id];
  };
}
