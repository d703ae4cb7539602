// The units of results, as UDUNITS spells them. A case names none, so they are known only from the gravity of shallow water.

import { cellSize, clamp, type Grid } from '../../model/grid.js';
import { equationOf, type Problem } from '../../model/problem.js';
import { statisticsAmong } from '../../model/statistics/pending.js';
import { takesCondition } from '../../model/statistics/statistic.js';
import { FEET, METRES, unitOfGravity } from '../rasters/units.js';

const LENGTHS: readonly (readonly [name: string, metres: number])[] = [
  ['m', METRES.metres],
  ['ft', FEET.metres],
  ['US_survey_foot', 1200 / 3937],
  ['km', 1000],
];
/** L is the case's unit of length. */
const DIMENSIONS: readonly (readonly [RegExp, string])[] = [
  [/^(delta_h|h|h_max|eta|b)$/, 'L'],
  [/^(delta_)?h[uv]$/, 'L2 s-1'],
  [/^(u|v|speed)$/, 'L s-1'],
  [/^vorticity$/, 's-1'],
  [/^froude$/, '1'],
  [/^t$/, 's'],
];

function lengthNamed(metres: number): string {
  return LENGTHS.find(([, size]) => Math.abs(size / metres - 1) < 1e-9)?.[0] ?? `${metres} m`;
}

/** Of a built-in field, of a statistic of one, or of the time `t`. */
export function unitOf(problem: Problem, field: string): string | undefined {
  const [statistic] = statisticsAmong(problem, [field]);
  if (statistic) {
    const { term, fields } = problem.statisticFormulas!.get(field)!;
    if (takesCondition(statistic)) return unitOf(problem, 't');
    return term.form || fields.length === 0 ? undefined : unitOf(problem, fields[0]);
  }
  const length = equationOf(problem).surface && unitOfGravity(problem.parameters.gravity);
  if (!length || problem.formulaFields?.user.includes(field)) return undefined;
  return DIMENSIONS.find(([names]) => names.test(field))?.[1].replace('L', lengthNamed(length.metres));
}

/** Of x and y on the bed's map. */
export function mapUnitOf(problem: Problem): string | undefined {
  const { metres } = problem.georeference ?? {};
  return metres ? lengthNamed(metres) : unitOf(problem, 'b');
}

/** The grid in that unit, without the last digits, which only come from converting it there and back. */
export function gridOnMap({ grid, georeference: { scale } = { scale: 1 } }: Problem): Grid {
  if (scale === 1) return grid;
  const { dx, dy } = cellSize(grid);
  const onMap = ([low, high]: Grid['x'], spacing: number): Grid['x'] => {
    const digits = clamp(7 - Math.floor(Math.log10(spacing / scale)), 0, 100);
    return [Number((low / scale).toFixed(digits)), Number((high / scale).toFixed(digits))];
  };
  return { ...grid, x: onMap(grid.x, dx), y: onMap(grid.y, dy) };
}
