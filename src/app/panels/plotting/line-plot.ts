import { ticks } from 'd3-array';
import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import type { Chart, Series } from '../../../io/pictures/chart.js';
import { formatTick } from '../../../io/pictures/ticks.js';
import { clamp } from '../../../model/grid.js';
import { div, fill } from '../../dom.js';
import { THEME } from '../../theme.js';
import { legendEntries } from './legend.js';
import { PlotFrame } from './plot-frame.js';

const HEIGHT = 150;
/** An axis spans at least this share of its values, so that f64 can tell its ticks apart. */
const FINEST_SHARE = 1e-12;
/** A log plot draws exponents on a linear scale, since uPlot's own log axis hangs below about 10⁻²². */
const DECADES_PER_TICK = [1, 2, 5, 10, 20, 50, 100, 200];

function axis(isLog: boolean, label?: string): uPlot.Axis {
  // uPlot's own ticks give out at the size of round-off.
  const splits: uPlot.Axis.Splits = (_, __, low, high) => ticks(low, high, 4);
  const linear: uPlot.Axis.Values = (_, values) =>
    values.map((value) => formatTick(value, values[1] - values[0] || 1, Math.max(...values.map(Math.abs))));
  const logarithmic: uPlot.Axis.Values = (_, values) =>
    values.map((exponent) => `1e${exponent}`.replace('-', '−'));
  const lines = { stroke: THEME.line, width: 1 };
  const size: uPlot.Axis.Size = label
    ? 24
    : (_, values) => 20 + 7 * Math.max(4, ...(values ?? []).map((text) => text.length));
  const font = THEME.font;
  return {
    stroke: THEME.muted,
    font,
    label,
    labelFont: font,
    labelSize: 16,
    size,
    grid: { ...lines, stroke: '#222933' },
    ticks: { ...lines, size: 4 },
    ...(isLog ? { values: logarithmic, incrs: DECADES_PER_TICK, space: 20 } : { values: linear, splits }),
  };
}

function strokeOf({ style, colour }: Series, n: number): uPlot.Series {
  const own = style === 'fit' ? THEME.text : style ? THEME.published : THEME.series[n];
  const stroke = colour === undefined || style === 'fit' ? own : THEME.series[colour];
  if (style === 'rings')
    return { stroke, paths: () => null, points: { show: true, size: 9, width: 1.5, fill: 'transparent' } };
  const dash = style && (style === 'fit' ? [5, 4] : [2, 3]);
  return {
    stroke,
    width: 1.5,
    dash,
    points: style ? { show: false } : { size: 4, fill: stroke },
  };
}

/** A chart with a line per scheme. */
export class LinePlot {
  readonly root: HTMLElement;
  private readonly holder = div('plot');
  private readonly legend = div('row legend');
  private readonly frame: PlotFrame;
  private plot?: uPlot;
  private shape = '';
  private chart?: Chart;
  private span?: readonly [number, number];

  constructor(
    id: string,
    /** Hears of the span of x that is being dragged over. */
    private readonly onDrag?: (from: number, to: number) => void,
  ) {
    this.frame = new PlotFrame(id, div('', this.legend, this.holder), () => {
      this.draw();
      this.mark(this.span);
    });
    this.root = this.frame.root;
  }

  show(chart: Chart, subject: string): void {
    this.frame.describe((this.chart = chart), subject);
    fill(this.legend, ...legendEntries(chart.series.filter(({ style }) => !style).map(({ label }) => label)));
    this.draw();
  }

  private draw(): void {
    if (!this.chart) return;
    const { x: across, y: up, series: lines } = this.chart;
    const [isLog, isLogX] = [up.isLog ?? false, across.isLog ?? false];
    const width = this.holder.clientWidth;
    const height = this.frame.enlargedHeight ?? (this.onDrag || isLogX ? 1.4 * HEIGHT : HEIGHT);
    const strokes = lines.map(strokeOf);
    const shape = JSON.stringify([across.label, strokes, width, height, isLog]);
    // A line breaks at NaN, as in a solid, and passes over what has no place, as zero on a log axis.
    const tables = lines.map(({ x, y }): uPlot.AlignedData => [
      Array.from(x, isLogX ? Math.log10 : Number),
      Array.from(y, isLog ? Math.log10 : Number).map((value, n) =>
        Number.isFinite(value) ? value : Number.isNaN(y[n]) ? null : undefined,
      ),
    ]);
    const data = uPlot.join(tables);
    if (shape === this.shape) return this.plot!.setData(data);
    this.shape = shape;
    this.plot?.destroy();
    fill(this.holder);
    const linearRange: uPlot.Range.Function = (_, low, high) => {
      const pad = Math.max(0.05 * (high - low || Math.abs(high)), FINEST_SHARE * Math.abs(high)) || 1;
      return [low - pad, high + pad];
    };
    const wholeDecades: uPlot.Range.Function = (_, low, high) => [Math.floor(low), Math.floor(high) + 1];
    const options: uPlot.Options = {
      width,
      height,
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: {
          time: false,
          range: isLogX ? wholeDecades : (_, low, high) => [low, high > low ? high : low + 1],
        },
        y: { range: isLog ? wholeDecades : linearRange },
      },
      axes: [axis(isLogX, across.label), axis(isLog)],
      series: [{}, ...strokes],
    };
    this.plot = new uPlot(options, data, this.holder);
    if (this.onDrag) this.followDrags(this.plot, this.onDrag);
  }

  /** Shades a span of x, or none. */
  mark(span?: readonly [number, number]): void {
    const { plot } = this;
    this.span = span;
    // The scales follow new data only after the present task.
    queueMicrotask(() => {
      if (!plot) return;
      const [left, right] = (span ?? [NaN, NaN]).map(
        (x) => clamp(plot.valToPos(x, 'x'), 0, plot.over.clientWidth) || 0,
      );
      plot.setSelect({ left, width: right - left, top: 0, height: plot.over.clientHeight }, false);
    });
  }

  /** uPlot's own dragging knows only a mouse. */
  private followDrags(plot: uPlot, onDrag: (from: number, to: number) => void): void {
    const { over } = plot;
    const valueAt = ({ clientX }: PointerEvent): number =>
      plot.posToVal(clamp(clientX - over.getBoundingClientRect().left, 0, over.clientWidth), 'x');
    over.classList.add('draggable');
    over.onpointerdown = (down) => {
      const start = valueAt(down);
      over.setPointerCapture(down.pointerId);
      over.onpointermove = (move) => onDrag(Math.min(start, valueAt(move)), Math.max(start, valueAt(move)));
      over.onlostpointercapture = () => (over.onpointermove = null);
    };
  }
}
