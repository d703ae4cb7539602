import type { Polyline } from '../../io/pictures/streamlines.js';
import { clamp } from '../../model/grid.js';
import type { Box } from '../dom.js';

const HEAD_RADIUS = 1.5;

/** White on a dark edge, which shows on every colour map. The trails are in shares of the box. */
export function drawTracers(
  context: CanvasRenderingContext2D,
  trails: readonly Polyline[],
  { left, top, width, height }: Box,
): void {
  const [heads, tails] = [new Path2D(), new Path2D()];
  // A small pane would be all dots.
  const size = clamp(Math.sqrt(width * height) / 500, 0.6, 1);
  for (const trail of trails) {
    const points = trail.map(([x, y]) => [left + x * width, top + (1 - y) * height] as const);
    points.forEach((point, n) => tails[n === 0 ? 'moveTo' : 'lineTo'](...point));
    heads.moveTo(points[0][0] + size * HEAD_RADIUS, points[0][1]);
    heads.arc(...points[0], size * HEAD_RADIUS, 0, 2 * Math.PI);
  }
  Object.assign(context, { strokeStyle: '#0004', lineWidth: 2.2 * size }).stroke(tails);
  Object.assign(context, { strokeStyle: '#fffa', lineWidth: size }).stroke(tails);
  Object.assign(context, { strokeStyle: '#0009', lineWidth: 1.6 * size }).stroke(heads);
  Object.assign(context, { fillStyle: '#fff' }).fill(heads);
}
