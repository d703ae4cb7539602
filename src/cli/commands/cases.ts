import { Command } from 'commander';
import { builtInSource } from '../../cases/built-in.js';
import { listCases, loadCase } from '../../cases/load.js';
import { formatCells } from '../../model/messages/wording.js';
import { withFlags, type JsonFlag } from '../flags.js';
import { print, printJson, printTable } from '../terminal.js';

function cases(name: string | undefined, { json }: JsonFlag): void {
  if (name !== undefined) {
    const { text } = builtInSource(name);
    return json ? printJson({ name, toml: text }) : print(text.trimEnd());
  }
  const summaries = listCases().map((caseName) => {
    const { title, description, equation, scheme, grid, endTime } = loadCase(caseName);
    return {
      name: caseName,
      title,
      description,
      equation,
      scheme,
      cells: [grid.nx, grid.ny] as const,
      endTime,
    };
  });
  if (json) return printJson({ cases: summaries });
  const rows = summaries.map((row) => [
    row.name,
    row.equation,
    row.scheme,
    formatCells(row.cells),
    row.title,
  ]);
  printTable([['name', 'equation', 'scheme', 'cells', 'title'], ...rows]);
}

export function casesCommand(): Command {
  return withFlags(new Command('cases'), ['json'])
    .description("list the built-in cases, or print one's TOML to start from")
    .argument('[name]')
    .action(cases);
}
