import { clamp } from './grid.js';

export const BOUNDARY_KINDS = ['periodic', 'wall', 'fixed', 'extrapolate', 'outflow'] as const;
export type BoundaryKind = (typeof BOUNDARY_KINDS)[number];

export const SIDES = ['left', 'right', 'bottom', 'top'] as const;
export type Side = (typeof SIDES)[number];

export type Boundaries = Readonly<Record<Side, BoundaryKind>>;

/**
 * The index that a ghost copies, along an axis of `count` cells.
 * A `fixed` ghost keeps its own value, so it maps to itself.
 */
export function ghostSource(kind: BoundaryKind, index: number, count: number): number {
  switch (kind) {
    case 'periodic':
      return ((index % count) + count) % count;
    case 'wall':
      return clamp(index < 0 ? -1 - index : 2 * count - 1 - index, 0, count - 1);
    case 'fixed':
      return index;
    case 'extrapolate':
    case 'outflow':
      return clamp(index, 0, count - 1);
  }
}
