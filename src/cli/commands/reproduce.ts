import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { TABULATED_CASES } from '../../cases/published.js';
import { InputError } from '../../model/messages/errors.js';
import { writeAtomically } from '../files.js';
import { listOf, oneOf, withFlags, type BackendFlags } from '../flags.js';
import { interruptionSignal } from '../interruption.js';
import { positiveCount } from '../numbers.js';
import { EXPERIMENTS, experimentSection } from '../reproduce/experiments.js';
import { FIGURE_FOLDER, type Report } from '../reproduce/report.js';
import { tableSection } from '../reproduce/tables.js';
import template from '../reproduce/validation.md?raw';
import { prepareFolder } from '../run/output-folder.js';
import { print } from '../terminal.js';

const PAPER_SIZES = [20, 40, 80, 160, 320];
/** The page's own text from here on is kept. */
const HAND_WRITTEN = /\n<!-- cornerflux reproduce keeps what follows\. -->[^]*/;
const CASES = [...new Set([...TABULATED_CASES, ...EXPERIMENTS.map(({ name }) => name)])];

interface ReproduceFlags extends BackendFlags {
  out: string;
  cells: number[];
  only?: string[];
  firstField?: boolean;
  paperResolution?: boolean;
  force?: boolean;
}

async function reproduce({
  out,
  cells,
  only = CASES,
  firstField,
  paperResolution,
  backend,
  force,
}: ReproduceFlags): Promise<void> {
  const page = join(out, 'validation.md');
  if (existsSync(page) && !force)
    throw new InputError(`${page} exists. Choose another folder, or replace it with --force`);
  prepareFolder(join(out, FIGURE_FOLDER));
  const report: Report = {
    signal: interruptionSignal(),
    async addFigure(name, contents) {
      await writeAtomically(join(out, FIGURE_FOLDER, name), contents);
      return `${FIGURE_FOLDER}/${name}`;
    },
  };
  const tables: string[] = [];
  for (const name of TABULATED_CASES.filter((name) => only.includes(name)))
    tables.push(await tableSection(name, { cells, firstField }, report));
  const experiments: string[] = [];
  for (const experiment of EXPERIMENTS.filter(({ name }) => only.includes(name))) {
    experiments.push(await experimentSection(experiment, { backend, paperResolution }, report));
  }
  const kept = (existsSync(page) && HAND_WRITTEN.exec(readFileSync(page, 'utf8'))?.[0]) || '';
  await writeAtomically(
    page,
    template
      .replace('TABLES', () => tables.join('\n\n'))
      .replace('EXPERIMENTS', () => experiments.join('\n\n')) + kept,
  );
  print(`Wrote ${page}`);
}

export function reproduceCommand(): Command {
  return withFlags(new Command('reproduce'), ['backend', 'force'])
    .description("reproduce the paper's tables and pictures, as a Markdown page")
    .requiredOption('--out <folder>', 'where to write validation.md and its figures')
    .option('--cells <sizes>', 'the grids of the tables', listOf(positiveCount), PAPER_SIZES)
    .option('--only <cases>', 'only these cases', listOf(oneOf('case', CASES)))
    .option('--first-field', 'tabulate only the first field of each case')
    .option('--paper-resolution', "draw every picture on the paper's grid, which takes longer")
    .action(reproduce);
}
