import type { Fault } from '../../model/messages/errors.js';
import { SCHEMES } from '../../model/schemes.js';
import { canvasOf, div, element, freshContext, place, type Box } from '../dom.js';
import { block, type Lattice } from '../field/field-source.js';
import type { Runner } from '../run/runners/runner.js';
import type { Session } from '../run/session.js';
import { THEME } from '../theme.js';
import type { RunTracers } from '../tracers/run-tracers.js';
import type { ViewState } from '../view-state.js';
import type { Marks } from '../workbench.js';
import { drawAxes, type AxisSpec } from './axes.js';
import type { ColourScale } from './colour-bar.js';
import { SolidLayer } from './solid-layer.js';
import { cutCells, Viewport } from './viewport.js';

const VEIL_OPACITY = 200;
/** A smooth picture has at most this many pixels, and the browser scales it from there. Without a hardware GPU each takes the solver's time. */
const MOST_SMOOTH_PIXELS = { hardware: 4e6, other: 1.4e5 };

/** Dark everywhere but on the selected cells, one pixel per lattice cell. */
function veilFor({ lattice: { columns, rows }, points }: NonNullable<Marks['selection']>): HTMLCanvasElement {
  const image = new ImageData(columns, rows);
  for (let n = 3; n < image.data.length; n += 4) image.data[n] = VEIL_OPACITY;
  for (const point of points)
    image.data[4 * ((rows - 1 - Math.floor(point / columns)) * columns + (point % columns)) + 3] = 0;
  return canvasOf(image);
}

/** One scheme's picture: the field, and over it the axes and marks. */
export class Pane {
  readonly overlay = element('canvas');
  readonly frame: HTMLElement;
  readonly root: HTMLElement;
  viewport!: Viewport;
  private painted?: Lattice;
  /** The streamlines of a block of cells, in shares of it. */
  private streamlines?: { cells: Lattice; path: Path2D };
  private drawTracers?: (context: CanvasRenderingContext2D) => void;
  private drawOverlay = (): void => undefined;
  private readonly solid?: SolidLayer;
  private veil?: { selection: Marks['selection']; canvas: HTMLCanvasElement };

  constructor(readonly runner: Runner) {
    this.solid = runner.problem.solid && new SolidLayer(runner.problem.solid, () => this.drawOverlay());
    runner.field.canvas.className = 'field';
    this.frame = div('frame', runner.field.canvas);
    this.root = div('pane', this.frame, this.overlay);
    Object.assign(this.root, { role: 'img', ariaLabel: `The flow under ${runner.problem.scheme}` });
  }

