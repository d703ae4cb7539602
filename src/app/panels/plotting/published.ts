// Published results, as series for a plot and a caption that gives their source.

import { loadCase } from '../../../cases/load.js';
import { PAPER, PAPER_STEPPING, publishedErrors, TABULATED_CASES } from '../../../cases/published.js';
import type { Series } from '../../../io/pictures/chart.js';
import type { Published } from '../../../model/guide.js';
import { formatAssignments, formatNumber } from '../../../model/messages/wording.js';
import type { Problem } from '../../../model/problem.js';
import { isBuiltIn } from '../../run/config.js';
import type { Session } from '../../run/session.js';
import type { Line } from './growth-rate.js';

export interface Marked {
  readonly series: Series[];
  readonly caption?: string;
}

const CURVE_POINTS = 200;
/** A slope is drawn this many times as high as the run's curve, so that neither hides the other. */
const SLOPE_OFFSET = 3;

function evenly(from: number, to: number): number[] {
  return Array.from({ length: CURVE_POINTS + 1 }, (_, n) => from + ((to - from) * n) / CURVE_POINTS);
}

/** An exponential beside the later half of a line. */
function slopeBeside({ x, y }: Line, rate: number): Line {
  const middle = x.length >> 1;
  const times = x.length > 2 ? evenly(x[middle], x.at(-1)!) : [];
  return { x: times, y: times.map((time) => SLOPE_OFFSET * y[middle] * Math.exp(rate * (time - x[middle]))) };
}

export function applies({ differences }: Published): boolean {
  return Object.keys(differences).length === 0;
}

/** `line` is the monitor's, and `endTime` the end of the plot. */
export function markMonitor(published: Published | undefined, line: Line, endTime: number): Marked {
  if (!published) return { series: [] };
  const { source, differences, growthRate, value, points } = published;
  if (!applies(published)) {
    const theirs = Object.entries(differences).map(
      ([name, wanted]) => `${name} = ${formatNumber(wanted, 8)}`,
    );
    return {
      series: [],
      caption: `The published result is for ${theirs.join(', ')}, so it is not marked. Source: ${source}.`,
    };
  }
  const series: Series[] = [];
  const texts: string[] = [];
  if (growthRate !== undefined) {
    series.push({ label: 'published slope', style: 'published', ...slopeBeside(line, growthRate) });
    texts.push(`The dotted line has the published growth rate, ${formatNumber(growthRate, 8)}.`);
  }
  if (value) {
    const [x, now] = [evenly(0, endTime), line.x.at(-1)!];
    series.push({ label: 'published', style: 'published', x, y: x.map(value) });
    texts.push(
      `The dotted line is the published value: ${formatNumber(value(now), 7)} at t = ${formatNumber(now, 5)}.`,
    );
  }
  if (points?.length) {
    const sorted = points.toSorted(([a], [b]) => a - b);
    const [time, last] = sorted.at(-1)!;
    series.push({
      label: 'published',
      style: 'rings',
      x: sorted.map(([t]) => t),
      y: sorted.map(([, y]) => y),
    });
    texts.push(
      `The rings are published values, up to ${formatNumber(last, 7)} at t = ${formatNumber(time, 5)}.`,
    );
  }
  return { series, caption: `${texts.join(' ')} Source: ${source}.` };
}

/** The time of the paper's errors, if it has any for this run: for one of its cases, with that case's own parameters. */
export function timeOfPapersErrors({ config, problem, isChangedByHand }: Session): number | undefined {
  if (isChangedByHand || !TABULATED_CASES.includes(problem.name) || !isBuiltIn(config.source))
    return undefined;
  if (formatAssignments(problem.physicsOverrides).length > 0) return undefined;
  const { parameters, endTime } = loadCase(problem.name);
  return Object.entries(parameters).every(([name, value]) => problem.parameters[name] === value)
    ? endTime
    : undefined;
}

/** How a run's time stepping differs from that which comes closest to the paper's errors, if it does. */
function steppingDifference({ scheme, integrator, cfl, dt }: Problem): string[] {
  const closest = PAPER_STEPPING[scheme]!;
  if (dt === undefined && integrator === closest.integrator && cfl === closest.cfl) return [];
  const step = dt === undefined ? `CFL ${formatNumber(cfl)}` : `dt = ${formatNumber(dt)}`;
  return [
    `${scheme} runs here with ${integrator} at ${step}, and comes closest with ${closest.integrator} at CFL ${closest.cfl}`,
  ];
}

export function markErrors({ problems }: Session, field: string, endTime?: number): Marked {
  const marked = problems.flatMap((problem, colour) => {
    const error = publishedErrors(problem)?.[field];
    return error === undefined ? [] : [{ problem, colour, error }];
  });
  if (endTime === undefined || marked.length === 0) return { series: [] };
  const series = marked.map(({ problem, colour, error }): Series => ({
    label: `${problem.scheme}, published`,
    style: 'rings',
    colour,
    x: [endTime],
    y: [error],
  }));
  const values = marked.map(({ problem, error }) => `${error.toExponential(2)} for ${problem.scheme}`);
  const differences = marked.flatMap(({ problem }) => steppingDifference(problem));
  const caveat =
    differences.length > 0
      ? ` The error also depends on the time step, which the paper does not give: ${differences.join('; ')}.`
      : '';
  return {
    series,
    caption: `A ring is the published error at t = ${formatNumber(endTime)}: ${values.join(', ')}. Source: ${PAPER}.${caveat}`,
  };
}
