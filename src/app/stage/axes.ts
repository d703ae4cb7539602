import { ticks, tickStep } from 'd3-array';
import type { Range } from '../../io/colour-maps.js';
import { clamp } from '../../model/grid.js';
import type { Box } from '../dom.js';
import { THEME } from '../theme.js';

const TICK_LENGTH = 4;

/** With as many digits as it takes to tell apart values that are `step` apart, as in 1.400001. */
export function formatTick(value: number, step: number, largest = Math.abs(value)): string {
  if (value === 0) return '0';
  const magnitude = Math.floor(Math.log10(step) + 1e-9);
  const text =
    largest < 1e-3 || largest >= 1e6
      ? value.toExponential(clamp(Math.floor(Math.log10(Math.abs(value)) + 1e-9) - magnitude, 0, 16))
      : value.toFixed(clamp(-magnitude, 0, 20));
  return text.replaceAll('-', '−').replace('e+', 'e');
}

export interface Tick {
  /** From 0 at the range's low end to 1 at its high end. */
  readonly share: number;
  readonly label: string;
}

function ticksOf([low, high]: Range, count: number): Tick[] {
  const slack = 1e-9 * (high - low);
  const wanted = Math.max(2, Math.floor(count));
  const [step, largest] = [tickStep(low, high, wanted), Math.max(Math.abs(low), Math.abs(high))];
  return ticks(low - slack, high + slack, wanted).map((value) => ({
    share: (value - low) / (high - low),
    label: formatTick(value, step, largest),
  }));
}

/** As many ticks as fit side by side along `length` pixels. */
function spacedTicks(context: CanvasRenderingContext2D, range: Range, length: number): Tick[] {
  for (let count = length / 80; ; count--) {
    const found = ticksOf(range, count);
    const widest = Math.max(...found.map(({ label }) => context.measureText(label).width));
    if (found.length < 2 || (found[1].share - found[0].share) * length > widest + 12) return found;
    if (count < 2) return [found[0], found.at(-1)!];
  }
}

export function useAxisStyle(context: CanvasRenderingContext2D): void {
  Object.assign(context, {
    font: THEME.font,
    fillStyle: THEME.muted,
    strokeStyle: THEME.line,
    lineWidth: 1,
    textBaseline: 'middle',
  });
}

export function drawTicksBelow(context: CanvasRenderingContext2D, box: Box, range: Range): void {
  const bottom = box.top + box.height;
  const canvasWidth = context.canvas.width / devicePixelRatio;
  context.textAlign = 'center';
  for (const { share, label } of spacedTicks(context, range, box.width)) {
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
