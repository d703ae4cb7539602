// A picture with its axes, colour bar, name and time. The layout depends on the size and the domain alone, so
// that the frames of a movie do not jitter.

import { aspectOf, type Grid } from '../../model/grid.js';
import { formatNumber } from '../../model/messages/wording.js';
import { PALETTE_SIZE, rangeOf } from './colour-maps.js';
import { usualFigureSize } from './figure-size.js';
import { drawText, fillBox, textWidth } from './lettering.js';
import { logLabel, logTicks } from './log-scale.js';
import { paint, type Picture } from './picture.js';
import type { Image } from './png.js';
import { spacedTicks, ticksOf, type Tick } from './ticks.js';

export interface Figure {
  readonly picture: Picture;
  /** The picture's own cells. */
  readonly grid: Grid;
  readonly label: string;
  readonly time: number;
  readonly size?: readonly [number, number];
}

interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** In sizes of the type. */
const ROOM = { top: 2.4, bottom: 3.4, axisLabel: 2.4, beforeBar: 1, bar: 1, barLabels: 4.6, tick: 0.35 };

function drawFramed(image: Image, picture: Picture, { left, top, width, height }: Box, line: number): void {
  const pixels = paint(picture, { i: 0, j: 0, columns: picture.width, rows: picture.height }, width, height);
  fillBox(image, left - line, top - line, width + 2 * line, height + 2 * line);
  for (let y = 0; y < height; y++)
    image.pixels.set(
      pixels.subarray(4 * y * width, 4 * (y + 1) * width),
      4 * ((top + y) * image.width + left),
    );
}

export function drawFigure({
  picture,
  grid,
  label,
  time,
  size = usualFigureSize(aspectOf(grid)),
}: Figure): Image {
  const [width, height] = size;
  const image = { width, height, pixels: new Uint8ClampedArray(4 * width * height).fill(255) };
  const em = Math.max(9, Math.min(Math.max(width, height) / 58, Math.min(width, height) / 16));
  const [line, tick] = [Math.max(1, Math.round(em / 16)), Math.round(ROOM.tick * em)];
  const ticksUp = (range: readonly [number, number], length: number): Tick[] =>
    ticksOf(range, length / (4 * em));

  const aspect = aspectOf(grid);
  const tallest = height - (ROOM.top + ROOM.bottom) * em;
  const widestLabel = Math.max(...ticksOf(grid.y, 10).map((mark) => textWidth(mark.label, em)));
  const [before, after] = [
    widestLabel + ROOM.axisLabel * em,
    (ROOM.beforeBar + ROOM.bar + ROOM.barLabels) * em,
  ];
  const across = Math.max(1, Math.round(Math.min(width - before - after, tallest * aspect)));
  const up = Math.max(1, Math.round(across / aspect));
  const frame = {
    left: Math.round(before + (width - before - after - across) / 2),
    top: Math.round(ROOM.top * em + (tallest - up) / 2),
    width: across,
    height: up,
  };
  const [right, bottom] = [frame.left + across, frame.top + up];

  drawFramed(image, picture, frame, line);
  for (const mark of spacedTicks(grid.x, across, (text) => textWidth(text, em), 6 * em)) {
    const x = frame.left + mark.share * across;
    fillBox(image, Math.round(x - line / 2), bottom, line, tick);
    drawText(image, mark.label, x, bottom + 1.1 * em, em, 0.5);
  }
  for (const mark of ticksUp(grid.y, up)) {
    const y = bottom - mark.share * up;
    fillBox(image, frame.left - tick, Math.round(y - line / 2), tick, line);
    drawText(image, mark.label, frame.left - 2 * tick, y, em, 1);
  }
  drawText(image, 'x', frame.left + across / 2, bottom + 2.4 * em, em, 0.5);
  drawText(image, 'y', frame.left - widestLabel - 1.5 * em, frame.top + up / 2, em, 0.5);

  // Beside a thin domain the bar is taller than the picture, and above a narrow one the heading is wider.
  const barHeight = Math.round(Math.min(tallest, Math.max(up, 8 * em)));
  const bar = {
    left: Math.round(right + ROOM.beforeBar * em),
    top: Math.round(frame.top + (up - barHeight) / 2),
    width: Math.round(ROOM.bar * em),
    height: barHeight,
  };
  const shades = Array.from({ length: PALETTE_SIZE }, (_, n) => n);
  drawFramed(
    image,
    { width: 1, height: PALETTE_SIZE, values: shades, range: [0, PALETTE_SIZE - 1], map: picture.map },
    bar,
    line,
  );
  const marks = picture.isLog
    ? logTicks(picture.range, barHeight / (3 * em))
    : ticksUp(picture.range, barHeight);
  const markSize =
    em * Math.min(1, ...marks.map((mark) => ((ROOM.barLabels - 1) * em) / textWidth(mark.label, em)));
  for (const mark of marks) {
    const y = bar.top + (1 - mark.share) * barHeight;
    fillBox(image, bar.left + bar.width, Math.round(y - line / 2), tick, line);
    drawText(image, mark.label, bar.left + bar.width + 2 * tick, y, markSize, 0);
  }
  const name = picture.isLog ? logLabel(label, rangeOf(picture.values)) : label;
  const heading = `${name} at t = ${formatNumber(time)}`;
  const start = Math.max(
    em / 2,
    Math.min(frame.left, width - textWidth(`${name} at t = 0.000000`, 1.15 * em)),
  );
  drawText(image, heading, start, bar.top - 1.2 * em, 1.15 * em, 0);
  return image;
}
