// Whether a case starts with dry land, which decides its default scheme and time step.

import { centreX, centreY } from '../../model/grid.js';
import { describeCell } from '../../model/messages/faults.js';
import { equationOf, type Field, type Problem } from '../../model/problem.js';

/** Loading a case must stay quick, so on a larger grid formulas get a glance at this many cells first. */
const CELLS_IN_A_GLANCE = 2 ** 18;
/** Of the largest depth. A glance that finds shallower water may have missed an island. */
const SHALLOW = 1 / 16;

export type Start = Pick<Problem, 'equation' | 'grid' | 'bed' | 'initial'>;

export interface DryStart {
  readonly deepest: number;
  /** Where the first dry cell is, in words. */
  readonly place?: string;
}

/** Values that are no depth at all are left for the sampler to report, as is a dry cell that a glance missed. A start that `mayDry` counts as dry. */
export function findDryStart({ equation, grid, bed, initial }: Start, mayDry = false): DryStart | undefined {
  const { fields, surface } = equationOf({ equation });
  if (!surface) return undefined;
  const givesSurface = surface in initial;
  const water = initial[givesSurface ? surface : fields[0]];

  function scan(stride: number): { shallowest: number; deepest: number; place?: string } {
    const found: ReturnType<typeof scan> = { shallowest: Infinity, deepest: 0 };
    const after = (index: number, count: number): number =>
      index < count - 1 ? Math.min(index + stride, count - 1) : count;
    for (let j = 0; j < grid.ny; j = after(j, grid.ny)) {
      const y = centreY(grid, j);
      const valueOf = ({ data }: Field, i: number, b: number): number =>
        typeof data === 'function' ? data(centreX(grid, i), y, b, 0) : data[j * grid.nx + i];
      for (let i = 0; i < grid.nx; i = after(i, grid.nx)) {
        const b = bed ? valueOf(bed, i, 0) : 0;
        const depth = valueOf(water, i, b) - (givesSurface ? b : 0);
        if (depth < found.shallowest) found.shallowest = depth;
        if (depth > found.deepest && depth < Infinity) found.deepest = depth;
        if (givesSurface ? depth <= 0 : depth === 0) found.place ??= describeCell(grid, i, j);
      }
    }
    return found;
  }

  const isFormula = [water, bed ?? water].every(({ data }) => typeof data === 'function');
  const stride = isFormula ? Math.ceil(Math.sqrt((grid.nx * grid.ny) / CELLS_IN_A_GLANCE)) : 1;
  const glance = scan(stride);
  const { deepest, place } =
    stride > 1 && !mayDry && glance.shallowest <= SHALLOW * glance.deepest ? scan(1) : glance;
  return place === undefined && !mayDry ? undefined : { deepest, place };
}
