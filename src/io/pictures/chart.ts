// A chart as SVG and as CSV, for the app's plots, the bench page and the validation report.

import { schemeObservable10 } from 'd3-scale-chromatic';
import { toCsv } from '../csv.js';
import { escapeXml } from '../xml.js';
import { colourRange, rangeOf } from './colour-maps.js';
import { ticksOf, typeset } from './ticks.js';

export interface Series {
  readonly label: string;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** A solid line by default. A `fit` is dashed, and `published` results are a dotted line or `rings`. */
  readonly style?: 'fit' | 'published' | 'rings' | 'cloud' | 'bars';
  /** Its place in the palette, if not its place among the series. */
  readonly colour?: number;
}

export interface Axis {
  readonly label: string;
  readonly isLog?: boolean;
  readonly format?: (value: number) => string;
  /** In place of round numbers. */
  readonly ticks?: readonly number[];
}

export interface Chart {
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
  /** Stands under the chart. */
  readonly caption?: string;
}

interface Scale {
  readonly ticks: readonly { at: number; label: string }[];
  /** Not finite for a value that has no place, such as zero on a log axis. */
  at(value: number): number;
}

const MOST_TICKS = 12;
const MOST_DOTS = 24;
const PLOT = { width: 458, top: 40, bottom: 326 };
/** In pixels. SVG cannot measure its text, so a character's width is an upper estimate. */
const TYPE = { width: 7.6, line: 17 };
const DASHES: Partial<Record<string, string>> = { fit: '7 5', published: '2 4' };

const powerOfTen = (value: number): string => typeset(value.toExponential());

/** From 0 at the axis's low end to 1 at its high end. */
function scaleOf({ isLog, format, ticks }: Axis, all: readonly ArrayLike<number>[]): Scale {
  const place = isLog ? Math.log10 : Number;
  const found = rangeOf(
    [...all, ticks ?? []]
      .flatMap((values) => rangeOf(Float64Array.from(values, place).filter(Number.isFinite)))
      .filter(Number.isFinite),
  );
  const [least, most] = found[0] <= found[1] ? found : [0, 1];
  const [from, to] = colourRange([least, most], false);
  const pad = isLog ? 0.1 : (ticks ? 0.08 : 0.03) * (to - from);
  const [low, high] = isLog && !ticks ? [Math.floor(least), Math.floor(most) + 1] : [from - pad, to + pad];
  const at = (value: number): number => (place(value) - low) / (high - low);
  if (!isLog && !ticks)
    return { at, ticks: ticksOf([low, high], 6).map(({ share, label }) => ({ at: share, label })) };
  const stride = Math.ceil((high - low) / MOST_TICKS);
  const values =
    ticks ?? Array.from({ length: (high - low) / stride + 1 }, (_, n) => Number(`1e${high - n * stride}`));
  return { at, ticks: values.map((value) => ({ at: at(value), label: (format ?? powerOfTen)(value) })) };
}

const text = (content: string, attributes: string): string =>
  `<text ${attributes}>${escapeXml(content)}</text>`;

function marksOf({ style }: Series, points: readonly (readonly [string, string])[], colour: string): string {
  const circles = (attributes: string): string =>
    points.map(([x, y]) => `<circle cx="${x}" cy="${y}" ${attributes}/>`).join('');
  const path = (each: (x: string, y: string) => string, attributes: string): string =>
    `<path d="${[...new Set(points.map(([x, y]) => each(x, y)))].join('')}" stroke="${colour}" ${attributes}/>`;
  if (style === 'rings') return circles(`r="4.5" fill="none" stroke="${colour}" stroke-width="1.5"`);
  // A million points fall on far fewer pixels.
  if (style === 'cloud')
    return path(
      (x, y) => `M${Math.round(+x)} ${Math.round(+y)}h0`,
      'stroke-width="2" stroke-linecap="round"',
    );
  if (style === 'bars') return path((x, y) => `M${x} ${y}V${PLOT.bottom}`, 'stroke-width="22"');
  const dashes = style ? ` stroke-dasharray="${DASHES[style]}"` : '';
  const line = `<polyline points="${points.join(' ')}" fill="none" stroke="${colour}" stroke-width="2"${dashes}/>`;
  return style || points.length > MOST_DOTS ? line : line + circles(`r="3.5" fill="${colour}"`);
}

