import { snapshotToNpz } from '../../../io/numpy/npz.js';
import { snapshotToVti } from '../../../io/vti.js';
import type { Format } from '../../../simulation/schedule.js';
import { frameFiles } from './frame-files.js';
import { HISTORY, SERIES } from './lists.js';
import { FIGURES, PICTURES } from './pictures.js';
import type { FileKind } from './writer.js';

/** A list comes after the files that it names. */
const BY_FORMAT: Record<Format, FileKind[]> = {
  npz: [
    frameFiles('npz', async ({ problem }, frame) => ({
      npz: snapshotToNpz(problem, await frame.snapshot()),
    })),
  ],
  vti: [
    frameFiles('vti', async ({ problem }, frame) => ({
      vti: snapshotToVti(problem, await frame.snapshot()),
    })),
    SERIES,
  ],
  png: [PICTURES],
  figure: [FIGURES],
};

export function fileKindsOf(formats: readonly Format[]): FileKind[] {
  return [...formats.flatMap((format) => BY_FORMAT[format]), HISTORY];
}
