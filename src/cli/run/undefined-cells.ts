// Notes on a user's fields where they are not finite, since a frame is written all the same.

import { cellSize, centreX, centreY } from '../../model/grid.js';
import { formatNumber, formatPosition, quote } from '../../model/messages/wording.js';
import { fieldRecipes } from '../../model/observing/derived.js';
import { solidMask } from '../../model/observing/fluid.js';
import type { BandedFields } from '../../model/observing/saved-fields.js';
import type { Problem } from '../../model/problem.js';
import { pendingIn, statisticsBehind } from '../../model/statistics/pending.js';
import { isPicture, type Schedule } from '../../simulation/schedule.js';

export class UndefinedCells {
  readonly notes: string[] = [];
  /** The statistics, and the formulas that frames hold or show, that have had no note. */
  private readonly watched: Set<string>;

  constructor(
    private readonly problem: Problem,
    { formats, fields, style: { field = problem.mainField } = {} }: Schedule,
    private readonly onNote: (note: string) => void,
  ) {
    const isSaved = (name: string): boolean =>
      formats.some((format) => format === 'npz' || (!isPicture(format) && (fields?.includes(name) ?? true)));
    this.watched = new Set([
      ...(problem.statisticFormulas?.keys() ?? []),
      ...(problem.formulaFields?.user.filter(isSaved) ?? []),
      ...(formats.some(isPicture) && !fieldRecipes(problem).has(field) ? [field] : []),
    ]);
  }

  async watch(state: BandedFields): Promise<void> {
    if (this.watched.size === 0) return;
    const { problem, watched } = this;
    const { grid } = problem;
    const { dx, dy } = cellSize(grid);
    const isSolid = solidMask(problem);
    const found = new Map<string, { cell: number; value: number; count: number }>();
    for (const band of state.bands) {
      const valuesOf = await state.read(band, [...watched, ...(problem.statisticFormulas?.keys() ?? [])]);
      for (const field of watched) {
        const statistics = statisticsBehind(problem, field);
        const fields = Object.fromEntries(statistics.map(({ name }) => [name, valuesOf(name)]));
        const isPending = pendingIn(statistics, { time: state.time, fields });
        valuesOf(field).forEach((value, n) => {
          const cell = band.first * grid.nx + n;
          if (Number.isFinite(value) || isSolid?.[cell] || isPending(n)) return;
          if (!found.has(field)) found.set(field, { cell, value, count: 0 });
          found.get(field)!.count++;
        });
      }
    }
    for (const [field, { cell, value, count }] of found) {
      const x = formatPosition(centreX(grid, cell % grid.nx), dx);
      const y = formatPosition(centreY(grid, Math.floor(cell / grid.nx)), dy);
      const note =
        `the field ${quote(field)} is not finite in ${count} of ${grid.nx * grid.ny} cells at t = ${formatNumber(state.time)}, ` +
        `such as ${value} at x = ${x}, y = ${y}; pictures leave those cells out, and a condition such as ` +
        'u > 0 ? log(u) : 0 gives them a value';
      this.watched.delete(field);
      this.notes.push(note);
      this.onNote(note);
    }
  }
}
