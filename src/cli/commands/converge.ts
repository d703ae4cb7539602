import { Command } from 'commander';
import { publishedErrors } from '../../cases/published.js';
import type { Grid } from '../../model/grid.js';
import { formatCells } from '../../model/messages/wording.js';
import { describeStep } from '../../model/stepping/longer-steps.js';
import { convergenceRow, type ConvergenceRow } from '../../simulation/measuring/convergence.js';
import {
  backendOptions,
  caseOptions,
  cells,
  ENGINE_FLAGS,
  listOf,
  METHOD_FLAGS,
  withFlags,
  type BackendFlags,
  type CaseFlags,
  type JsonFlag,
} from '../flags.js';
import { interruptionSignal } from '../interruption.js';
import type { Unsettled } from '../numbers.js';
import { openCase, settleFor } from '../open-case.js';
import { print, printJson, printTable, sayNote, sayPhysics, showStatus } from '../terminal.js';

const DEFAULT_SIZES = [20, 40, 80];

type Size = number | [number, number];
type ConvergeFlags = Omit<CaseFlags, 'cells'> & BackendFlags & JsonFlag;
type Row = ConvergenceRow & { published?: Record<string, number> };

/** One number refines a 1D case along its length only. */
function cellsFor(size: Size, { nx, ny }: Grid): Size {
  if (typeof size !== 'number') return size;
  return [nx === 1 ? 1 : size, ny === 1 ? 1 : size];
}

function printRows(rows: readonly Row[]): void {
  const fields = Object.keys(rows[0].errors);
  const shown = rows.some((row) => row.published) ? 3 : 2;
  const columns = ({ errors, orders, published }: Row, field: string): string[] =>
    [
      errors[field].l2.toExponential(3),
      Number.isFinite(orders?.[field]) ? orders![field].toFixed(2) : '',
      published?.[field].toExponential(2) ?? '',
    ].slice(0, shown);
  printTable([
    ['cells', ...fields.flatMap((field) => [`L2(${field})`, 'order', 'paper'].slice(0, shown))],
    ...rows.map((row) => [formatCells(row.cells), ...fields.flatMap((field) => columns(row, field))]),
  ]);
}

async function converge(
  nameOrPath: string,
  { cells: sizes = DEFAULT_SIZES, ...given }: Unsettled<ConvergeFlags> & { cells?: Size[] },
): Promise<void> {
  const opened = await openCase(nameOrPath, given);
  const flags = settleFor<ConvergeFlags>(opened, given);
  const base = opened.resolve(caseOptions(flags));
  const problems = sizes.map((size) =>
    opened.resolve({ ...caseOptions(flags), cells: cellsFor(size, base.grid) }),
  );
  const isThePapers = opened.isBuiltIn && !flags.set && flags.tEnd === undefined;
  const options = { ...backendOptions(flags), signal: interruptionSignal(), onNote: sayNote };
  sayPhysics(base);
  const rows: Row[] = [];
  const { name, title, scheme, integrator, cfl, longerSteps, dt, endTime, physicsOverrides: physics } = base;
  try {
    for (const problem of problems) {
      showStatus(`Running ${formatCells([problem.grid.nx, problem.grid.ny])}`);
      const row = await convergenceRow(problem, options, rows.at(-1));
      rows.push({ ...row, published: isThePapers ? publishedErrors(problem) : undefined });
    }
  } finally {
    // A finer grid that fails or is stopped does not lose the coarser ones.
    if (!flags.json && rows.length > 0) {
      print(
        `${title} at t = ${endTime}: ${scheme}, ${integrator} at ${describeStep(base)}, on ${rows[0].adapter}`,
      );
      printRows(rows);
    }
  }
  if (flags.json)
    printJson({ case: name, scheme, integrator, cfl, longerSteps, dt, physics, time: endTime, rows });
}

export function convergeCommand(): Command {
  return withFlags(new Command('converge'), [...METHOD_FLAGS, 'tEnd', 'backend', ...ENGINE_FLAGS, 'json'])
    .description('a convergence study: errors and orders against the exact solution, with the published ones')
    .argument('<case>', 'a built-in case or a case file, with an [exact] solution')
    .option('--cells <sizes>', `the grids (default: ${DEFAULT_SIZES.join(',')})`, listOf(cells))
    .action(converge);
}
