// The text files that list a run's rows and frames.

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { toCsv } from '../../../io/csv.js';
import { seriesToPvd } from '../../../io/vti.js';
import { historyColumns } from '../../../model/observing/history.js';
import { writeAtomically } from '../../files.js';
import { FINAL, frameName, type FileKind } from './writer.js';

export const HISTORY: FileKind = {
  names: /^history\.csv$/,
  open: ({ folder, problem, records }) => ({
    cutBack: () => undefined,
    append: () =>
      writeAtomically(join(folder, 'history.csv'), toCsv(historyColumns(problem), records.history)),
  }),
};

/** Lists the frames that are here as VTI, and the final state if no frame is at its time. */
export const SERIES: FileKind = {
  names: /^series\.pvd$/,
  open({ folder, records: { frameTimes } }) {
    const write = (finalTime?: number): void => {
      const frames = frameTimes.map((time, index) => ({ time, file: `${frameName(index)}.vti` }));
      if (finalTime !== undefined && finalTime !== frameTimes.at(-1))
        frames.push({ time: finalTime, file: 'final.vti' });
      const present = new Set(readdirSync(folder));
      writeAtomically(
        join(folder, 'series.pvd'),
        seriesToPvd(frames.filter(({ file }) => present.has(file))),
      );
    };
    return {
      cutBack: (goesOn) => (goesOn ? write() : undefined),
      append: (frame) => frame && write(frame.names.includes(FINAL) ? frame.time : undefined),
    };
  },
};
