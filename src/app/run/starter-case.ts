// A case to start from, for a data file that is dropped in without one.

import type { CaseSource } from '../../cases/built-in.js';
import { spellingsOf } from '../../cases/fields.js';
import { matchName } from '../../cases/names.js';
import { rangeOf } from '../../io/colour-maps.js';
import { readEsri } from '../../io/esri.js';
import { formatShape, isNpy, readNpy } from '../../io/npy.js';
import { readNpz } from '../../io/npz.js';
import { isZip } from '../../io/zip-reader.js';
import { EQUATION_NAMES } from '../../model/equations/index.js';
import { InputError } from '../../model/errors.js';
import { equationOf } from '../../model/problem.js';

const MOST_CELLS_A_SIDE = 256;

type Span = readonly [number, number];

const short = (value: number): number => Number(value.toPrecision(3));

function heading(file: string, equation: string, x: Span, y: Span, cells: readonly number[]): string {
  return `title = ${JSON.stringify(file)}
equation = "${equation}"
scheme = "gf2"
domain = { x = [${x.join(', ')}], y = [${y.join(', ')}] }
cells = [${cells.join(', ')}]`;
}

function gridOf(shape: readonly number[], file: string): [number, number] {
  if (shape.length !== 2)
    throw new InputError(`expected an array of shape (ny, nx), found ${formatShape(shape)}`, { file });
  return [shape[1], shape[0]];
}

/** Still water above the highest point of the bed, with a hump that falls. */
function overBed(file: string, bed: ArrayLike<number>, x: Span, y: Span, cells: readonly number[]): string {
  const [lowest, highest] = rangeOf(bed);
  const cover = short((highest - lowest) / 2) || 1;
  const size = Math.min(x[1] - x[0], y[1] - y[0]);
  return `${heading(file, 'shallow-water', x, y, cells)}
end_time = ${short(size / Math.sqrt(10 * cover))}

[parameters]
level = ${highest + cover}
hump = ${short(cover / 5)}

[bed]
file = ${JSON.stringify(file)}

[initial]
eta = "level + hump * exp(-(hypot(x - ${(x[0] + x[1]) / 2}, y - ${(y[0] + y[1]) / 2}) / ${short(size / 12)})^2)"
u = 0
v = 0

[boundary]
all = "wall"
`;
}

function fromState(file: string, bytes: Uint8Array): string {
  const arrays = readNpz(bytes, file);
  const find = (names: string[]): string | undefined =>
    names.map((name) => matchName(name, [...arrays.keys()])).find(Boolean);
  const spellings = (equation: (typeof EQUATION_NAMES)[number]): string[][] =>
    spellingsOf(equationOf({ equation }));
  // Euler's primitives include those of acoustics, so the one with the most fields wins.
  const [equation] = EQUATION_NAMES.filter((name) => spellings(name).every(find)).sort(
    (a, b) => spellings(b).length - spellings(a).length,
  );
  if (!equation)
    throw new InputError("the archive is no checkpoint, and does not hold any equation's fields", { file });
  const cells = gridOf(arrays.get(find(spellings(equation)[0])!)!.shape(), file);
  const [x, y] = ['x', 'y'].map((axis): Span => {
    const centres = arrays.get(axis)?.read().values ?? [];
    if (centres.length < 2) return [0, 1];
    const half = (centres[1] - centres[0]) / 2;
    return [
      Number((centres[0] - half).toFixed(12)),
      Number((centres[centres.length - 1] + half).toFixed(12)),
    ];
  });
  return `${heading(file, equation, x, y, cells)}\nend_time = 1\n\n[initial]\nfile = ${JSON.stringify(file)}\n`;
}

function starterText(file: string, bytes: Uint8Array): string {
  if (isZip(bytes)) return fromState(file, bytes);
  if (isNpy(bytes)) {
    const { shape, values } = readNpy(bytes, file);
    const cells = gridOf(shape, file);
    return overBed(file, values, [0, cells[0]], [0, cells[1]], cells);
  }
  const { columns, rows, x0, y0, dx, dy, values } = readEsri(bytes, file);
  const shrink = Math.max(1, Math.max(columns, rows) / MOST_CELLS_A_SIDE);
  const cells = [columns, rows].map((count) => Math.ceil(count / shrink));
  return overBed(
    file,
    values,
    [x0 - dx / 2, x0 + (columns - 0.5) * dx],
    [y0 - dy / 2, y0 + (rows - 0.5) * dy],
    cells,
  );
}

export function starterCase(file: string, bytes: Uint8Array): CaseSource {
  return { fileName: `${file.replace(/\.\w+$/, '')}.toml`, text: starterText(file, bytes) };
}
