import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Command } from 'commander';
import { toCsv } from '../../io/csv.js';
import { readNpz } from '../../io/numpy/npz.js';
import { equationThat, gridOfArrays } from '../../io/numpy/saved-state.js';
import { chartToSvg } from '../../io/pictures/chart.js';
import { InputError } from '../../model/messages/errors.js';
import { formatNumber } from '../../model/messages/wording.js';
import { equationOf, type Problem } from '../../model/problem.js';
import { readCheckpoint, resumeFrom } from '../../simulation/checkpoint/reader.js';
import {
  energySpectrum,
  obstacleToSpectrum,
  plottedShells,
  spectrumOf,
  wallsOf,
  type Spectrum,
} from '../../simulation/measuring/spectrum.js';
import { readBytes, writeAtomically } from '../files.js';
import { withFlags, type JsonFlag } from '../flags.js';
import { CHECKPOINT, fileOrCheckpoint, prepareFolder } from '../run/output-folder.js';
import { print, printJson, sayNote } from '../terminal.js';

const COLUMNS = ['wavenumber', 'energy'];

type Timed = Spectrum & { time?: number };

async function ofCheckpoint(bytes: Uint8Array, path: string): Promise<Timed> {
  const solver = await resumeFrom(readCheckpoint(bytes, path), { backend: 'reference' });
  try {
    return { time: solver.time, ...energySpectrum(solver.problem, await solver.snapshot()) };
  } finally {
    solver.destroy();
  }
}

/** A frame does not say what its boundary conditions are, but its run's checkpoint does. */
function problemBeside(path: string): Problem | undefined {
  const beside = join(dirname(path), CHECKPOINT);
  const isRunFile = /^(final|frame_\d+)\.npz$/.test(basename(path)) && existsSync(beside);
  return isRunFile ? readCheckpoint(readBytes(beside), beside).problem : undefined;
}

async function ofFile(path: string): Promise<Timed> {
  const bytes = readBytes(path);
  const arrays = readNpz(bytes, path);
  if (arrays.has('format_version')) return ofCheckpoint(bytes, path);
  const equation = equationThat(
    (name) => equationOf({ equation: name }).fields.every((field) => arrays.has(field)),
    path,
  );
  const { fields, vector = [0, 0], hasMass } = equationOf({ equation });
  const problem = problemBeside(path);
  const hasWeights = arrays
    .get('cell_volume')
    ?.read()
    .values.some((volume, _, all) => volume !== all[0]);
  const obstacle = problem
    ? obstacleToSpectrum(problem)
    : hasWeights &&
      'a spectrum needs a planar flow without a solid, and cell_volume shows a solid or an axisymmetric case';
  if (obstacle) throw new InputError(obstacle, { file: path });
  if (!problem)
    sayNote(
      `${path} does not say what its boundary conditions are, and its spectrum is right only if they are periodic`,
    );
  const grid = gridOfArrays(arrays, fields[0], path);
  const fitsRun = problem?.grid.nx === grid.nx && problem.grid.ny === grid.ny;
  const [density, ...momentum] = [0, ...vector].map((k) => {
    const { values, shape } = arrays.get(fields[k])!.read();
    if (shape.join() === `${grid.ny},${grid.nx}` && values.every(Number.isFinite)) return values;
    throw new InputError(`${fields[k]} must hold ${grid.ny} × ${grid.nx} finite numbers`, { file: path });
  });
  return {
    time: arrays.get('t')?.read().values[0],
    ...spectrumOf(
      fitsRun ? problem.grid : grid,
      momentum,
      hasMass ? density : undefined,
      problem && wallsOf(problem.boundaries),
    ),
  };
}

function chartOf(result: Timed): string {
  return chartToSvg({
    title: `Kinetic energy spectrum${result.time === undefined ? '' : ` at t = ${formatNumber(result.time)}`}`,
    x: { label: 'wavenumber', isLog: true, format: formatNumber },
    y: { label: 'energy in the shell', isLog: true },
    series: [{ label: 'kinetic energy', ...plottedShells(result) }],
  });
}

async function spectrum(
  state: string,
  { out, force, json }: JsonFlag & { out?: string; force?: boolean },
): Promise<void> {
  const [table, plot] = ['csv', 'svg'].map((ending) => join(out ?? '', `spectrum.${ending}`));
  if (out !== undefined && !force && (existsSync(table) || existsSync(plot)))
    throw new InputError(
      `${out} already holds a spectrum. Choose another folder, or replace it with --force`,
    );
  const result = await ofFile(fileOrCheckpoint(state));
  const { time, wavenumber, energy } = result;
  const csv = toCsv(
    COLUMNS,
    Array.from(energy, (value, shell) => [wavenumber[shell], value]),
  );
  if (out !== undefined) {
    prepareFolder(out);
    await writeAtomically(table, csv);
    await writeAtomically(plot, chartOf(result));
  }
  if (json) printJson({ time, wavenumber: [...wavenumber], energy: [...energy] });
  else print(out === undefined ? csv.trimEnd() : `Wrote ${table} and ${plot}`);
}

export function spectrumCommand(): Command {
  return withFlags(new Command('spectrum'), ['force', 'json'])
    .description('the kinetic energy spectrum of a saved state, periodic or between walls')
    .argument('<state>', "an .npz of fields, a checkpoint, or a run's folder")
    .option('--out <folder>', 'write spectrum.csv and spectrum.svg there; without it the CSV is printed')
    .action(spectrum);
}
