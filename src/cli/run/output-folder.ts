import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '../../model/messages/errors.js';
import type { Problem } from '../../model/problem.js';
import type { RunRecords } from '../../simulation/checkpoint/format.js';
import { largestArchiveBytes, streamCheckpoint } from '../../simulation/checkpoint/writer.js';
import { FORMATS } from '../../simulation/schedule.js';
import type { Solver } from '../../simulation/solver.js';
import { causeOf, temporaryPath, writeAtomically } from '../files.js';
import { fileKindsOf } from './writers/index.js';
import type { FileKind, Frame, Writer } from './writers/writer.js';

export const CHECKPOINT = 'checkpoint.npz';
const LEFTOVER = /^\.(.*)\.partial$/;
const ALL_KINDS = fileKindsOf(FORMATS);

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
  readonly largestArchiveBytes = largestArchiveBytes;
  private writers: Writer[] = [];

  /** `existing` says what becomes of results that are already there. Nothing is made or touched before `begin`. */
  constructor(
    readonly path: string,
    private readonly existing: 'refuse' | 'replace' | 'continue',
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

  async writeCheckpoint(solver: Solver, records: RunRecords): Promise<void> {
    await streamCheckpoint(solver, records, (pieces) => writeAtomically(this.checkpointPath, pieces));
  }
}
