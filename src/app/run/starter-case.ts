// A case to start from, for a data file that is dropped in without one.

import type { CaseSource } from '../../cases/built-in.js';
import { matchName } from '../../cases/names.js';
import { spellingsOf } from '../../cases/tables/fields.js';
import { headOf, wholeOf } from '../../io/data-file.js';
import { isNpy, readNpy } from '../../io/numpy/npy.js';
import { readNpz } from '../../io/numpy/npz.js';
import { cellsOf, equationThat, gridOfArrays } from '../../io/numpy/saved-state.js';
import { isZip } from '../../io/numpy/zip-reader.js';
import { readOutline } from '../../io/outline/read.js';
import { rangeOf } from '../../io/pictures/colour-maps.js';
import { BedFile } from '../../io/rasters/bed-file.js';
import { extentOf, type Raster } from '../../io/rasters/raster.js';
import { openRaster } from '../../io/rasters/read.js';
import type { FindFile } from '../../io/rasters/sidecars.js';
import type { EquationName } from '../../model/equations/index.js';
import type { Point } from '../../model/geometry/solid.js';
import type { Grid } from '../../model/grid.js';
import { InputError } from '../../model/messages/errors.js';
import { equationOf } from '../../model/problem.js';

const MOST_CELLS_A_SIDE = 256;
const MOST_SAMPLES = 1e6;
/** Of a raster that is larger, the case takes the middle. */
const MOST_RASTER_CELLS_A_SIDE = 4096;

const short = (value: number): number => Number(value.toPrecision(3));

function heading(file: string, equation: string, { nx, ny, x, y }: Grid): string {
  return `title = ${JSON.stringify(file)}
equation = "${equation}"
scheme = "gf2"
domain = { x = [${x.join(', ')}], y = [${y.join(', ')}] }
cells = [${nx}, ${ny}]`;
}

/** The sea's, for a bed that has one. Any other is filled to a third of its area. */
function waterLevel(heights: Float64Array): number {
  const [lowest, third, highest] = [0, 1 / 3, 1].map(
    (share) => heights[Math.floor(share * (heights.length - 1))],
  );
  if (heights[heights.length >> 4] < 0) return 0;
  return third > lowest ? third : lowest + (short((highest - lowest) / 2) || 1);
}

/** The side along which most of the bed is under water. */
function seaSide({ columns, rows, values }: Raster, level: number): string {
  const wetShare = (first: number, stride: number, count: number): number =>
    Array.from({ length: count }, (_, n) => values[first + n * stride]).filter((b) => b < level).length /
    count;
  const shares = {
    left: wetShare(0, columns, rows),
    right: wetShare(columns - 1, columns, rows),
    bottom: wetShare(0, 1, columns),
    top: wetShare((rows - 1) * columns, 1, columns),
  };
  return Object.entries(shares).sort((a, b) => b[1] - a[1])[0][0];
}

