// Pictures with their axes, one colour bar, and the names of the run, the field and the time. The layout depends on
// the size and the domain alone, so that the frames of a movie do not jitter.

import { aspectOf, type Grid } from '../../../model/grid.js';
import { PALETTE_SIZE, rangeOf, type Range } from '../colour-maps.js';
import { typeScale, usualFigureSize } from './size.js';
import { drawTabular, drawText, fillBox, textWidth } from './lettering.js';
import { logLabel, logTicks } from '../log-scale.js';
import { paint, rangeInPicture, type Picture } from '../picture.js';
import type { Image } from '../png.js';
import { traceStreamlines, type Flow, type Point, type Polyline } from '../streamlines.js';
import { strokeLines } from './strokes.js';
import { formatTime, type FrameSeries } from './time-label.js';
import { spacedTicks, ticksOf, type Tick } from '../ticks.js';

export interface FigurePanel {
  readonly picture: Picture;
  /** Shown if there are several panels. */
  readonly title?: string;
  /** For streamlines. */
  readonly flow?: Flow;
  /** Each particle's place and then its tail, in shares of the picture. */
  readonly tracers?: readonly Polyline[];
}

export interface Figure {
  /** All have the first one's colour scale. */
  readonly panels: readonly FigurePanel[];
  /** The pictures' own cells. */
  readonly grid: Grid;
  /** Names the run. */
  readonly subject: string;
  readonly label: string;
  readonly time: number;
  /** If it is one frame of many. */
  readonly series?: FrameSeries;
  readonly size?: readonly [number, number];
}

interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** In pixels: the size of the type, the width of a line, and the length of a tick. */
interface Pen {
  readonly em: number;
  readonly line: number;
  readonly tick: number;
}

/** In sizes of the type. */
const ROOM = {
  top: 3.7,
  bottom: 3.4,
  title: 1.9,
  gap: 1.4,
  axisLabel: 2.4,
  beforeBar: 1,
  bar: 1,
  barLabels: 4.6,
  tick: 0.35,
};

/** A last row that is not full must show the panels this much larger to be worth its gap. */
const GAIN_FOR_A_GAP = 1.15;

const ticksUp = (range: Range, length: number, em: number): Tick[] =>
  ticksOf(range, Math.min(length / (4 * em), 8));
const widestYLabel = (grid: Grid, em: number): number =>
  Math.max(...ticksOf(grid.y, 10).map((mark) => textWidth(mark.label, em)));

function drawFramed(image: Image, picture: Picture, { left, top, width, height }: Box, line: number): void {
  const pixels = paint(picture, { i: 0, j: 0, columns: picture.width, rows: picture.height }, width, height);
  fillBox(image, left - line, top - line, width + 2 * line, height + 2 * line);
  for (let y = 0; y < height; y++)
    image.pixels.set(
      pixels.subarray(4 * y * width, 4 * (y + 1) * width),
      4 * ((top + y) * image.width + left),
    );
}

/** The panels' frames, in the rows and columns that show them largest. */
function arrange(image: Image, grid: Grid, count: number, em: number): Box[] {
  const aspect = aspectOf(grid);
  const title = count > 1 ? ROOM.title * em : 0;
  const [before, after] = [
    widestYLabel(grid, em) + ROOM.axisLabel * em,
    (ROOM.beforeBar + ROOM.bar + ROOM.barLabels) * em,
  ];
  const [gapX, gapY] = [2 * ROOM.gap * em, title + (ROOM.gap / 2) * em];
  const layouts = Array.from({ length: count }, (_, n) => {
    const [columns, rows] = [n + 1, Math.ceil(count / (n + 1))];
    const widest = image.width - before - after - (columns - 1) * gapX;
    const tallest = image.height - (ROOM.top + ROOM.bottom) * em - title - (rows - 1) * gapY;
    const width = Math.max(1, Math.round(Math.min(widest / columns, (tallest / rows) * aspect)));
    const worth = columns * rows === count ? width : width / GAIN_FOR_A_GAP;
    return { columns, rows, widest, tallest, width, worth };
  });
  const [{ columns, rows, widest, tallest, width }] = layouts.sort((a, b) => b.worth - a.worth);
  const height = Math.max(1, Math.round(width / aspect));
  return Array.from({ length: count }, (_, n) => ({
    left: Math.round(before + (widest - columns * width) / 2 + (n % columns) * (width + gapX)),
    top: Math.round(
      ROOM.top * em + title + (tallest - rows * height) / 2 + Math.floor(n / columns) * (height + gapY),
    ),
    width,
    height,
  }));
}

