// Reads a case's [bed]: an expression, an array, or a raster, which can also give the case its grid.

import { isNpy, readNpy, readNpyHeader } from '../../io/numpy/npy.js';
import { isZip } from '../../io/numpy/zip-reader.js';
import { extentOf, resample, type Raster } from '../../io/rasters/raster.js';
import { readRaster } from '../../io/rasters/read.js';
import type { Equation } from '../../model/equations/equation.js';
import { MAX_CELLS_PER_SIDE, type Grid } from '../../model/grid.js';
import { InputError } from '../../model/messages/errors.js';
import type { Field } from '../../model/problem.js';
import { Archive, cellValues, openFile } from '../data-files.js';
import type { CaseOptions } from '../definition.js';
import type { Entry } from '../entry.js';
import type { Scope } from '../expression/scope.js';
import { noteOnDegrees } from './degrees.js';
import { readField } from './fields.js';
import { readNumber } from './parameters.js';

const KEYS = ['b', 'file', 'nodata', 'variable'] as const;

export class Terrain {
  readonly notes: string[] = [];
  private readonly table: Partial<Record<(typeof KEYS)[number], Entry>>;
  private readonly landHeight?: number;
  private opened?: { bytes: Uint8Array; raster?: Raster };

  constructor(
    private readonly equation: Equation,
    private readonly scope: Scope,
    private readonly given: { written?: Entry; override?: Entry },
    private readonly readFile: CaseOptions['readFile'],
  ) {
    const entry = given.override ?? given.written;
    if (entry && !equation.surface) throw entry.mistake('this equation has no bed');
    const { b, file, nodata, variable } = (this.table = given.written?.table(KEYS) ?? {});
    if (entry && !given.override && Boolean(b) === Boolean(file))
      throw entry.mistake('give either b or file');
    const idle = file ? undefined : (nodata ?? variable);
    if (idle) throw idle.mistake('this key is for a bed from a file');
    this.landHeight = nodata && readNumber(nodata, scope);
  }

  /** The raster's own, for a case that gives none. */
  extent(): Pick<Grid, 'x' | 'y'> | undefined {
    const raster = this.open()?.raster;
    return raster && extentOf(raster);
  }

  cells(): [number, number] | undefined {
    const raster = this.open()?.raster;
    if (!raster || Math.max(raster.columns, raster.rows) <= MAX_CELLS_PER_SIDE)
      return raster && [raster.columns, raster.rows];
    throw this.table.file!.mistake(
      `the raster has more than ${MAX_CELLS_PER_SIDE} cells a side, so the case must give its own cells`,
    );
  }

  /** Without a bed of its own, a case has that of its initial `archive`. */
  bed(grid: Grid, archive?: Archive): Field | undefined {
    const { b, file } = this.table;
    const [written, override] = [b, this.given.override].map(
      (entry) => entry && readField(entry, grid, this.scope, ['x', 'y']),
    );
    if (override ?? written) return override ?? written;
    const bed = file ? this.fromFile(file, grid) : this.equation.surface ? archive?.field('b') : undefined;
    const note =
      bed && noteOnDegrees(grid, bed.data as Float64Array, bed.location.file!, this.opened?.raster);
    if (note) this.notes.push(note);
    return bed;
  }

  private open(): typeof this.opened {
    const { file, variable } = this.table;
    if (!file || this.opened) return this.opened;
    const bytes = openFile(file, this.readFile);
    const isArray = isNpy(bytes) || isZip(bytes) || /\.npy$/i.test(file.text());
    return (this.opened = {
      bytes,
      raster: isArray ? undefined : readRaster(bytes, file.text(), variable?.text()),
    });
  }

  private fromFile(entry: Entry, grid: Grid): Field {
    const { landHeight } = this;
    const file = entry.text();
    const { bytes, raster } = this.open()!;
    if (raster) return { data: resample(raster, grid, file, landHeight), location: { file } };
    const name = this.table.variable?.text() ?? 'b';
    const shape = (): readonly number[] => readNpyHeader(bytes, bytes.length, file).shape;
    const bed = isZip(bytes)
      ? new Archive(entry, grid, () => bytes).field(name)
      : cellValues({ shape, read: () => readNpy(bytes, file) }, grid, { file });
    if (!bed) throw new InputError(`the archive has no array "${name}"`, { file });
    if (landHeight === undefined) return bed;
    return {
      ...bed,
      data: Float64Array.from(bed.data as ArrayLike<number>, (b) => (Number.isNaN(b) ? landHeight : b)),
    };
  }
}
