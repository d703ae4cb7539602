// Keeps run.nc whole at every moment: the data go to the disk first, and then the header counts them.

import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { headOf, rangesOf, type DataFile } from '../../../io/data-file.js';
import type { Chunks } from '../../../io/numpy/npz.js';
import { piecesOf } from '../../../io/pieces.js';
import { viewOf } from '../../../io/bytes.js';
import { NUMBER_BYTES, readLayout, recordCount, type Layout } from '../../../io/output/classic-netcdf.js';
import { RunFile, type Extent } from '../../../io/output/netcdf.js';
import { InputError } from '../../../model/messages/errors.js';
import { changeFile, openDataFile, writeAtomically } from '../../files.js';
import type { Frame, Output, Writer } from './writer.js';

/** It holds the text of a case. */
const LONGEST_HEADER = 2 ** 23;
const COPY_BYTES = 2 ** 22;
/** More room for the history means a copy of the file, so a large grid starts with much. */
const LEAST_ROWS = { always: 2 ** 10, perCell: 1 / 64 };

function rowCapacityOf({ problem: { endTime, grid }, records: { schedule, history } }: Output): number {
  const { every = Infinity, historyEvery = Infinity, at, stepLimit } = schedule;
  const planned = stepLimit === undefined ? endTime / every + endTime / historyEvery + at.length + 2 : 0;
  const rows = Math.max(history.length, planned, LEAST_ROWS.always, LEAST_ROWS.perCell * grid.nx * grid.ny);
  return 2 ** Math.ceil(Math.log2(rows));
}

const endOf = ({ recordStart, recordBytes }: Layout, frames: number): number =>
  recordStart + frames * recordBytes;

export class NetCdfWriter implements Writer {
  private readonly path: string;
  private readonly file: RunFile;
  /** Of the file as it is. */
  private layout?: Layout;
  private frames = 0;
  private lastTime?: number;
  /** Once this process has written the history. */
  private written?: Extent;

  constructor(private readonly output: Output) {
    const { source, schedule } = output.records;
    this.path = join(output.folder, 'run.nc');
    this.file = new RunFile(output.problem, source.text, schedule.fields);
    if (!existsSync(this.path)) return;
    const found = (this.layout = readLayout(headOf(openDataFile(this.path), LONGEST_HEADER)));
    if (!found)
      throw new InputError(`${this.path} is damaged, or another program has changed it; move it away`);
    // A copy of the file may have been cut short.
    const whole = Math.floor((statSync(this.path).size - found.recordStart) / found.recordBytes);
    this.frames = Math.max(0, Math.min(found.lengths[0], whole));
    const wanted = this.file.layout({ frames: 0, rows: 1, rowCapacity: 1 });
    const shapeOf = ({ inRecords, recordBytes }: Layout): string => [recordBytes, ...inRecords].join();
    if (schedule.formats.includes('nc') && shapeOf(found) !== shapeOf(wanted))
      throw new InputError(
        `${this.path} holds ${found.inRecords.slice(0, -2).join(', ')}; to save other fields, choose another folder with --out`,
      );
  }

  async cutBack(goesOn: boolean): Promise<void> {
    const [layout, contents] = [this.layout!, openDataFile(this.path)];
    const { frameTimes, history } = this.output.records;
    const latest = (goesOn ? frameTimes.at(-1) : history.at(-1)?.[0]) ?? -Infinity;
    // The time and the step end each frame.
    const timeOf = (frame: number): number =>
      viewOf(rangesOf(contents, [[endOf(layout, frame + 1) - 2 * NUMBER_BYTES, NUMBER_BYTES]])[0]).getFloat64(
        0,
      );
    while (this.frames > 0 && timeOf(this.frames - 1) > latest) this.frames--;
    this.lastTime = this.frames > 0 ? timeOf(this.frames - 1) : undefined;
    await changeFile(this.path, (file) => {
      file.write(0, recordCount(this.frames));
      file.sync();
      file.truncate(endOf(layout, this.frames));
    });
  }

  async append(frame?: Frame): Promise<void> {
    const { history } = this.output.records;
    const isNew = frame !== undefined && frame.time !== this.lastTime;
    const before = { frames: this.frames, rows: history.length, rowCapacity: rowCapacityOf(this.output) };
    if (this.written?.rowCapacity !== before.rowCapacity) await this.makeRoom(before);
    const firstRow = this.written!.rows;
    if (!isNew && firstRow === history.length) return;
    const after = { ...before, frames: this.frames + Number(isNew) };
    const layout = this.file.layout(after);
    await changeFile(this.path, async (file) => {
      try {
        if (isNew)
          for await (const piece of piecesOf(this.file.frame(layout, this.frames, frame), frame))
            file.write(...piece);
        for (const piece of this.file.rows(layout, history, firstRow, history.length)) file.write(...piece);
        file.sync();
      } catch (error) {
        file.truncate(endOf(layout, this.frames));
        throw error;
      }
      file.write(0, layout.header);
    });
    [this.frames, this.written] = [after.frames, after];
    if (isNew) this.lastTime = frame.time;
  }

  /** Brings all before the frames up to date: in place if nothing moves, and otherwise in a copy. */
  private async makeRoom(extent: Extent): Promise<void> {
    const { history } = this.output.records;
    const [old, layout] = [this.layout, this.file.layout(extent)];
    const asFound = old && this.file.layout({ ...extent, frames: old.lengths[0], rows: old.lengths[1] });
    if (old && Buffer.compare(asFound!.header, old.header) === 0) {
      await changeFile(this.path, (file) => {
        // The file may count more rows than the checkpoint has, or fewer.
        const rewrite = (first: number, end: number): void => {
          for (const piece of this.file.rows(layout, history, first, end)) file.write(...piece);
        };
        rewrite(0, extent.rows);
        file.sync();
        file.write(0, layout.header);
        file.sync();
        rewrite(extent.rows, extent.rowCapacity);
      });
    } else await writeAtomically(this.path, this.copy(extent, old && openDataFile(this.path)));
    [this.layout, this.written] = [layout, extent];
  }

  private *copy(extent: Extent, contents?: DataFile): Chunks {
    yield* this.file.start(extent, this.output.records.history);
    if (!contents) return;
    const end = endOf(this.layout!, extent.frames);
    for (let at = this.layout!.recordStart; at < end; at += COPY_BYTES)
      yield* rangesOf(contents, [[at, Math.min(COPY_BYTES, end - at)]]);
  }
}
