import { palette, PALETTE_SIZE, type ColourMap, type Range } from '../../io/pictures/colour-maps.js';
import { formatTick } from '../../io/pictures/ticks.js';
import { freshContext } from '../dom.js';
import { THEME } from '../theme.js';
import { drawTicksBelow, useAxisStyle } from './axes.js';

export const COLOUR_BAR_HEIGHT = 54;
const WIDEST = 560;
const SIDE = 16;
/** A value that is written out resolves this share of the bar. */
const RESOLUTION = 1e-4;

export interface ColourScale {
  readonly label: string;
  readonly range: Range;
  readonly map: ColourMap;
  readonly isLog?: boolean;
}

export function formatOnScale(value: number, { range, isLog }: Pick<ColourScale, 'range' | 'isLog'>): string {
  return formatTick(value, RESOLUTION * Math.min(range[1] - range[0], isLog ? Math.abs(value) : Infinity));
}

export function drawColourBar(
  canvas: HTMLCanvasElement,
  room: number,
  { label, range, map, isLog }: ColourScale,
): void {
  const width = Math.min(room, WIDEST);
  const context = freshContext(canvas, width, COLOUR_BAR_HEIGHT);
  const bar = { left: SIDE, top: 19, width: width - 2 * SIDE, height: 12 };
  const colours = palette(map);
  const gradient = context.createLinearGradient(bar.left, 0, bar.left + bar.width, 0);
  for (let n = 0; n < PALETTE_SIZE; n += 5)
    gradient.addColorStop(n / (PALETTE_SIZE - 1), `rgb(${colours.subarray(4 * n, 4 * n + 3).join()})`);
  context.fillStyle = gradient;
  context.fillRect(bar.left, bar.top, bar.width, bar.height);
  useAxisStyle(context);
  drawTicksBelow(context, bar, range, isLog);
  context.fillStyle = THEME.text;
  context.fillText(label, width / 2, 8);
  canvas.ariaLabel = `${label}, from ${range[0]} to ${range[1]}${isLog ? ', logarithmic' : ''}`;
}