/** Still water, with a hump that falls where it is deep. */
function overBed(file: string, raster: Raster, mostCells = MOST_CELLS_A_SIDE): string {
  const { columns, rows, x0, y0, dx, dy, values } = raster;
  const stride = Math.ceil(values.length / MOST_SAMPLES);
  const heights = values.filter((height, cell) => cell % stride === 0 && Number.isFinite(height)).sort();
  if (heights.length === 0) throw new InputError('the raster holds no data', { file });
  const shrink = Math.max(1, Math.max(columns, rows) / mostCells);
  const grid = { ...extentOf(raster), nx: Math.ceil(columns / shrink), ny: Math.ceil(rows / shrink) };
  const level = waterLevel(heights);
  const [depth, deepest] = [level - heights[0], values.indexOf(heights[0])];
  const size = Math.min(columns * dx, rows * dy);
  const [x, y] = [x0 + (deepest % columns) * dx, y0 + Math.floor(deepest / columns) * dy];
  const land = Math.max(heights.at(-1)!, level + depth);
  const [endTime, side] = [short((2 * size) / Math.sqrt(10 * depth)), seaSide(raster, level)];
  return `${heading(file, 'shallow-water', grid)}
end_time = ${endTime}

[parameters]
level = ${level}
hump = ${short(depth / 5)}

[bed]
file = ${JSON.stringify(file)}
${values.every(Number.isFinite) ? '' : `nodata = ${land} # cells without data are land of this height\n`}
[initial]
eta = "level + (b < level) * hump * exp(-(hypot(x - ${x}, y - ${y}) / ${short(size / 8)})^2)"
u = 0
v = 0

[physics]
dry_depth = ${short(depth * 1e-4)}

[boundary]
all = "wall"
# For a tide, remove the # from one of the next two lines. The file has two columns: the time and the level.
# ${side} = { kind = "level", value = "level + hump * sin(2 * pi * t / ${endTime})" }
# ${side} = { kind = "level", file = "tide.csv" }

# For a gauge under Plots, remove the # from the next two lines.
# [monitor]
# gauge = "at(eta, ${x}, ${y})"
`;
}

function fromState(file: string, bytes: Uint8Array): string {
  const arrays = readNpz(bytes, file);
  const find = (names: string[]): string | undefined =>
    names.map((name) => matchName(name, [...arrays.keys()])).find(Boolean);
  const spellings = (equation: EquationName): string[][] => spellingsOf(equationOf({ equation }));
  const equation = equationThat((name) => spellings(name).every(find), file);
  const grid = gridOfArrays(arrays, find(spellings(equation)[0])!, file);
  return `${heading(file, equation, grid)}
end_time = 1

# The file holds only the fields. Enter the parameters, the physics and the boundaries of the run that made it.
[initial]
file = ${JSON.stringify(file)}

[boundary]
all = "${equation === 'shallow-water' ? 'wall' : 'periodic'}"
`;
}

/** A viscous wind past the body, which is scaled to a size of 1. */
function aroundOutline(file: string, points: readonly Point[]): string {
  const ranges = [0, 1].map((axis) => rangeOf(points.map((point) => point[axis])));
  const scale = short(1 / Math.max(...ranges.map(([low, high]) => high - low)));
  const [x, y] = ranges.map(([low, high]) => Number(((scale * (low + high)) / 2).toFixed(3)));
  return `${heading(file, 'euler', { nx: 192, ny: 120, x: [-1.5, 2.5], y: [-1.25, 1.25] })}
end_time = 8
main_field = "speed"

[parameters]
angle = 8 # of attack, in degrees
reynolds = 1000 # of the wind and the body's size, which are both 1
mach = 0.4

[range]
angle = [-10, 30]

[define]
a = "angle * pi / 180"

[physics]
viscosity = "1 / reynolds"

[solid]
file = ${JSON.stringify(file)}
scale = ${scale}
angle = "angle"
# This keeps the body's middle at (0, 0).
shift = ["${-x} * cos(a) - (${y}) * sin(a)", "${x} * sin(a) - (${y}) * cos(a)"]

[initial]
rho = 1
u = 1
v = 0
p = "1 / (gamma * mach^2)"

[boundary]
all = "open"

[monitor]
lift = "2 * integral(force_y)"
drag = "2 * integral(force_x)"
`;
}

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** A text of points that are no raster, and that turn back, as those of a series do not. */
export function outlineIn(file: string, find: FindFile): Point[] | undefined {
  if (!/\.(dat|txt)$/i.test(file) || attempt(() => openRaster(find(file)!, file, find))) return undefined;
  const points = attempt(() => readOutline(wholeOf(find(file)!, file), file))?.polygons.flat();
  return points?.some(([x], n) => n > 0 && x < points[n - 1][0]) ? points : undefined;
}

function middleOf(bed: BedFile): Raster {
  const { columns, rows, x0, y0, dx, dy } = bed.geometry;
  const centres = (first: number, count: number, spacing: number): [number, number] => {
    const skipped = Math.max(0, Math.floor((count - MOST_RASTER_CELLS_A_SIDE) / 2));
    return [first + skipped * spacing, first + (count - 1 - skipped) * spacing];
  };
  return bed.over({ x: centres(x0, columns, dx), y: centres(y0, rows, dy) });
}

function starterText(file: string, find: FindFile): string {
  const contents = find(file)!;
  const head = headOf(contents, 64);
  const outline = outlineIn(file, find);
  if (outline) return aroundOutline(file, outline);
  if (!isZip(head) && !isNpy(head))
    return overBed(file, middleOf(new BedFile(openRaster(contents, file, find), file)));
  const bytes = wholeOf(contents, file);
  if (isZip(bytes)) return fromState(file, bytes);
  const { shape, values } = readNpy(bytes, file);
  const [columns, rows] = cellsOf(shape, file);
  return overBed(
    file,
    { columns, rows, x0: 0.5, y0: 0.5, dx: 1, dy: 1, values: Float64Array.from(values) },
    Infinity,
  );
}

export function starterCase(file: string, find: FindFile): CaseSource {
  return { fileName: `${file.replace(/\.\w+$/, '')}.toml`, text: starterText(file, find) };
}