/** Only the panels at the left and the bottom of `frames` have numbers and names on their axes. */
function drawAxes(image: Image, grid: Grid, frame: Box, frames: Box[], { em, line, tick }: Pen): void {
  const bottom = frame.top + frame.height;
  const isLeft = frame.left === frames[0].left;
  const isLowest = !frames.some(({ left, top }) => left === frame.left && top > frame.top);
  for (const mark of spacedTicks(grid.x, frame.width, (text) => textWidth(text, em), 6 * em)) {
    const x = frame.left + mark.share * frame.width;
    fillBox(image, Math.round(x - line / 2), bottom, line, tick);
    if (isLowest) drawText(image, mark.label, x, bottom + 1.1 * em, em, 0.5);
  }
  for (const mark of ticksUp(grid.y, frame.height, em)) {
    const y = bottom - mark.share * frame.height;
    fillBox(image, frame.left - tick, Math.round(y - line / 2), tick, line);
    if (isLeft) drawText(image, mark.label, frame.left - 2 * tick, y, em, 1);
  }
  if (isLowest) drawText(image, 'x', frame.left + frame.width / 2, bottom + 2.4 * em, em, 0.5);
  if (isLeft)
    drawText(
      image,
      'y',
      frame.left - widestYLabel(grid, em) - 1.5 * em,
      frame.top + frame.height / 2,
      em,
      0.5,
    );
}

function drawStreamlines(image: Image, flow: Flow, { shape }: Picture, box: Box, { em }: Pen): void {
  const lines = traceStreamlines(flow, box.width, box.height, 1.1 * em, shape).map((line) =>
    line.map(([x, y]): Point => [x, box.height - y]),
  );
  strokeLines(image, box, lines, { width: em / 6, grey: 0, opacity: 0.5 });
  strokeLines(image, box, lines, { width: em / 13, grey: 255, opacity: 1 });
}

function drawTracers(image: Image, trails: readonly Polyline[], box: Box): void {
  const tails = trails.map((trail) => trail.map(([x, y]): Point => [x * box.width, (1 - y) * box.height]));
  const heads = tails.map(([head]) => [head, head]);
  const size = Math.max(0.7, Math.sqrt(box.width * box.height) / 600);
  strokeLines(image, box, tails, { width: 2.2 * size, grey: 0, opacity: 0.27 });
  strokeLines(image, box, tails, { width: size, grey: 255, opacity: 0.67 });
  strokeLines(image, box, heads, { width: 4.6 * size, grey: 0, opacity: 0.6 });
  strokeLines(image, box, heads, { width: 3 * size, grey: 255, opacity: 1 });
}

function drawColourBar(
  image: Image,
  { map, range, isLog }: Picture,
  bar: Box,
  { em, line, tick }: Pen,
): void {
  const shades = Array.from({ length: PALETTE_SIZE }, (_, n) => n);
  drawFramed(
    image,
    { width: 1, height: PALETTE_SIZE, values: shades, range: [0, PALETTE_SIZE - 1], map },
    bar,
    line,
  );
  const marks = isLog ? logTicks(range, bar.height / (3 * em)) : ticksUp(range, bar.height, em);
  const markSize =
    em * Math.min(1, ...marks.map((mark) => ((ROOM.barLabels - 1) * em) / textWidth(mark.label, em)));
  for (const mark of marks) {
    const y = bar.top + (1 - mark.share) * bar.height;
    fillBox(image, bar.left + bar.width, Math.round(y - line / 2), tick, line);
    drawText(image, mark.label, bar.left + bar.width + 2 * tick, y, markSize, 0);
  }
}

