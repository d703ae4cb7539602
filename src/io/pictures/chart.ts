// A log-log line chart as SVG, for the bench page and the validation report.

import { schemeObservable10 } from 'd3-scale-chromatic';
import { escapeXml } from '../xml.js';

export interface Series {
  readonly label: string;
  readonly points: readonly (readonly [number, number])[];
}

export interface Axis {
  readonly label: string;
  readonly format: (value: number) => string;
  /** In place of the powers of ten. */
  readonly ticks?: readonly number[];
}

export interface Chart {
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
}

const MOST_TICKS = 12;
const MOST_DOTS = 24;
const SIZE = { width: 680, height: 380 };
const PLOT = { left: 72, right: 530, top: 40, bottom: 326 };

/** The ticks of an axis, and where a value lies between the pixels `from` and `to`. */
function logScale(
  axis: Axis,
  values: number[],
  from: number,
  to: number,
): { ticks: readonly number[]; at: (value: number) => string } {
  const logs = [...values, ...(axis.ticks ?? [])].map(Math.log10);
  const [least, most] = logs.length > 0 ? [Math.min(...logs), Math.max(...logs)] : [0, 1];
  const [low, high] = axis.ticks ? [least - 0.1, most + 0.1] : [Math.floor(least), Math.floor(most) + 1];
  const stride = Math.ceil((high - low) / MOST_TICKS);
  return {
    ticks:
      axis.ticks ??
      Array.from({ length: (high - low) / stride + 1 }, (_, n) => Number(`1e${high - n * stride}`)),
    at: (value) => (from + ((Math.log10(value) - low) / (high - low)) * (to - from)).toFixed(1),
  };
}

export function logLogChart({ title, x, y, series }: Chart): string {
  const { left, right, top, bottom } = PLOT;
  const all = series.flatMap(({ points }) => points);
  const across = logScale(
    x,
    all.map((point) => point[0]),
    left,
    right,
  );
  const up = logScale(
    y,
    all.map((point) => point[1]),
    bottom,
    top,
  );
  const text = (content: string, attributes: string): string =>
    `<text ${attributes}>${escapeXml(content)}</text>`;
  const grid = [
    ...across.ticks.map(
      (tick) =>
        `<path d="M${across.at(tick)} ${top}V${bottom}" stroke="#ddd"/>` +
        text(x.format(tick), `x="${across.at(tick)}" y="${bottom + 18}" text-anchor="middle"`),
    ),
    ...up.ticks.map(
      (tick) =>
        `<path d="M${left} ${up.at(tick)}H${right}" stroke="#ddd"/>` +
        text(y.format(tick), `x="${left - 8}" y="${up.at(tick)}" dy="4" text-anchor="end"`),
    ),
  ];
  const lines = series.flatMap(({ label, points }, n) => {
    const colour = schemeObservable10[n % schemeObservable10.length];
    const dot = (cx: string | number, cy: string | number): string =>
      `<circle cx="${cx}" cy="${cy}" r="3.5" fill="${colour}"/>`;
    const path = points.map(([px, py]) => `${across.at(px)},${up.at(py)}`).join(' ');
    return [
      `<polyline points="${path}" fill="none" stroke="${colour}" stroke-width="2"/>`,
      ...(points.length > MOST_DOTS ? [] : points).map(([px, py]) => dot(across.at(px), up.at(py))),
      dot(right + 20, top + 8 + 20 * n) + text(label, `x="${right + 30}" y="${top + 12 + 20 * n}"`),
    ];
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${SIZE.width} ${SIZE.height}" role="img" font-family="system-ui, sans-serif" font-size="13" fill="#222">
<title>${escapeXml(title)}</title>
<rect width="100%" height="100%" fill="#fff"/>
${text(title, `x="${left}" y="24" font-weight="600"`)}
${[...grid, ...lines].join('\n')}
${text(x.label, `x="${(left + right) / 2}" y="${bottom + 42}" text-anchor="middle"`)}
${text(y.label, `transform="translate(18 ${(top + bottom) / 2}) rotate(-90)" text-anchor="middle"`)}
</svg>
`;
}
