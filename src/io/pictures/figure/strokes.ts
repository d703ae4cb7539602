import { clamp } from '../../../model/grid.js';
import type { Image } from '../png.js';
import type { Polyline } from '../streamlines.js';

interface Stroke {
  readonly width: number;
  readonly grey: number;
  readonly opacity: number;
}

/** Draws antialiased lines inside a box of an image. Their points are in pixels from its upper left corner. */
export function strokeLines(
  image: Image,
  box: { left: number; top: number; width: number; height: number },
  lines: readonly Polyline[],
  { width, grey, opacity }: Stroke,
): void {
  // Collected first, so that the joints of a translucent line are not inked twice.
  const cover = new Float32Array(box.width * box.height);
  const reach = width / 2 + 0.5;
  const pixelsNear = (a: number, b: number, count: number): [number, number] => [
    Math.max(0, Math.floor(Math.min(a, b) - reach)),
    Math.min(count, Math.max(a, b) + reach),
  ];
  for (const line of lines) {
    for (let n = 1; n < line.length; n++) {
      const [[x0, y0], [x1, y1]] = [line[n - 1], line[n]];
      const [[left, right], [top, bottom]] = [pixelsNear(x0, x1, box.width), pixelsNear(y0, y1, box.height)];
      const [dx, dy] = [x1 - x0, y1 - y0];
      for (let y = top; y < bottom; y++) {
        for (let x = left; x < right; x++) {
          const [px, py] = [x + 0.5 - x0, y + 0.5 - y0];
          const along = clamp((px * dx + py * dy) / (dx * dx + dy * dy) || 0, 0, 1);
          const share = Math.min(1, reach - Math.hypot(px - along * dx, py - along * dy));
          cover[y * box.width + x] = Math.max(cover[y * box.width + x], share);
        }
      }
    }
  }
  cover.forEach((share, n) => {
    const at = 4 * ((box.top + Math.floor(n / box.width)) * image.width + box.left + (n % box.width));
    for (let k = 0; share > 0 && k < 3; k++)
      image.pixels[at + k] += opacity * share * (grey - image.pixels[at + k]);
  });
}
