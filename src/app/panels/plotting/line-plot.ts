import { ticks } from 'd3-array';
import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import { formatTick } from '../../../io/pictures/ticks.js';
import { clamp } from '../../../model/grid.js';
import { div, element, fill } from '../../dom.js';
import { THEME } from '../../theme.js';

const HEIGHT = 150;
/** An axis spans at least this share of its values, so that f64 can tell its ticks apart. */
const FINEST_SHARE = 1e-12;
/** A log plot draws exponents on a linear scale, since uPlot's own log axis hangs below about 10⁻²². */
const DECADES_PER_TICK = [1, 2, 5, 10, 20, 50, 100, 200];

export interface Line {
  readonly x: readonly number[];
  readonly y: readonly number[];
  /** Drawn dashed, as a fit to the others. */
  readonly isFit?: boolean;
}

export interface Scales {
  isLog: boolean;
  readonly isLogX?: boolean;
}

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

/** A chart with a line per scheme. */
export class LinePlot {
  readonly root: HTMLElement;
  private readonly heading = element('h3');
  private readonly holder = div('plot');
  private plot?: uPlot;
  private shape = '';

  constructor(
    id: string,
    readonly scales: Scales,
    /** Hears of the span of x that is being dragged over. */
    private readonly onDrag?: (from: number, to: number) => void,
  ) {
    this.root = element('figure', { id }, this.heading, this.holder);
  }

  show(title: string, xLabel: string, lines: readonly Line[]): void {
    const { isLog, isLogX = false } = this.scales;
    const width = this.holder.clientWidth;
    const shape = `${xLabel} ${lines.length} ${width} ${isLog}`;
    // A log axis has no place for zero.
    const tables = lines.map(({ x, y }): uPlot.AlignedData => [
      isLogX ? x.map(Math.log10) : [...x],
      y
        .map((value) => (isLog ? Math.log10(value) : value))
        .map((value) => (Number.isFinite(value) ? value : null)),
    ]);
    const data = uPlot.join(tables);
    this.heading.textContent = title;
    if (shape === this.shape) return this.plot!.setData(data);
    this.shape = shape;
    this.plot?.destroy();
    fill(this.holder);
    const linearRange: uPlot.Range.Function = (_, low, high) => {
      const pad = Math.max(0.05 * (high - low), FINEST_SHARE * Math.abs(high)) || 1;
      return [low - pad, high + pad];
    };
    const wholeDecades: uPlot.Range.Function = (_, low, high) => [Math.floor(low), Math.floor(high) + 1];
    const options: uPlot.Options = {
      width,
      height: this.onDrag || isLogX ? 1.4 * HEIGHT : HEIGHT,
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: false, ...(isLogX && { range: wholeDecades }) },
        y: { range: isLog ? wholeDecades : linearRange },
      },
      axes: [axis(isLogX, xLabel), axis(isLog)],
      series: [
        {},
        ...lines.map(({ isFit }, n) => ({
          stroke: isFit ? THEME.text : THEME.series[n],
          width: 1.5,
          dash: isFit ? [5, 4] : undefined,
          spanGaps: true,
          points: isFit ? { show: false } : { size: 4, fill: THEME.series[n] },
        })),
      ],
    };
    this.plot = new uPlot(options, data, this.holder);
    if (this.onDrag) this.followDrags(this.plot, this.onDrag);
  }

  /** Shades a span of x, or none. */
  mark(span?: readonly [number, number]): void {
    const { plot } = this;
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
