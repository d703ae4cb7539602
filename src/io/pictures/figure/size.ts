import { clamp } from '../../../model/grid.js';
import { InputError } from '../../../model/messages/errors.js';

const SIDES = { least: 200, most: 8192, usual: 1200, comparison: 1600 };
/** What the axes and the colour bar take, as shares of the longer side. */
const MARGINS = { across: 0.19, up: 0.142, title: 0.033, gap: 0.046 };

/** A comparison has smaller type, and so smaller margins, to leave its panels room. */
export const typeScale = (panels: number): number => (panels > 1 ? 0.7 : 1);

export function checkFigureSize(size: readonly number[]): void {
  if (size.every((side) => Number.isInteger(side) && side >= SIDES.least && side <= SIDES.most)) return;
  throw new InputError(
    `a figure's sides must be whole numbers from ${SIDES.least} to ${SIDES.most} pixels, not ${size.join('×')}`,
  );
}

/** One that suits `count` pictures of this shape: wide ones above each other, and others side by side. Its sides are even, as video encoders want. */
export function usualFigureSize(aspect: number, count = 1): [number, number] {
  const usual = count > 1 ? SIDES.comparison : SIDES.usual;
  const isStacked = aspect > 1.2;
  const gaps = (count - 1) * MARGINS.gap;
  const unit = typeScale(count) * usual;
  const across = (MARGINS.across + (isStacked ? 0 : gaps)) * unit;
  const up = (MARGINS.up + (count > 1 ? MARGINS.title : 0) + (isStacked ? gaps : 0)) * unit;
  const whole = isStacked ? aspect / count : aspect * count;
  const sides = [(usual - up) * whole + across, (usual - across) / whole + up];
  return sides.map((side) => 2 * Math.round(clamp(side, usual / 4, usual) / 2)) as [number, number];
}
