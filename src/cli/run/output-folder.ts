import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { toCsv } from '../../io/csv.js';
import { snapshotToNpz, type Chunks } from '../../io/numpy/npz.js';
import { fieldLabel } from '../../io/pictures/labels.js';
import { pictureOf, type PictureStyle } from '../../io/pictures/picture.js';
import { describePicture, imageToPng, pictureToPng } from '../../io/pictures/png.js';
import { seriesToPvd, snapshotToVti } from '../../io/vti.js';
import { InputError } from '../../model/messages/errors.js';
import { historyColumns } from '../../model/observing/history.js';
import type { Problem } from '../../model/problem.js';
import type { Snapshot } from '../../model/state.js';
import type { RunRecords } from '../../simulation/checkpoint/format.js';
import { saveCheckpoint } from '../../simulation/checkpoint/writer.js';
import type { Format, Schedule } from '../../simulation/schedule.js';
import type { Solver } from '../../simulation/solver.js';
import { causeOf, temporaryPath, writeAtomically } from '../files.js';

const RESULT_FILE =
  /^((frame_\d+|final)\.(npz|vti|png|figure\.png)|checkpoint\.npz|history\.csv|series\.pvd)$/;
const LEFTOVER = /^\.(.*)\.partial$/;

type Writer = (
  problem: Problem,
  snapshot: Snapshot,
  style: PictureStyle,
) => Chunks | Uint8Array | Promise<Uint8Array>;

const WRITERS: Record<Format, Writer> = {
  npz: snapshotToNpz,
  vti: snapshotToVti,
  png(problem, snapshot, style) {
    const picture = pictureOf(problem, snapshot, style);
    return pictureToPng(picture, describePicture(style.field ?? problem.mainField, snapshot.time, picture));
  },
  async figure(problem, snapshot, style) {
    const { drawFigure } = await import('../../io/pictures/figure/draw.js');
    const [picture, field, { time }] = [
      pictureOf(problem, snapshot, style),
      style.field ?? problem.mainField,
      snapshot,
    ];
    const image = drawFigure({
      panels: [{ picture }],
      grid: problem.grid,
      label: fieldLabel(problem, field),
      time,
      size: style.size,
    });
    return imageToPng(image, describePicture(field, time, picture));
  },
};

export function frameName(index: number): string {
  return `frame_${String(index).padStart(5, '0')}`;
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

  /** `existing` says what becomes of results that are already there. Nothing is made or touched before `begin`. */
  constructor(
    readonly path: string,
    private readonly existing: 'refuse' | 'replace' | 'continue',
  ) {
    checkFolder(path);
    this.checkpointPath = join(path, 'checkpoint.npz');
    if (
      existing !== 'refuse' ||
      !existsSync(path) ||
      !readdirSync(path).some((name) => RESULT_FILE.test(name))
    )
      return;
    const resume = existsSync(this.checkpointPath)
      ? `, or go on with: cornerflux resume ${this.checkpointPath}`
      : '';
    throw new InputError(
      `${path} already holds results. Choose another folder, replace them with --force${resume}`,
    );
  }

  /** Clears away replaced results, what a killed run left half written, and the end of a run that `goesOn`. */
  begin(records: RunRecords, goesOn: boolean): void {
    prepareFolder(this.path);
    for (const name of readdirSync(this.path)) {
      const isReplaced =
        RESULT_FILE.test(name) && (this.existing === 'replace' || (goesOn && name.startsWith('final.')));
      if (isReplaced || RESULT_FILE.test(LEFTOVER.exec(name)?.[1] ?? '')) rmSync(join(this.path, name));
    }
    if (goesOn && existsSync(join(this.path, 'series.pvd'))) this.writeSeries(records);
  }

  async writeFields(
    names: readonly string[],
    problem: Problem,
    snapshot: Snapshot,
    { formats, style = {} }: Schedule,
  ): Promise<void> {
    for (const name of names) {
      for (const format of formats) {
        const path = join(this.path, `${name}.${format === 'figure' ? 'figure.png' : format}`);
        writeAtomically(path, await WRITERS[format](problem, snapshot, style));
      }
    }
  }

  /** Lists the frames that are here as VTI, and the final state if it is at `finalTime` and no frame is. */
  writeSeries({ frameTimes }: RunRecords, finalTime?: number): void {
    const frames = frameTimes.map((time, index) => ({ time, file: `${frameName(index)}.vti` }));
    if (finalTime !== undefined && finalTime !== frameTimes.at(-1))
      frames.push({ time: finalTime, file: 'final.vti' });
    const present = new Set(readdirSync(this.path));
    writeAtomically(
      join(this.path, 'series.pvd'),
      seriesToPvd(frames.filter(({ file }) => present.has(file))),
    );
  }

  writeHistory(problem: Problem, { history }: RunRecords): void {
    writeAtomically(join(this.path, 'history.csv'), toCsv(historyColumns(problem), history));
  }

  async writeCheckpoint(solver: Solver, records: RunRecords): Promise<void> {
    writeAtomically(this.checkpointPath, await saveCheckpoint(solver, records));
  }
}