/** A series's sample in the legend. */
function keyOf(series: Series, x: number, y: number, colour: string): string {
  if (series.style === 'rings') return marksOf(series, [[String(x), String(y)]], colour);
  return `<path d="M${x - 12} ${y}h24" stroke="${colour}" stroke-width="2" stroke-dasharray="${DASHES[series.style ?? ''] ?? 'none'}"/>`;
}

function wrapped(caption: string, width: number): string[] {
  return caption.match(new RegExp(`\\S.{0,${Math.floor(width / TYPE.width)}}(?=\\s|$)|\\S+`, 'g')) ?? [];
}

export function chartToSvg({ title, x, y, series: all, caption = '' }: Chart): string {
  const series = all.filter((each) => each.x.length > 0);
  const across = scaleOf(
    x,
    series.map((each) => each.x),
  );
  const up = scaleOf(
    y,
    series.map((each) => each.y),
  );
  const widest = (labels: readonly { label: string }[]): number =>
    Math.ceil(TYPE.width * Math.max(0, ...labels.map(({ label }) => label.length)));
  const { top, bottom } = PLOT;
  const left = 40 + widest(up.ticks);
  const right = left + PLOT.width;
  const width = Math.max(right + 56 + widest(series), left + 1.1 * widest([{ label: title }]));
  const pixelX = (share: number): string => (left + share * PLOT.width).toFixed(1);
  const pixelY = (share: number): string => (bottom + share * (top - bottom)).toFixed(1);
  const tickSize = Math.min(13, Math.floor((13 * PLOT.width) / across.ticks.length / widest(across.ticks)));
  const grid = [
    ...across.ticks.map(
      ({ at, label }) =>
        `<path d="M${pixelX(at)} ${top}V${bottom}" stroke="#ddd"/>` +
        text(label, `x="${pixelX(at)}" y="${bottom + 18}" text-anchor="middle" font-size="${tickSize}"`),
    ),
    ...up.ticks.map(
      ({ at, label }) =>
        `<path d="M${left} ${pixelY(at)}H${right}" stroke="#ddd"/>` +
        text(label, `x="${left - 8}" y="${pixelY(at)}" dy="4" text-anchor="end"`),
    ),
  ];
  const lines = series.map((each, n) => {
    const isForeign = each.colour === undefined && ['fit', 'published', 'rings'].includes(each.style ?? '');
    const colour = isForeign ? '#222' : schemeObservable10[(each.colour ?? n) % schemeObservable10.length];
    const pieces: (readonly [string, string])[][] = [[]];
    for (let k = 0; k < each.x.length; k++) {
      const [shareX, shareY] = [across.at(each.x[k]), up.at(each.y[k])];
      if (Number.isFinite(shareX + shareY)) pieces.at(-1)!.push([pixelX(shareX), pixelY(shareY)]);
      // A line breaks at NaN, as in a solid.
      else if (!each.style && Number.isNaN(each.y[k]) && pieces.at(-1)!.length > 0) pieces.push([]);
    }
    const marks = pieces.map((points) => marksOf(each, points, colour)).join('');
    const level = top + 8 + 20 * n;
    const key = keyOf(each, right + 24, level, colour);
    return marks + key + text(each.label, `x="${right + 46}" y="${level + 4}"`);
  });
  const notes = wrapped(caption, width - 24);
  const height = bottom + 54 + (notes.length > 0 ? 10 + TYPE.line * notes.length : 0);
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${Math.ceil(width)} ${height}" role="img" font-family="system-ui, sans-serif" font-size="13" fill="#222">
<title>${escapeXml(title)}</title>
<rect width="100%" height="100%" fill="#fff"/>
${text(title, `x="${left}" y="24" font-weight="600"`)}
${grid.join('\n')}
<rect x="${left}" y="${top}" width="${PLOT.width}" height="${bottom - top}" fill="none" stroke="#222"/>
${lines.join('\n')}
${text(x.label, `x="${(left + right) / 2}" y="${bottom + 42}" text-anchor="middle"`)}
${text(y.label, `transform="translate(18 ${(top + bottom) / 2}) rotate(-90)" text-anchor="middle"`)}
${notes.map((line, n) => text(line, `x="12" y="${bottom + 68 + TYPE.line * n}"`)).join('\n')}
</svg>
`;
}

/** One row for each point, since the series need not share their x. */
export function chartToCsv({ x, y, series }: Chart): string {
  const rows = series.flatMap((each) =>
    Array.from(each.x, (value, n) => [
      each.label,
      each.style === 'bars' ? x.format!(value) : value,
      each.y[n],
    ]),
  );
  return toCsv(['series', x.label, y.label], rows);
}
