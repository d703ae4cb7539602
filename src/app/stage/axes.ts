import type { Range } from '../../io/pictures/colour-maps.js';
import { logTicks } from '../../io/pictures/log-scale.js';
import { spacedTicks, ticksOf } from '../../io/pictures/ticks.js';
import { clamp } from '../../model/grid.js';
import type { Box } from '../dom.js';
import { THEME } from '../theme.js';

const TICK_LENGTH = 4;

export function useAxisStyle(context: CanvasRenderingContext2D): void {
  Object.assign(context, {
    font: THEME.font,
    fillStyle: THEME.muted,
    strokeStyle: THEME.line,
    lineWidth: 1,
    textBaseline: 'middle',
  });
}

export function drawTicksBelow(
  context: CanvasRenderingContext2D,
  box: Box,
  range: Range,
  isLog = false,
): void {
  const bottom = box.top + box.height;
  const canvasWidth = context.canvas.width / devicePixelRatio;
  context.textAlign = 'center';
  const marks = isLog
    ? logTicks(range, box.width / 70)
    : spacedTicks(range, box.width, (text) => context.measureText(text).width);
  for (const { share, label } of marks) {
    const [x, half] = [box.left + share * box.width, context.measureText(label).width / 2];
    context.fillRect(Math.round(x - 0.5), bottom, 1, TICK_LENGTH);
    context.fillText(label, clamp(x, half, canvasWidth - half), bottom + 14);
  }
}

export interface AxisSpec {
  readonly range: Range;
  readonly label: string;
}

export function drawAxes(context: CanvasRenderingContext2D, box: Box, x: AxisSpec, y: AxisSpec): void {
  const { left, top, width, height } = box;
  useAxisStyle(context);
  context.strokeRect(left - 0.5, top - 0.5, width + 1, height + 1);
  drawTicksBelow(context, box, x.range);
  context.fillText(x.label, left + width / 2, top + height + 29);
  context.textAlign = 'right';
  let widest = 0;
  for (const { share, label } of ticksOf(y.range, height / 70)) {
    const level = top + (1 - share) * height;
    context.fillRect(left - TICK_LENGTH, Math.round(level - 0.5), TICK_LENGTH, 1);
    context.fillText(label, left - 7, level, left - 8);
    widest = Math.max(widest, context.measureText(label).width);
  }
  // Long numbers take the label's place.
  if (left - widest < 19) return;
  context.save();
  context.translate(Math.max(7, left - widest - 20), top + height / 2);
  if (y.label.length > 1) context.rotate(-Math.PI / 2);
  context.textAlign = 'center';
  context.fillText(y.label, 0, 0);
  context.restore();
}