/** A label may be a long expression, which must not push the time out of the figure. */
function shortened(text: string, room: number, size: number): string {
  if (textWidth(text, size) <= room) return text;
  let length = 1;
  while (textWidth(`${text.slice(0, length + 1)}…`, size) <= room) length++;
  return `${text.slice(0, length)}…`;
}

export function drawFigure({
  panels,
  grid,
  subject,
  label,
  time,
  series,
  size = usualFigureSize(aspectOf(grid), panels.length),
}: Figure): Image {
  const [width, height] = size;
  const image = { width, height, pixels: new Uint8ClampedArray(4 * width * height).fill(255) };
  const em = Math.max(
    9,
    Math.min((typeScale(panels.length) * Math.max(width, height)) / 58, Math.min(width, height) / 16),
  );
  const pen = { em, line: Math.max(1, Math.round(em / 16)), tick: Math.round(ROOM.tick * em) };
  const frames = arrange(image, grid, panels.length, em);
  const [first, last] = [frames[0], frames.at(-1)!];
  const whole = {
    ...first,
    width: Math.max(...frames.map(({ left }) => left)) + last.width - first.left,
    height: last.top + last.height - first.top,
  };

  const isComparison = panels.length > 1;
  // Narrow panels have room for the schemes' names alone.
  const titlesFit = panels.every(({ title = '' }) => textWidth(title, em) <= first.width);
  panels.forEach(({ picture, title = '', flow, tracers }, n) => {
    const frame = frames[n];
    drawFramed(image, picture, frame, pen.line);
    if (flow) drawStreamlines(image, flow, picture, frame, pen);
    if (tracers) drawTracers(image, tracers, frame);
    drawAxes(image, grid, frame, frames, pen);
    if (isComparison)
      drawText(image, titlesFit ? title : title.split(':')[0], frame.left, frame.top - 0.9 * em, em, 0);
  });

  // Beside a thin domain the bar is taller than the picture, and above a narrow one the heading is wider.
  const barHeight = Math.round(
    Math.min(height - (ROOM.top + ROOM.bottom) * em, Math.max(whole.height, 8 * em)),
  );
  const bar = {
    left: Math.round(whole.left + whole.width + ROOM.beforeBar * em),
    top: Math.round(whole.top + (whole.height - barHeight) / 2),
    width: Math.round(ROOM.bar * em),
    height: barHeight,
  };
  drawColourBar(image, panels[0].picture, bar, pen);
  const extremes = rangeOf(panels.flatMap(({ picture }) => rangeInPicture(picture)));
  const short = shortened(label, width - textWidth(' at t = 0.000000000', 1.15 * em), 1.15 * em);
  const name = panels[0].picture.isLog ? logLabel(short, extremes) : short;
  const lead = `${name} at t = `;
  const [headingSize, subjectSize] = [1.15 * em, 0.9 * em];
  const widest = Math.max(
    textWidth(`${lead}0.000000`, headingSize),
    textWidth(subject, subjectSize) + em / 2,
  );
  const start = Math.max(em / 2, Math.min(whole.left, width - widest));
  const level = Math.min(bar.top, whole.top - (isComparison ? ROOM.title * em : 0)) - 1.2 * em;
  drawText(image, shortened(subject, width - start, subjectSize), start, level - 1.5 * em, subjectSize, 0);
  drawText(image, lead, start, level, headingSize, 0);
  drawTabular(image, formatTime(time, series), start + textWidth(lead, headingSize), level, headingSize);
  return image;
}
