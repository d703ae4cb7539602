// Black text and lines on an image. The typeface is bundled, so a figure is the same in a browser and on a cluster.

import greek from '@fontsource/inter/files/inter-greek-400-normal.woff?inline';
import latin from '@fontsource/inter/files/inter-latin-400-normal.woff?inline';
import { parse, type Font, type Glyph } from 'opentype.js';
import type { Image } from '../png.js';

/** Each row of pixels is cut this often, and each curve. */
const SCANS = 8;
const CURVE_PIECES = 8;
const INK = 24;
/** Half the height of a digit, over the size of the type. */
const MIDDLE = 0.36;

type Edge = readonly [x0: number, y0: number, x1: number, y1: number];

const FONTS: Font[] = [latin, greek].map((url) =>
  parse(Uint8Array.from(atob(url.slice(url.indexOf(',') + 1)), (byte) => byte.charCodeAt(0)).buffer),
);

function glyphsOf(text: string): Glyph[] {
  return [...text].map((character) =>
    (FONTS.find((font) => font.charToGlyphIndex(character) > 0) ?? FONTS[0]).charToGlyph(character),
  );
}

const advanceOf = (glyph: Glyph, size: number): number => (glyph.advanceWidth! * size) / FONTS[0].unitsPerEm;

export function textWidth(text: string, size: number): number {
  return glyphsOf(text).reduce((width, glyph) => width + advanceOf(glyph, size), 0);
}

/** Of a text on the line y = 0 from x = 0. TrueType has only lines and quadratic curves. */
function outlineOf(text: string, size: number): Edge[] {
  const edges: Edge[] = [];
  let [left, x, y, startX, startY] = [0, 0, 0, 0, 0];
  const lineTo = (toX: number, toY: number): void => void edges.push([x, y, (x = toX), (y = toY)]);
  for (const glyph of glyphsOf(text)) {
    for (const command of glyph.getPath(left, 0, size).commands) {
      if (command.type === 'M') {
        lineTo(startX, startY);
        [x, y] = [startX, startY] = [command.x, command.y];
      } else if (command.type === 'L') lineTo(command.x, command.y);
      else if (command.type === 'Q') {
        for (let n = 1, [x0, y0] = [x, y]; n <= CURVE_PIECES; n++) {
          const t = n / CURVE_PIECES;
          const [a, b, c] = [(1 - t) ** 2, 2 * t * (1 - t), t * t];
          lineTo(a * x0 + b * command.x1 + c * command.x, a * y0 + b * command.y1 + c * command.y);
        }
      }
    }
    left += advanceOf(glyph, size);
  }
  lineTo(startX, startY);
  return edges;
}

/** Inks what the edges wind around, each pixel by the share of it that they cover. */
function fillOutline({ width, height, pixels }: Image, edges: readonly Edge[]): void {
  const heights = edges.map(([, y]) => y);
  const cover = new Float64Array(width);
  for (
    let row = Math.max(0, Math.floor(Math.min(...heights)));
    row < Math.min(height, Math.max(...heights));
    row++
  ) {
    cover.fill(0);
    for (let scan = 0; scan < SCANS; scan++) {
      const y = row + (scan + 0.5) / SCANS;
      const crossings = edges
        .filter(([, y0, , y1]) => y0 <= y !== y1 <= y)
        .map(([x0, y0, x1, y1]) => ({ x: x0 + ((y - y0) * (x1 - x0)) / (y1 - y0), turn: Math.sign(y1 - y0) }))
        .sort((a, b) => a.x - b.x);
      for (let n = 1, winding = 0; n < crossings.length; n++) {
        const [from, to] = [Math.max(crossings[n - 1].x, 0), Math.min(crossings[n].x, width)];
        winding += crossings[n - 1].turn;
        for (let x = Math.floor(from); winding !== 0 && x < to; x++)
          cover[x] += (Math.min(to, x + 1) - Math.max(from, x)) / SCANS;
      }
    }
    cover.forEach((share, x) => {
      for (let at = 4 * (row * width + x), k = 0; share > 0 && k < 3; k++)
        pixels[at + k] += share * (INK - pixels[at + k]);
    });
  }
}

export function fillBox(image: Image, left: number, top: number, width: number, height: number): void {
  fillOutline(image, [
    [left, top, left, top + height],
    [left + width, top + height, left + width, top],
  ]);
}

/** The point (x, y) is at half the digits' height, and at the share `anchor` of the text's length. */
export function drawText(
  image: Image,
  text: string,
  x: number,
  y: number,
  size: number,
  anchor: number,
): void {
  const [left, base] = [x - anchor * textWidth(text, size), Math.round(y + MIDDLE * size)];
  fillOutline(
    image,
    outlineOf(text, size).map(([x0, y0, x1, y1]) => [left + x0, base + y0, left + x1, base + y1]),
  );
}

/** From x on. Every digit has the width of a 0, so that a number that changes from frame to frame stands still. */
export function drawTabular(image: Image, text: string, x: number, y: number, size: number): void {
  for (const character of text) {
    const width = textWidth(character.replace(/\d/, '0'), size);
    drawText(image, character, x + width / 2, y, size, 0.5);
    x += width;
  }
}
