import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { checkArchiveSize } from '../../io/numpy/npz.js';
import { InputError } from '../../model/messages/errors.js';
import type { Problem } from '../../model/problem.js';
import type { RunRecords } from '../../simulation/checkpoint/format.js';
import { largestArchiveBytes, streamCheckpoint } from '../../simulation/checkpoint/writer.js';
import { FORMATS, type Schedule } from '../../simulation/schedule.js';
import type { Solver } from '../../simulation/solver.js';
import { causeOf, temporaryPath, writeAtomically } from '../files.js';
import { sayNote } from '../terminal.js';
import { fileKindsOf } from './writers/index.js';
import type { FileKind, Frame, Writer } from './writers/writer.js';

export const CHECKPOINT = 'checkpoint.npz';
const LEFTOVER = /^\.(.*)\.partial$/;
const ALL_KINDS = fileKindsOf(FORMATS);
/** Once the history outweighs the state, a frame gets a checkpoint only if this share of the rows is new. */
const LEAST_NEW_SHARE = 1 / 16;

/** What becomes of results that are already in the folder. */
type Existing = 'refuse' | 'replace' | 'continue';

const isResult = (name: string): boolean =>
  name === CHECKPOINT || ALL_KINDS.some(({ names }) => names.test(name));

/** A folder stands for its checkpoint. */
export function fileOrCheckpoint(path: string): string {
  return existsSync(path) && statSync(path).isDirectory() ? join(path, CHECKPOINT) : path;
}

function inFolder(path: string, work: () => void): void {
  try {
    work();
  } catch (error) {
    throw new InputError(`cannot write to the folder ${path}: ${causeOf(error)}`);
  }
}

/** Proves that the folder could be made and written to, without making it. */
function checkFolder(path: string): void {
  let nearest = resolve(path);
  while (!existsSync(nearest) && nearest !== dirname(nearest)) nearest = dirname(nearest);
  // The tasks of a job array may all try the same parent at once.
  const probe = temporaryPath(join(nearest, `probe-${randomUUID()}`));
  inFolder(path, () => {
    writeFileSync(probe, '');
    rmSync(probe);
  });
}

export function prepareFolder(path: string): void {
  checkFolder(path);
  inFolder(path, () => mkdirSync(path, { recursive: true }));
}

/** The files of one run. */
export class OutputFolder {
  readonly checkpointPath: string;
  private writers: Writer[] = [];
  private rowsInCheckpoint = 0;

  /** Nothing is made or touched before `begin`. */
  constructor(
    readonly path: string,
    private readonly existing: Existing,
  ) {
    checkFolder(path);
    this.checkpointPath = join(path, CHECKPOINT);
    if (existing !== 'refuse' || !existsSync(path) || !readdirSync(path).some(isResult)) return;
    const resume = existsSync(this.checkpointPath)
      ? `, or go on with: cornerflux resume ${this.checkpointPath}`
      : '';
    throw new InputError(
      `${path} already holds results. Choose another folder, replace them with --force${resume}`,
    );
  }

  /** Clears away replaced results and what a killed run left half written, and cuts the rest back to `records`. */
  async begin(problem: Problem, records: RunRecords, goesOn: boolean): Promise<void> {
    prepareFolder(this.path);
    for (const name of readdirSync(this.path))
      if ((this.existing === 'replace' && isResult(name)) || isResult(LEFTOVER.exec(name)?.[1] ?? ''))
        rmSync(join(this.path, name));
    const [present, chosen] = [readdirSync(this.path), fileKindsOf(records.schedule.formats)];
    const earlier = ALL_KINDS.filter(({ names }) => present.some((name) => names.test(name)));
    const opened = new Map<FileKind, Writer>();
    for (const kind of new Set([...chosen, ...earlier]))
      opened.set(kind, await kind.open({ folder: this.path, problem, records }));
    for (const kind of earlier) await opened.get(kind)!.cutBack(goesOn);
    this.writers = chosen.map((kind) => opened.get(kind)!);
  }

  /** Without a frame, it only brings the history up to date. */
  async append(frame?: Frame): Promise<void> {
    for (const writer of this.writers) await writer.append(frame);
  }

  /** A checkpoint in `extended` is larger, and only the set-up settles the precision. */
  checkSize({ problem, precision }: Solver): void {
    checkArchiveSize(largestArchiveBytes(problem, precision));
  }

  /** Each holds the whole history, so one at every frame would cost as the square of their number. */
  isCheckpointCheap(problem: Problem, { history }: RunRecords): boolean {
    const { length: rows, 0: row } = history;
    return (
      rows * row.length * Float64Array.BYTES_PER_ELEMENT <= largestArchiveBytes(problem) ||
      rows - this.rowsInCheckpoint >= LEAST_NEW_SHARE * rows
    );
  }

  async writeCheckpoint(solver: Solver, records: RunRecords): Promise<void> {
    await streamCheckpoint(solver, records, (pieces) => writeAtomically(this.checkpointPath, pieces));
    this.rowsInCheckpoint = records.history.length;
  }
}

/** What the user's fields add to an .npz frame. */
function userFieldBytes({ grid, formulaFields }: Problem, { formats }: Schedule): number {
  const arrays = formats.includes('npz') ? formulaFields!.user.length : 0;
  return arrays * grid.nx * grid.ny * Float64Array.BYTES_PER_ELEMENT;
}

/** Says so if a GIS will not know the coordinate system of maps over a bed from a file. */
async function noteLostSystem({ bed, georeference }: Problem, { formats }: Schedule): Promise<void> {
  if (typeof bed?.data !== 'object' || !formats.some((format) => format === 'tif' || format === 'nc')) return;
  const { geoKeysOf, gridMappingOf } = await import('../../io/output/systems.js');
  const [inTiff, inNetCdf] = [geoKeysOf(georeference), gridMappingOf(georeference)];
  if (formats.includes('tif') && !inTiff)
    sayNote(
      `the bed's file names no coordinate system${inNetCdf ? ' that GeoTIFF can take' : ''}, so the maps have none; ` +
        'give them one in your GIS, or with gdal_edit.py -a_srs',
    );
  if (formats.includes('nc') && inTiff && !inNetCdf)
    sayNote(
      "run.nc cannot take the bed's coordinate system, which no EPSG code names; --format tif keeps it",
    );
}

/** Before the set-up, which may take long. */
export async function openFolder(
  path: string,
  existing: Existing,
  problem: Problem,
  schedule: Schedule,
): Promise<OutputFolder> {
  checkArchiveSize(largestArchiveBytes(problem) + userFieldBytes(problem, schedule));
  await noteLostSystem(problem, schedule);
  return new OutputFolder(path, existing);
}
