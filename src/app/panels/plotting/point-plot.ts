import createScatterplot from 'regl-scatterplot';
import { colourRange, rangeOf, type Range } from '../../../io/pictures/colour-maps.js';
import { clamp } from '../../../model/grid.js';
import { div, element, freshContext, place } from '../../dom.js';
import { drawAxes } from '../../stage/axes.js';
import { coalesced } from '../../throttle.js';
import { THEME } from '../../theme.js';
import { PlotFrame } from './plot-frame.js';

const MARGIN = { left: 76, right: 10, top: 8, bottom: 38 };
/** Where a point goes that has no finite place. It keeps its number, which a selection needs. */
const OUT_OF_SIGHT = 100;
const NO_WEBGL = 'This plot needs WebGL, which this browser does not offer.';

export interface Coordinate {
  readonly label: string;
  readonly values: Float64Array;
}

function paddedRange(values: Float64Array): Range {
  const finite = values.filter(Number.isFinite);
  const [low, high] = colourRange(finite.length > 0 ? rangeOf(finite) : [0, 0], false);
  return [low - 0.04 * (high - low), high + 0.04 * (high - low)];
}

/** A square scatter plot with axes. With `onSelect`, dragging draws a lasso. */
export class PointPlot {
  readonly root: HTMLElement;
  private readonly axes = element('canvas');
  private readonly holder = div('points');
  private readonly picture = element('div', { className: 'point-plot', role: 'img' }, this.axes, this.holder);
  private readonly frame: PlotFrame;
  private shown?: readonly [Coordinate, Coordinate];
  private readonly draw = coalesced(() => this.drawShown());
  private plot?: ReturnType<typeof createScatterplot>;

  constructor(
    id: string,
    private readonly onSelect?: (points: number[]) => void,
  ) {
    this.frame = new PlotFrame(id, this.picture, this.draw);
    this.root = this.frame.root;
  }

  show(x: Coordinate, y: Coordinate, subject: string): Promise<void> {
    const series = [{ label: 'cells', style: 'cloud', x: x.values, y: y.values } as const];
    this.frame.describe({ title: `${y.label} against ${x.label}`, x, y, series }, subject);
    this.shown = [x, y];
    return this.draw();
  }

  private async drawShown(): Promise<void> {
    if (!this.shown) return;
    const [x, y] = this.shown;
    // The library cuts off what is larger than the screen.
    const tallest = Math.min(
      this.frame.enlargedHeight ?? innerHeight / 2,
      screen.availHeight,
      screen.availWidth,
    );
    const side = Math.max(100, Math.min(this.root.clientWidth - MARGIN.left - MARGIN.right, tallest));
    const box = { left: MARGIN.left, top: MARGIN.top, width: side, height: side };
    const [across, up] = [x, y].map(({ label, values }) => ({ label, range: paddedRange(values) }));
    drawAxes(
      freshContext(this.axes, side + MARGIN.left + MARGIN.right, side + MARGIN.top + MARGIN.bottom),
      box,
      across,
      up,
    );
    place(this.holder, box);
    this.picture.style.width = `${side + MARGIN.left + MARGIN.right}px`;
    this.root.ariaLabel =
      this.picture.ariaLabel = `${y.label} against ${x.label}, for ${x.values.length} cells`;
    // The plot works in [−1, 1], and in f32, which could not hold 1.4 ± 1e-6.
    const scaled = ({ values }: Coordinate, [low, high]: Range): Float32Array =>
      new Float32Array(
        values.map((value) =>
          Number.isFinite(value) ? (2 * (value - low)) / (high - low) - 1 : OUT_OF_SIGHT,
        ),
      );
    const plot = (this.plot ??= this.create());
    if (!plot) return;
    const crowding = Math.log10(x.values.length);
    await plot.set({
      width: side,
      height: side,
      pointSize: clamp(7 - crowding, 1.5, 4),
      opacity: clamp(1.6 - crowding / 4, 0.15, 1),
    });
    await plot.draw({ x: scaled(x, across.range), y: scaled(y, up.range) });
  }

  deselect(): void {
    this.plot?.deselect();
  }

  /** The library runs an animation loop for as long as a plot exists. */
  release(): void {
    this.plot?.destroy();
    this.plot = this.shown = undefined;
    this.holder.replaceChildren();
  }

  /** Without WebGL the plot's place holds a message, and all else goes on. */
  private create(): ReturnType<typeof createScatterplot> | undefined {
    try {
      if (element('canvas').getContext('webgl')) return this.createOn(element('canvas'));
    } catch {
      // The library also needs some of WebGL's extensions.
    }
    this.holder.replaceChildren(element('p', { className: 'problem' }, NO_WEBGL));
    return undefined;
  }

  private createOn(canvas: HTMLCanvasElement): ReturnType<typeof createScatterplot> {
    this.holder.replaceChildren(canvas);
    const plot = createScatterplot({
      canvas,
      backgroundColor: THEME.panel,
      pointColor: THEME.accent,
      pointColorActive: THEME.series[1],
      pointSizeSelected: 0,
      pointOutlineWidth: 0,
      lassoColor: THEME.text,
      mouseMode: this.onSelect ? 'lasso' : 'panZoom',
      cameraIsFixed: true,
      // Esc closes the enlarged plot.
      deselectOnEscape: false,
      spatialIndexUseWorker: true,
    });
    plot.subscribe('select', ({ points }) => this.onSelect?.(points));
    plot.subscribe('deselect', () => this.onSelect?.([]));
    return plot;
  }
}