  pointOf({ clientX, clientY }: MouseEvent): [number, number] {
    const { left, top } = this.root.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  /** Moves what has been painted at once, so that a zoom does not wait for the solver. */
  arrange(box: Box, view: ViewState, marks: Marks, fault?: Fault): void {
    const viewport = (this.viewport = new Viewport(this.runner.problem.grid, view.camera, box));
    place(this.root, box);
    place(this.frame, viewport.frame);
    if (this.painted) place(this.runner.field.canvas, viewport.boxOf(this.painted));
    this.drawOverlay = () => this.drawMarks(box, view, marks, fault);
    this.drawOverlay();
  }

  private drawMarks(box: Box, view: ViewState, marks: Marks, fault?: Fault): void {
    const { viewport } = this;
    const { frame } = viewport;
    const { scheme } = this.runner.problem;
    const context = freshContext(this.overlay, box.width, box.height);
    const axis = (label: 'x' | 'y'): AxisSpec => ({ label, range: viewport.visibleRange(label) });
    drawAxes(context, frame, axis('x'), axis('y'));
    Object.assign(context, {
      textAlign: 'left',
      font: '600 14px system-ui, sans-serif',
      fillStyle: THEME.text,
    });
    context.fillText(scheme, frame.left, frame.top - 13);
    const indent = context.measureText(`${scheme}  `).width;
    Object.assign(context, { font: THEME.font, fillStyle: THEME.muted });
    const { description } = SCHEMES[scheme];
    if (frame.left + indent + context.measureText(description).width <= box.width)
      context.fillText(description, frame.left + indent, frame.top - 12);

    context.translate(frame.left, frame.top);
    context.rect(0, 0, frame.width, frame.height);
    context.clip();
    this.solid?.draw(context, viewport);
    if (view.showsStreamlines) this.drawStreamlines(context);
    if (view.showsTracers) this.drawTracers?.(context);
    if (marks.selection) this.drawSelection(context, marks.selection);
    if (marks.showsCut) this.drawCut(context, view.cut);
    if (fault) this.drawFault(context, fault);
  }

  /** Call it only in a turn. */
  async showTracers(tracers?: RunTracers): Promise<void> {
    if (!tracers) return (this.drawTracers = undefined);
    const { nx, ny } = this.runner.problem.grid;
    const whole = block(0, 0, nx, ny);
    const [{ drawTracers }, trails] = await Promise.all([
      import('../tracers/draw.js'),
      tracers.trailsIn(whole),
    ]);
    this.drawTracers = (context) => drawTracers(context, trails, this.viewport.boxOf(whole));
    this.drawOverlay();
  }

  /** Call it only in a turn. */
  async showStreamlines(session: Session): Promise<void> {
    const { streamlinesIn } = await import('../field/flow.js');
    const cells = this.viewport.visibleCells;
    const path = await streamlinesIn(session, this.runner, cells, this.viewport.boxOf(cells));
    this.streamlines = { cells, path };
    this.drawOverlay();
  }

  /** White on a dark edge, which shows on every colour map. */
  private drawStreamlines(context: CanvasRenderingContext2D): void {
    if (!this.streamlines) return;
    const { left, top, width, height } = this.viewport.boxOf(this.streamlines.cells);
    const path = new Path2D();
    path.addPath(this.streamlines.path, new DOMMatrix([width, 0, 0, height, left, top]));
    Object.assign(context, { strokeStyle: '#0007', lineWidth: 2.4 }).stroke(path);
    Object.assign(context, { strokeStyle: '#fff', lineWidth: 1 }).stroke(path);
  }

  private drawSelection(context: CanvasRenderingContext2D, selection: NonNullable<Marks['selection']>): void {
    if (this.veil?.selection !== selection) this.veil = { selection, canvas: veilFor(selection) };
    const { left, top, width, height } = this.viewport.boxOf(selection.lattice);
    context.imageSmoothingEnabled = width < selection.lattice.columns;
    context.drawImage(this.veil.canvas, left, top, width, height);
  }

  private drawCut(context: CanvasRenderingContext2D, cut: ViewState['cut']): void {
    const { left, top, width, height } = this.viewport.boxOf(cutCells(this.viewport.grid, cut));
    const [x, y] = [left + width / 2, top + height / 2];
    const { frame } = this.viewport;
    const line = new Path2D(cut.along === 'x' ? `M0 ${y}H${frame.width}` : `M${x} 0V${frame.height}`);
    context.strokeStyle = '#000';
    context.stroke(line);
    context.strokeStyle = '#fff';
    context.setLineDash([6, 6]);
    context.stroke(line);
    context.setLineDash([]);
  }

  private drawFault(context: CanvasRenderingContext2D, { cell }: Fault): void {
    const { left, top, width, height } = this.viewport.boxOf(block(...cell, 1, 1));
    const ring = new Path2D();
    ring.arc(left + width / 2, top + height / 2, Math.min(width, height) / 2 + 14, 0, 2 * Math.PI);
    Object.assign(context, { strokeStyle: '#fff', lineWidth: 6 }).stroke(ring);
    Object.assign(context, { strokeStyle: THEME.alarm, lineWidth: 3 }).stroke(ring);
  }

  /** Paints the runner's current field. Only a smooth picture has more pixels than cells. */
  paint(scale: ColourScale, isSmooth: boolean, isHardware: boolean): void {
    const { field } = this.runner;
    const { grid, visibleCells: cells } = this.viewport;
    const box = this.viewport.boxOf(cells);
    const most =
      MOST_SMOOTH_PIXELS[isHardware && this.runner.status.backend === 'gpu' ? 'hardware' : 'other'];
    const is1D = grid.nx === 1 || grid.ny === 1;
    const finest =
      isSmooth && !is1D ? Math.max(1, Math.floor(Math.sqrt(most / (cells.columns * cells.rows)))) : 1;
    const pixels = (count: number, length: number): number =>
      Math.max(1, Math.min(finest * count, Math.round(length * devicePixelRatio)));
    field.paint({
      ...scale,
      cells,
      width: pixels(cells.columns, box.width),
      height: pixels(cells.rows, box.height),
      isSmooth,
    });
    this.painted = cells;
    field.canvas.classList.toggle('cells', !isSmooth);
    place(field.canvas, box);
  }
}
