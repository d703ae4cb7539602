// The paper's convergence tables, and error against run time.

import type { CaseOptions } from '../../cases/definition.js';
import { loadCase } from '../../cases/load.js';
import { PAPER_STEPPING, publishedErrors } from '../../cases/published.js';
import { markdownTable } from '../../io/markdown.js';
import { chartToSvg, type Series } from '../../io/pictures/chart.js';
import { formatNumber } from '../../model/messages/wording.js';
import { equationOf } from '../../model/problem.js';
import { isOneDimensional, SCHEME_NAMES } from '../../model/schemes.js';
import { convergenceRow, type ConvergenceRow } from '../../simulation/measuring/convergence.js';
import { say } from '../terminal.js';
import { PAPER_SCHEMES, type Report } from './report.js';

const TABLE_SCHEMES = [...PAPER_SCHEMES, 'gf2', 'gf4'] as const;

/** The cases whose cost is plotted, with the field to use. The paper has the first two. */
const COST_FIELDS: Partial<Record<string, string>> = {
  'acoustic-vortex': 'u',
  'isentropic-vortex': 'rhou',
  'moving-vortex': 'rho',
};
const ROUND_OFF = 1e-12;

async function study(
  name: string,
  sizes: readonly number[],
  options: CaseOptions,
  { signal }: Report,
): Promise<ConvergenceRow[]> {
  const rows: ConvergenceRow[] = [];
  for (const cells of sizes) {
    say(`${name}, ${options.scheme}, ${cells}²`);
    rows.push(
      await convergenceRow(loadCase(name, { ...options, cells }), { backend: 'cpu', signal }, rows.at(-1)),
    );
  }
  return rows;
}

/** With the default time stepping, which is what a user pays. */
async function costChart(
  name: string,
  field: string,
  sizes: readonly number[],
  report: Report,
): Promise<string> {
  const series: Series[] = [];
  for (const scheme of SCHEME_NAMES.filter((scheme) => !isOneDimensional(scheme))) {
    const rows = await study(name, sizes, { scheme }, report);
    series.push({
      label: scheme,
      x: rows.map(({ wallSeconds }) => wallSeconds),
      y: rows.map(({ errors }) => errors[field].linf),
    });
  }
  const title = `${loadCase(name).title}, ${sizes[0]}² to ${sizes.at(-1)}², default time stepping`;
  const x = { label: 'run time in seconds, CPU (f64)', isLog: true, format: formatNumber };
  const y = { label: `L∞ error of ${field}`, isLog: true };
  return `![Error against run time](${await report.addFigure(`${name}-cost.svg`, chartToSvg({ title, x, y, series }))})`;
}

export async function tableSection(
  name: string,
  { cells: sizes, firstField }: { cells: readonly number[]; firstField?: boolean },
  report: Report,
): Promise<string> {
  const problem = loadCase(name);
  const fields = equationOf(problem).fields.slice(0, firstField ? 1 : undefined);
  const table = [['scheme', 'cells', ...fields.flatMap((field) => [field, 'order', 'paper'])]];
  for (const scheme of TABLE_SCHEMES) {
    for (const { cells, errors, orders } of await study(
      name,
      sizes,
      { scheme, ...PAPER_STEPPING[scheme] },
      report,
    )) {
      const published = publishedErrors(loadCase(name, { scheme, cells }));
      const columns = fields.flatMap((field) => [
        errors[field].l2.toExponential(2),
        orders && errors[field].l2 > ROUND_OFF ? orders[field].toFixed(2) : '',
        published?.[field].toExponential(2) ?? '',
      ]);
      table.push([`\`${scheme}\``, `${cells[0]}²`, ...columns]);
    }
  }
  const costField = COST_FIELDS[name];
  const chart = costField ? [await costChart(name, costField, sizes, report)] : [];
  return [`### ${problem.title}, t = ${problem.endTime}`, markdownTable(table), ...chart].join('\n\n');
}
