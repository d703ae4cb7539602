// The host's one way to fill ghosts: for the bed, the reference and the CPU backend. shaders/boundaries/ghosts.ts is the GPU's.

import { cellIndex, type Block, type Plane } from '../block.js';
import { clamp, countAlong } from '../grid.js';
import { recordOf, type Bounded, type Problem } from '../problem.js';
import { ghostSource, isWall, normalOf, type Side } from './kinds.js';

type Domain = Pick<Problem, 'grid' | 'boundaries'>;

/** One layer of a block's ghosts along one side, as indices into its planes. */
export interface GhostLine {
  readonly side: Side;
  readonly axis: 0 | 1;
  readonly isWall: boolean;
  readonly hasRule: boolean;
  /** The first ghost, and the cell that it copies. */
  readonly to: number;
  readonly from: number;
  readonly stride: number;
  /** For each ghost, the place along the side of the cell that it stems from. */
  readonly places: readonly number[];
  /** For each ghost, whether the rule leaves it the copy that it is. */
  readonly isExempt: readonly boolean[];
  /** The ghosts beside the block's own cells, and not in its corners. */
  readonly beside: { readonly first: number; readonly end: number };
}

export const SIDES_ACROSS = [
  ['left', 'right'],
  ['bottom', 'top'],
] as const;

/** The index along an axis that a ghost comes from in the end: one in the grid, or that of a `fixed` ghost. */
export function sourceIndex({ grid, boundaries }: Domain, axis: 0 | 1, index: number): number {
  const count = countAlong(grid, axis);
  while (index < 0 || index >= count) {
    const kind = boundaries[SIDES_ACROSS[axis][index < 0 ? 0 : 1]];
    if (kind === 'fixed') break;
    index = ghostSource(kind, index, count);
  }
  return index;
}

/** The same, but behind a `fixed` side the nearest index in the grid. */
export function homeOf(domain: Domain, axis: 0 | 1, index: number): number {
  return clamp(sourceIndex(domain, axis, index), 0, countAlong(domain.grid, axis) - 1);
}

/** The side that an index along an axis lies behind, once every wall and periodic side is crossed. */
export function sideBefore({ grid, boundaries }: Domain, axis: 0 | 1, index: number): Side | undefined {
  const count = countAlong(grid, axis);
  while (index < 0 || index >= count) {
    const side = SIDES_ACROSS[axis][index < 0 ? 0 : 1];
    if (!isWall(boundaries[side]) && boundaries[side] !== 'periodic') return side;
    index = ghostSource(boundaries[side], index, count);
  }
  return undefined;
}

/** Whether a block must get its ghost row `j` from other rows of the grid, which it does not hold. */
export function isBorrowed({ grid, boundaries }: Domain, { first, end }: Block, j: number): boolean {
  if (j >= first && j < end) return false;
  return (j >= 0 && j < grid.ny) || (boundaries.top === 'periodic' && end - first < grid.ny);
}

/** In the order in which to fill them: left and right, then bottom and top, and the nearest layers first. */
export function ghostLines(domain: Domain & Bounded, block: Block): GhostLine[] {
  const { grid, boundaries } = domain;
  const { depth } = block;
  const lineOf = (side: Side, layer: number): GhostLine[] => {
    const { axis, sign } = normalOf(side);
    const kind = boundaries[side];
    const count = countAlong(grid, axis);
    const across = sign < 0 ? -layer : count - 1 + layer;
    const isHeld = across >= block.first - depth && across < block.end + depth;
    if (kind === 'fixed' || (axis === 1 && (!isHeld || isBorrowed(domain, block, across)))) return [];
    const [first, end] = axis === 0 ? [block.first - depth, block.end + depth] : [-depth, grid.nx + depth];
    const startAt = (index: number): number =>
      axis === 0 ? cellIndex(block, index, first) : cellIndex(block, first, index);
    const other = axis === 0 ? 1 : 0;
    const along = Array.from({ length: end - first }, (_, n) => first + n);
    // The copy of a `fixed` ghost has a bed and a start of its own, which are not those of the side's cell.
    const isFixed = (index: number): boolean => {
      const before = sideBefore(domain, other, index);
      return before !== undefined && boundaries[before] === 'fixed';
    };
    return [
      {
        side,
        axis,
        isWall: isWall(kind),
        hasRule: recordOf(domain, side).ghost !== undefined,
        to: startAt(across),
        from: startAt(ghostSource(kind, across, count)),
        stride: axis === 0 ? block.pitch : 1,
        places: along.map((index) => homeOf(domain, other, index)),
        isExempt: along.map((index) => recordOf(domain, side).drive !== undefined && isFixed(index)),
        beside: { first: depth, end: end - first - depth },
      },
    ];
  };
  const layers = Array.from({ length: depth }, (_, n) => n + 1);
  const linesOf = (sides: readonly Side[]): GhostLine[] =>
    layers.flatMap((layer) => sides.flatMap((side) => lineOf(side, layer)));
  const [acrossX, acrossY] = SIDES_ACROSS.map(linesOf);
  // A rule that sets the velocity along the bottom or the top would spoil a wall's image in the corner.
  const setsVelocity = SIDES_ACROSS[1].some((side) => recordOf(domain, side).values.includes('u'));
  return [...acrossX, ...acrossY, ...acrossX.filter((line) => line.isWall && setsVelocity)];
}

/**
 * A wall negates the normal one of the two planes in `vector`. `applyRule` turns the copies behind a side with a rule into
 * its ghosts. `fixed` ghosts keep what they hold.
 */
export function fillGhosts(
  lines: readonly GhostLine[],
  planes: readonly Plane[],
  vector?: readonly [number, number],
  applyRule?: (line: GhostLine) => void,
): void {
  for (const line of lines) {
    const { to, from, stride } = line;
    const length = line.places.length * stride;
    for (let k = 0; k < planes.length; k++) {
      const plane = planes[k];
      const sign = line.isWall && vector?.[line.axis] === k ? -1 : 1;
      if (stride === 1 && sign === 1) plane.copyWithin(to, from, from + length);
      else for (let n = 0; n < length; n += stride) plane[to + n] = sign * plane[from + n];
    }
    if (line.hasRule) applyRule?.(line);
  }
}
