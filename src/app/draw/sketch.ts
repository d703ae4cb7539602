// Follows a pointer over the picture, and shows each stroke until the run has taken it.

import { SOLID_COLOUR } from '../../io/pictures/solid.js';
import type { Point } from '../../model/geometry/solid.js';
import { clamp } from '../../model/grid.js';
import { element, freshContext } from '../dom.js';
import type { Pane } from '../stage/pane.js';
import type { Stage } from '../stage/stage.js';
import { Outlines } from './outlines.js';
import { strokeOf, type Stroke, type Tool } from './stroke.js';

const COLOURS: Record<Tool, string> = {
  body: `rgb(${SOLID_COLOUR.join()})`,
  erase: '#fff9',
  dye: '#ff7ad9b0',
};
/** A pointer that stays within this many pixels has tapped. */
const TAP_PIXELS = 6;
/** A stroke may leave the domain by this share of it. */
const OVERSHOOT = 0.05;

interface Gesture {
  readonly tool: Tool;
  readonly first: PointerEvent;
  /** Of the pane. A pane is replaced whenever the run takes an earlier stroke. */
  readonly index: number;
  readonly path: Point[];
}

function pointAt(pane: Pane, event: PointerEvent): Point {
  const { viewport } = pane;
  const shares = viewport.sharesAt(...pane.pointOf(event));
  const [x, y] = [viewport.grid.x, viewport.grid.y].map(
    ([low, high], axis) => low + clamp(shares[axis], -OVERSHOOT, 1 + OVERSHOOT) * (high - low),
  );
  return [x, y];
}

export class Sketch {
  private readonly canvas = element('canvas', { id: 'sketch' });
  private readonly waiting = new Set<Stroke>();
  private tool?: Tool;
  private gesture?: Gesture;

  constructor(
    private readonly stage: Stage,
    private readonly onStroke: (stroke: Stroke) => void,
  ) {
    stage.root.addEventListener('pointerdown', (event) => this.begin(event));
    // Or a quick stroke starts a fling, and the next tap on a button only stops that.
    stage.root.addEventListener('touchstart', (event) => this.tool && event.preventDefault(), {
      passive: false,
    });
    addEventListener('pointermove', (event) => this.extend(event));
    addEventListener('pointerup', (event) => this.end(event));
    addEventListener('pointercancel', () => this.drop());
  }

  /** Without a tool, a drag pans again. */
  use(tool?: Tool): void {
    this.tool = tool;
    this.stage.isDrawing = tool !== undefined;
    if (!tool) this.gesture = undefined;
    this.paint();
  }

  forget(stroke: Stroke): void {
    this.waiting.delete(stroke);
    this.paint();
  }

  private begin(event: PointerEvent): void {
    // A second finger makes it a pinch.
    if (!event.isPrimary) return this.drop();
    const { tool } = this;
    if (!tool || event.button !== 0) return;
    // A stroke may begin outside the picture, also on the colour bar.
    const index = Math.max(
      0,
      this.stage.panes.findIndex(({ root }) => root.contains(event.target as Node)),
    );
    this.gesture = { tool, first: event, index, path: [pointAt(this.stage.panes[index], event)] };
  }

  private extend(event: PointerEvent): void {
    const { gesture } = this;
    if (gesture?.first.pointerId !== event.pointerId) return;
    const { first, index, path } = gesture;
    const pane = this.stage.panes.at(index);
    if (!pane) return this.drop();
    const reach = Math.hypot(event.clientX - first.clientX, event.clientY - first.clientY);
    if (path.length === 1 && reach < TAP_PIXELS) return;
    // A busy page gets few events, each of which holds those that it missed.
    const events = event.getCoalescedEvents?.() ?? [];
    for (const each of events.length > 0 ? events : [event]) path.push(pointAt(pane, each));
    this.paint();
  }

  private end(event: PointerEvent): void {
    if (this.gesture?.first.pointerId !== event.pointerId) return;
    const { x, y } = this.stage.panes[0].viewport.grid;
    const stroke = this.strokeSoFar();
    const isInside = (at: number, [low, high]: readonly number[]): boolean => at >= low && at <= high;
    if (stroke?.points.some((point) => isInside(point[0], x) && isInside(point[1], y))) {
      this.waiting.add(stroke);
      this.onStroke(stroke);
    }
    this.drop();
  }

  private drop(): void {
    this.gesture = undefined;
    this.paint();
  }

  private strokeSoFar(): Stroke | undefined {
    if (!this.gesture) return undefined;
    const { viewport } = this.stage.panes[0];
    const visible = { x: viewport.visibleRange('x'), y: viewport.visibleRange('y') };
    return strokeOf(this.gesture.tool, this.gesture.path, viewport.grid, visible);
  }

  private paint(): void {
    const { canvas, stage, waiting } = this;
    const current = this.strokeSoFar();
    const strokes = [...waiting, ...(current && current.points.length > 1 ? [current] : [])];
    if (strokes.length === 0) return canvas.remove();
    if (!canvas.isConnected) stage.root.append(canvas);
    const context = freshContext(canvas, stage.root.clientWidth, stage.root.clientHeight);
    for (const pane of stage.panes) {
      context.save();
      enterDomain(context, pane);
      for (const stroke of strokes) paintStroke(context, pane, stroke, waiting.has(stroke));
      context.restore();
    }
  }
}

/** Clips to a pane's picture. Drawing is then in the case's own units, from the domain's upper left corner. */
function enterDomain(context: CanvasRenderingContext2D, { root, viewport }: Pane): void {
  const { frame, domain, grid } = viewport;
  context.translate(root.offsetLeft + frame.left, root.offsetTop + frame.top);
  context.beginPath();
  context.rect(0, 0, frame.width, frame.height);
  context.clip();
  context.translate(domain.left, domain.top);
  context.scale(domain.width / (grid.x[1] - grid.x[0]), -domain.height / (grid.y[1] - grid.y[0]));
}

function paintStroke(context: CanvasRenderingContext2D, pane: Pane, stroke: Stroke, isDone: boolean): void {
  const { grid } = pane.viewport;
  const isOutline = isDone && stroke.tool !== 'dye';
  const path = new Path2D();
  for (const [x, y] of isOutline ? new Outlines(grid).of(stroke) : [stroke.points[0], ...stroke.points])
    path.lineTo(x - grid.x[0], y - grid.y[1]);
  const colour = COLOURS[stroke.tool];
  Object.assign(context, { fillStyle: colour, strokeStyle: colour, lineCap: 'round', lineJoin: 'round' });
  context.lineWidth = 2 * stroke.radius;
  if (isOutline) context.fill(path);
  else context.stroke(path);
}
