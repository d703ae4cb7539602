// Which of a table's three or four columns hold an outline.

import type { NumberRow } from './rows.js';

type Columns = readonly [x: number, y: number];

interface Layout {
  /** Those of the whole loop, or of the upper surface if there is a `lower` one. */
  readonly columns: Columns;
  readonly lower?: Columns;
  /** For a table that could also be read in another way. */
  readonly doubt?: string;
}

const BESIDE_ONE_X: Layout = { columns: [0, 1], lower: [0, 2] };
const NUMBERED: Layout = { columns: [1, 2] };
/** As a share of the chord: two surfaces start and end this close in x. */
const SAME_EDGE = 0.25;

export function layoutOf(rows: readonly NumberRow[]): Layout | undefined {
  const [first, last] = [rows[0].values, rows.at(-1)!.values];
  const stepsOf = (k: number): number[] => rows.slice(1).map((row, n) => row.values[k] - rows[n].values[k]);
  const isEven = (k: number, step: number): boolean => stepsOf(k).every((each) => each === step);
  const halts = (k: number): number => stepsOf(k).filter((step) => step <= 0).length;
  // A table of two surfaces may repeat a station.
  const rises = (k: number): boolean => halts(k) <= 1;

  if (first.length === 4) {
    const sharesEdges = [first, last].every(
      (row) => Math.abs(row[0] - row[2]) <= SAME_EDGE * (last[0] - first[0]),
    );
    return rises(0) && rises(2) && sharesEdges ? { columns: [0, 1], lower: [2, 3] } : undefined;
  }
  if (first.length !== 3) return undefined;

  const isStacked = rows.every(({ values }) => values[1] >= values[2]);
  const asSurfaces = {
    ...BESIDE_ONE_X,
    doubt: 'its columns are taken as x, upper y and lower y; if they are not, keep only x and y',
  };
  const constant = [2, 1, 0].find((k) => isEven(k, 0));
  if (constant !== undefined)
    return halts(0) === 0 && isStacked
      ? asSurfaces
      : { columns: [constant === 0 ? 1 : 0, constant === 2 ? 1 : 2] };
  if (!isEven(0, 1)) return rises(0) ? BESIDE_ONE_X : undefined;
  const couldBeSurfaces = isStacked && (first[1] === first[2] || rises(1));
  if (!couldBeSurfaces) return NUMBERED;
  if (first[0] !== 1) return asSurfaces;
  return {
    ...NUMBERED,
    doubt: 'its first column is taken as the number of the row; if it is x, give x and y for each surface',
  };
}
