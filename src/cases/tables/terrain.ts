// Reads a case's [bed]: an expression, an array, or a raster, which can also give the case its grid.

import { headOf, wholeOf, type DataFile } from '../../io/data-file.js';
import { isNpy } from '../../io/numpy/npy.js';
import { isZip } from '../../io/numpy/zip-reader.js';
import { rangeOf } from '../../io/pictures/colour-maps.js';
import { BedFile } from '../../io/rasters/bed-file.js';
import { isNoHeight, suspectAmong } from '../../io/rasters/marks.js';
import { extentOf, resample } from '../../io/rasters/raster.js';
import { openRaster } from '../../io/rasters/read.js';
import { unitOfGravity } from '../../io/rasters/units.js';
import type { Equation } from '../../model/equations/equation.js';
import type { Georeference } from '../../model/georeference.js';
import { MAX_CELLS_PER_SIDE, type Grid } from '../../model/grid.js';
import { InputError } from '../../model/messages/errors.js';
import type { Field } from '../../model/problem.js';
import { Archive, npyField } from '../arrays.js';
import { finderOf, openDataFile } from '../data-files.js';
import type { CaseOptions } from '../definition.js';
import type { Entry } from '../entry.js';
import type { Scope } from '../expression/scope.js';
import { noteOnDegrees } from './degrees.js';
import { readField } from './fields.js';
import { readNumber } from './values.js';

const KEYS = ['b', 'file', 'nodata', 'scale', 'variable'] as const;

/** Whether some cells have this height, and it is further below the mean than twice the rest of the relief. */
function isPit(height: number | undefined, heights: Float64Array): boolean {
  if (height === undefined || !heights.includes(height)) return false;
  const mean = heights.reduce((sum, b) => sum + b) / heights.length;
  return mean - height > 2 * (rangeOf(heights)[1] - mean) && height < mean - 1e-9 * Math.abs(mean);
}

export class Terrain {
  readonly notes: string[] = [];
  private readonly table: Partial<Record<(typeof KEYS)[number], Entry>>;
  private readonly landHeight?: number;
  private readonly scale?: number;
  private opened?: { contents: DataFile; raster?: BedFile };

  constructor(
    private readonly equation: Equation,
    private readonly scope: Scope,
    private readonly given: { written?: Entry; override?: Entry },
    private readonly readFile: CaseOptions['readFile'],
    private readonly gravity: number,
  ) {
    const entry = given.override ?? given.written;
    if (entry && !equation.surface) throw entry.mistake('this equation has no bed');
    const { b, file, nodata, scale, variable } = (this.table = given.written?.table(KEYS) ?? {});
    if (entry && !given.override && Boolean(b) === Boolean(file))
      throw entry.mistake('give either b or file');
    const idle = file ? undefined : (nodata ?? scale ?? variable);
    if (idle) throw idle.mistake('this key is for a bed from a file');
    this.landHeight = nodata && readNumber(nodata, scope);
    this.scale = scale && readNumber(scale, scope);
    if (this.scale === 0) throw scale!.mistake('must not be 0');
  }

  /** The raster's own, for a case that gives none. */
  extent(): Pick<Grid, 'x' | 'y'> | undefined {
    const raster = this.open()?.raster;
    return raster && extentOf(raster.geometry);
  }

  cells(): [number, number] | undefined {
    const raster = this.open()?.raster?.geometry;
    if (!raster || Math.max(raster.columns, raster.rows) <= MAX_CELLS_PER_SIDE)
      return raster && [raster.columns, raster.rows];
    throw this.table.file!.mistake(
      `the raster has more than ${MAX_CELLS_PER_SIDE} cells per side, so the case must give its own cells`,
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
    if (file && bed && isPit(this.landHeight, bed.data as Float64Array)) {
      const reason =
        'the cells without data get this height, and form a pit far below the terrain; to keep water out of them, give a height above it';
      this.notes.push(this.table.nodata!.mistake(reason).message);
    }
    for (const remark of this.opened?.raster?.remarks ?? []) this.notes.push(`${file!.text()}: ${remark}`);
    return bed;
  }

  /** Call it after `bed`. */
  get georeference(): Georeference | undefined {
    return this.opened?.raster?.georeference;
  }

  private open(): typeof this.opened {
    const { file, variable } = this.table;
    if (!file || this.opened) return this.opened;
    const [contents, path] = [openDataFile(file, this.readFile), file.text()];
    const head = headOf(contents, 64);
    if (isNpy(head) || isZip(head) || /\.npy$/i.test(path)) return (this.opened = { contents });
    const source = openRaster(contents, path, finderOf(this.readFile), variable?.text());
    return (this.opened = {
      contents,
      raster: new BedFile(source, path, unitOfGravity(this.gravity), this.scale),
    });
  }

  private fromFile(entry: Entry, grid: Grid): Field {
    const { landHeight, scale = 1 } = this;
    const file = entry.text();
    const { contents, raster } = this.open()!;
    if (raster) return { data: resample(raster.over(grid), grid, file, landHeight), location: { file } };
    const bytes = wholeOf(contents, file);
    const name = this.table.variable?.text() ?? 'b';
    const bed = isZip(bytes) ? new Archive(bytes, file, grid).field(name) : npyField(bytes, file, grid);
    if (!bed) throw new InputError(`the archive has no array "${name}"`, { file });
    const heights = Float64Array.from(bed.data as ArrayLike<number>, (b) => (isNoHeight(b) ? NaN : b));
    const suspect = suspectAmong(heights);
    if (suspect)
      this.notes.push(
        `${file}: it holds ${suspect}, which is taken as a height; if that marks no data, put NaN in its place`,
      );
    return { ...bed, data: heights.map((b) => (Number.isNaN(b) ? (landHeight ?? b) : scale * b)) };
  }
}
