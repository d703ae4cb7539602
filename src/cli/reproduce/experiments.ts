// The paper's pictures: each experiment under its three schemes, side by side.

import type { CaseOptions } from '../../cases/definition.js';
import { loadCase } from '../../cases/load.js';
import { markdownTable } from '../../io/markdown.js';
import { colourRange, defaultColourMap, rangeOf, type Range } from '../../io/pictures/colour-maps.js';
import { pictureToPng } from '../../io/pictures/png.js';
import { formatCells, formatNumber } from '../../model/messages/wording.js';
import { deriveField } from '../../model/observing/derived.js';
import type { Problem } from '../../model/problem.js';
import type { SimulationOptions } from '../../simulation/options.js';
import { Solver } from '../../simulation/solver.js';
import { say } from '../terminal.js';
import { PAPER_SCHEMES, type Report } from './report.js';

const PICTURE_WIDTH = 400;

interface Experiment {
  readonly name: string;
  readonly options?: CaseOptions;
  /** The paper's grid, where it is finer than the one used by default. */
  readonly paperCells?: [number, number];
  /** In place of the case's main field. */
  readonly field?: string;
  /** The differences between the schemes are too large for one colour scale. */
  readonly ownScales?: boolean;
  /** Report this field's largest error over its largest initial value. */
  readonly drift?: string;
}

export const EXPERIMENTS: readonly Experiment[] = [
  { name: 'acoustic-vortex', options: { endTime: 200 }, drift: 'v' },
  { name: 'isentropic-vortex', options: { endTime: 200 }, drift: 'rhou' },
  { name: 'moving-vortex' },
  ...[1e-2, 1e-4, 1e-6].map((mach) => ({
    name: 'low-mach-vortex',
    options: { parameters: { mach } },
    drift: 'rhou',
  })),
  { name: 'vortex-perturbation', ownScales: true },
  { name: 'sod-circular' },
  { name: 'kelvin-helmholtz', options: { cells: [128, 64] }, paperCells: [512, 256] },
  { name: 'potential-flow' },
  { name: 'lake-at-rest', field: 'hu', ownScales: true },
  { name: 'supercritical-bump', paperCells: [450, 450] },
  { name: 'supercritical-crooked', paperCells: [450, 450] },
  { name: 'supercritical-perturbation', ownScales: true },
];

interface Outcome {
  readonly problem: Problem;
  readonly adapter: string;
  readonly values: Float64Array;
  readonly range: Range;
  readonly drift?: number;
}

async function simulate(
  problem: Problem,
  { field, drift }: Experiment,
  options: SimulationOptions,
): Promise<Outcome> {
  say(`${problem.name}, ${problem.scheme}`);
  const solver = await Solver.create(problem, options);
  try {
    const start = await solver.snapshot();
    await solver.advanceTo(problem.endTime, { signal: options.signal });
    const values = deriveField(problem, await solver.snapshot(), field ?? problem.mainField);
    const relativeError = drift
      ? (await solver.errors())![drift].linf / colourRange(rangeOf(start.fields[drift]), true)[1]
      : undefined;
    return { problem, adapter: solver.adapter, values, range: rangeOf(values), drift: relativeError };
  } finally {
    solver.destroy();
  }
}

/** At one width, with the domain's proportions. */
function draw({ problem: { grid }, values }: Outcome, range: Range): Uint8Array {
  const width = Math.max(PICTURE_WIDTH, grid.nx);
  const height = Math.round((width * (grid.y[1] - grid.y[0])) / (grid.x[1] - grid.x[0]));
  const cellAt = (pixel: number): number =>
    Math.floor(((Math.floor(pixel / width) + 0.5) * grid.ny) / height) * grid.nx +
    Math.floor((((pixel % width) + 0.5) * grid.nx) / width);
  const pixels = Float64Array.from({ length: width * height }, (_, pixel) => values[cellAt(pixel)]);
  const scale = colourRange(range, range[0] < 0);
  return pictureToPng({ width, height, values: pixels, range: scale, map: defaultColourMap(range[0] < 0) });
}

export async function experimentSection(
  experiment: Experiment,
  settings: Pick<SimulationOptions, 'backend'> & { paperResolution?: boolean },
  report: Report,
): Promise<string> {
  const { name, options, paperCells, ownScales, drift } = experiment;
  const cells = (settings.paperResolution ? paperCells : undefined) ?? options?.cells;
  const outcomes: Outcome[] = [];
  for (const scheme of PAPER_SCHEMES) {
    outcomes.push(
      await simulate(loadCase(name, { ...options, cells, scheme }), experiment, {
        backend: settings.backend,
        kernel: 'fused',
        signal: report.signal,
      }),
    );
  }
  const [{ problem, adapter }] = outcomes;
  const field = experiment.field ?? problem.mainField;
  const mach = options?.parameters?.mach === undefined ? '' : formatNumber(problem.parameters.mach);
  const shared = rangeOf(outcomes.flatMap(({ range }) => range));
  const picture = async (outcome: Outcome): Promise<string> => {
    const file = `${[name, mach, outcome.problem.scheme].filter(Boolean).join('_')}.png`;
    return `![${field} under ${outcome.problem.scheme}](${await report.addFigure(file, draw(outcome, ownScales ? outcome.range : shared))})`;
  };
  const table = [
    ['', ...PAPER_SCHEMES.map((scheme) => `\`${scheme}\``)],
    [field, ...(await Promise.all(outcomes.map(picture)))],
    ['range', ...outcomes.map(({ range }) => range.map((value) => formatNumber(value, 5)).join(' to '))],
    ...(drift
      ? [
          [
            `L∞ error of ${drift}, divided by its initial peak`,
            ...outcomes.map((outcome) => formatNumber(outcome.drift!, 4)),
          ],
        ]
      : []),
  ];
  const grid = formatCells([problem.grid.nx, problem.grid.ny]);
  const coarser =
    paperCells && !settings.paperResolution
      ? ` **The paper uses a finer grid, ${formatCells(paperCells)}.**`
      : '';
  return [
    `### ${problem.title}${mach && `, Mach ${mach}`}`,
    `${grid} cells at t = ${problem.endTime}, computed on ${adapter}.${ownScales ? ' Each picture has its own colour scale.' : ''}${coarser}`,
    markdownTable(table),
  ].join('\n\n');
}
