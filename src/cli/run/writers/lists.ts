// The text files that list a run's rows and frames. Each is written whole once, and then grows.

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { csvLines, toCsv } from '../../../io/csv.js';
import { PVD, pvdEntries } from '../../../io/vti.js';
import { historyColumns } from '../../../model/observing/history.js';
import { changeFile, writeAtomically } from '../../files.js';
import { frameName, type FileKind } from './writer.js';

class GrowingText {
  /** The bytes before the ending, once it has been started. */
  length?: number;

  constructor(
    private readonly path: string,
    private readonly ending = '',
  ) {}

  async start(text: string): Promise<void> {
    await writeAtomically(this.path, text + this.ending);
    this.length = Buffer.byteLength(text);
  }

  /** In one write, which a full disk leaves undone. */
  async add(text: string): Promise<void> {
    const { path, ending, length = 0 } = this;
    if (text === '') return;
    await changeFile(path, (file) => {
      try {
        file.write(length, Buffer.from(text + ending));
      } catch (error) {
        file.truncate(length + ending.length);
        file.write(length, Buffer.from(ending));
        throw error;
      }
    });
    this.length = length + Buffer.byteLength(text);
  }
}

export const HISTORY: FileKind = {
  names: /^history\.csv$/,
  open({ folder, problem, records: { history } }) {
    const file = new GrowingText(join(folder, 'history.csv'));
    let rows = 0;
    const start = async (): Promise<void> => {
      await file.start(toCsv(historyColumns(problem), history));
      rows = history.length;
    };
    return {
      cutBack: start,
      async append(): Promise<void> {
        if (file.length === undefined) return start();
        await file.add(csvLines(history.slice(rows)));
        rows = history.length;
      },
    };
  },
};

/** Lists the frames that are here as VTI, and the final state if no frame is at its time. */
export const SERIES: FileKind = {
  names: /^series\.pvd$/,
  open({ folder, records: { frameTimes } }) {
    const file = new GrowingText(join(folder, 'series.pvd'), PVD.ending);
    const present = new Set(readdirSync(folder));
    const earlier = frameTimes
      .map((time, index) => ({ time, file: `${frameName(index)}.vti` }))
      .filter(({ file }) => present.has(file));
    let lastTime = earlier.at(-1)?.time;
    return {
      cutBack: (goesOn) => (goesOn ? file.start(PVD.heading + pvdEntries(earlier)) : undefined),
      async append(frame): Promise<void> {
        if (!frame) return;
        const added = frame.time === lastTime ? [] : [{ time: frame.time, file: `${frame.names[0]}.vti` }];
        if (file.length === undefined) await file.start(PVD.heading + pvdEntries([...earlier, ...added]));
        else await file.add(pvdEntries(added));
        lastTime = frame.time;
      },
    };
  },
};
