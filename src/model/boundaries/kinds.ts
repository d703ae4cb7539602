import { clamp } from '../grid.js';

/** Those that every equation has. */
export const BOUNDARY_KINDS = ['periodic', 'wall', 'fixed', 'extrapolate', 'outflow'] as const;
/** Those of shallow water that follow a value in time. */
export const TIME_DEPENDENT_KINDS = ['level', 'discharge', 'open', 'slope'] as const;
export type TimeDependentKind = (typeof TIME_DEPENDENT_KINDS)[number];
export type BoundaryKind = (typeof BOUNDARY_KINDS)[number] | TimeDependentKind;

export const SIDES = ['left', 'right', 'bottom', 'top'] as const;
export type Side = (typeof SIDES)[number];

export type Boundaries = Readonly<Record<Side, BoundaryKind>>;

export function isTimeDependent(kind: BoundaryKind): kind is TimeDependentKind {
  return (TIME_DEPENDENT_KINDS as readonly string[]).includes(kind);
}

/** The axis across a side, and the sign of its outward direction. */
export function normalOf(side: Side): { axis: 0 | 1; sign: 1 | -1 } {
  return {
    axis: side === 'left' || side === 'right' ? 0 : 1,
    sign: side === 'left' || side === 'bottom' ? -1 : 1,
  };
}

/**
 * The index that a ghost comes from, along an axis of `count` cells. A `fixed` ghost keeps its own value, so it maps
 * to itself. On a narrow grid a wall shows the opposite side's ghosts, so the nearest layers must be filled first.
 */
export function ghostSource(kind: BoundaryKind, index: number, count: number): number {
  switch (kind) {
    case 'periodic':
      return ((index % count) + count) % count;
    case 'wall':
      return index < 0 ? -1 - index : 2 * count - 1 - index;
    case 'fixed':
      return index;
    default:
      return clamp(index, 0, count - 1);
  }
}
