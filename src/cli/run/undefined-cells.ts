// Notes on a user's fields where they are not finite, since a frame is written all the same.

import { cellSize } from '../../model/grid.js';
import { formatNumber, formatPosition, quote } from '../../model/messages/wording.js';
import { deriveField, fieldRecipes } from '../../model/observing/derived.js';
import { solidMask } from '../../model/observing/fluid.js';
import type { Problem } from '../../model/problem.js';
import type { Snapshot } from '../../model/state.js';
import { pendingIn, statisticsBehind } from '../../model/statistics/pending.js';
import type { Schedule } from '../../simulation/schedule.js';

export class UndefinedCells {
  readonly notes: string[] = [];
  /** The statistics, and the formulas that frames hold or show, that have had no note. */
  private readonly watched: Set<string>;

  constructor(
    private readonly problem: Problem,
    { formats, style: { field = problem.mainField } = {} }: Schedule,
    private readonly onNote: (note: string) => void,
  ) {
    const hasArrays = formats.some((format) => format !== 'png' && format !== 'figure');
    const hasPictures = formats.includes('png') || formats.includes('figure');
    this.watched = new Set([
      ...(problem.statisticFormulas?.keys() ?? []),
      ...(hasArrays ? (problem.formulaFields?.user ?? []) : []),
      ...(hasPictures && !fieldRecipes(problem).has(field) ? [field] : []),
    ]);
  }

  watch(snapshot: Snapshot): void {
    const { grid } = this.problem;
    const { dx, dy } = cellSize(grid);
    const isSolid = solidMask(this.problem);
    for (const field of this.watched) {
      const isPending = pendingIn(statisticsBehind(this.problem, field), snapshot);
      const isUndefined = (value: number, cell: number): boolean =>
        !Number.isFinite(value) && !isSolid?.[cell] && !isPending(cell);
      const values = deriveField(this.problem, snapshot, field);
      const first = values.findIndex(isUndefined);
      if (first < 0) continue;
      const count = values.reduce((sum, value, cell) => sum + Number(isUndefined(value, cell)), 0);
      const x = formatPosition(snapshot.x[first % grid.nx], dx);
      const y = formatPosition(snapshot.y[Math.floor(first / grid.nx)], dy);
      const note =
        `the field ${quote(field)} is not finite in ${count} of ${values.length} cells at t = ${formatNumber(snapshot.time)}, ` +
        `such as ${values[first]} at x = ${x}, y = ${y}; pictures leave those cells out, and a condition such as ` +
        'u > 0 ? log(u) : 0 gives them a value';
      this.watched.delete(field);
      this.notes.push(note);
      this.onNote(note);
    }
  }
}
