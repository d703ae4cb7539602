import { clamp } from '../../model/grid.js';
import { InputError } from '../../model/messages/errors.js';

const SIDES = { least: 200, most: 8192, usual: 1200 };
/** What the axes and the colour bar take, as shares of the longer side. */
const MARGINS = { across: 0.19, up: 0.12 };

export function checkFigureSize(size: readonly number[]): void {
  if (size.every((side) => Number.isInteger(side) && side >= SIDES.least && side <= SIDES.most)) return;
  throw new InputError(
    `a figure's sides must be whole numbers from ${SIDES.least} to ${SIDES.most} pixels, not ${size.join('×')}`,
  );
}

/** One that suits a domain of this shape. Its sides are even, as video encoders want. */
export function usualFigureSize(aspect: number): [number, number] {
  const { usual } = SIDES;
  const [across, up] = [MARGINS.across * usual, MARGINS.up * usual];
  const sides = [(usual - up) * aspect + across, (usual - across) / aspect + up];
  return sides.map((side) => 2 * Math.round(clamp(side, usual / 4, usual) / 2)) as [number, number];
}
