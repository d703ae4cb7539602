// Reads a case's [physics], and turns drying on for a start with dry land.

import {
  COEFFICIENT_NAMES,
  lackedBy,
  NO_COEFFICIENTS,
  type CoefficientName,
  type Coefficients,
} from '../../model/coefficients.js';
import { InputError, type InputLocation } from '../../model/messages/errors.js';
import { describeCell } from '../../model/messages/faults.js';
import { centreX, centreY } from '../../model/grid.js';
import { equationOf, type Field, type Problem } from '../../model/problem.js';
import { SAFE_SCHEME, type SchemeName } from '../../model/schemes.js';
import type { Entry } from '../entry.js';
import type { Scope } from '../expression/scope.js';
import { readNumber } from './parameters.js';

/** Of the largest depth at the start. */
const DEFAULT_DRY_DEPTH = 1e-4;

type Start = Pick<Problem, 'equation' | 'grid' | 'bed' | 'initial'>;

interface DryStart {
  readonly deepest: number;
  /** Where the first dry cell is, in words. */
  readonly place: string;
}

/** Values that are no depth at all are left for the sampler to report. */
function findDryStart({ equation, grid, bed, initial }: Start): DryStart | undefined {
  const { fields, surface } = equationOf({ equation });
  if (!surface) return undefined;
  const givesSurface = surface in initial;
  const water = initial[givesSurface ? surface : fields[0]];
  let deepest = 0;
  let place: string | undefined;
  for (let j = 0, cell = 0; j < grid.ny; j++) {
    const y = centreY(grid, j);
    const valueOf = ({ data }: Field, x: number, b: number): number =>
      typeof data === 'function' ? data(x, y, b, 0) : data[cell];
    for (let i = 0; i < grid.nx; i++, cell++) {
      const x = centreX(grid, i);
      const b = bed ? valueOf(bed, x, 0) : 0;
      const depth = valueOf(water, x, b) - (givesSurface ? b : 0);
      if (depth > deepest && depth < Infinity) deepest = depth;
      if (givesSurface ? depth <= 0 : depth === 0) place ??= describeCell(grid, i, j);
    }
  }
  return place === undefined ? undefined : { deepest, place };
}

export class PhysicsReader {
  readonly coefficients: Coefficients;
  private readonly locations: Partial<Record<CoefficientName, InputLocation>> = {};
  private readonly dryStart?: DryStart;

  /** Each of `tables` replaces what those before it give. */
  constructor(start: Start, scope: Scope, tables: readonly (Entry | undefined)[]) {
    const values = { ...NO_COEFFICIENTS };
    const { coefficients: own = [], surface } = equationOf(start);
    const valid = 'dye' in start.initial ? [...own, 'dye_diffusion'] : own;
    for (const [key, entry] of tables.flatMap((table) =>
      Object.entries(table?.table(COEFFICIENT_NAMES) ?? {}),
    )) {
      const name = key as CoefficientName;
      const value = readNumber(entry, scope);
      if (value < 0) throw entry.mistake(`must not be negative, but is ${value}`);
      if (name === 'dye_diffusion' && !valid.includes(name))
        throw entry.mistake('the case has no dye; give one under [initial]');
      if (!valid.includes(name))
        throw entry.mistake(
          `${start.equation} has no ${name} (it has ${own.join(', ') || 'no such coefficient'})`,
        );
      values[name] = value;
      this.locations[name] = entry.location;
    }
    this.dryStart = values.dry_depth > 0 ? undefined : findDryStart(start);
    if (this.dryStart) {
      const { deepest } = this.dryStart;
      const { location } = start.initial[surface!] ?? Object.values(start.initial)[0];
      if (deepest === 0) {
        throw new InputError(
          'every cell starts dry; if water is to come in through a side, set dry_depth under [physics] to about 1e-4 of its depth',
          location,
        );
      }
      values.dry_depth = DEFAULT_DRY_DEPTH * deepest;
      this.locations.dry_depth = location;
    }
    this.coefficients = values;
  }

  checkScheme(scheme: SchemeName): void {
    const name = lackedBy(scheme, this.coefficients);
    if (!name) return;
    const what =
      name === 'dry_depth' && this.dryStart
        ? `wetting and drying, and the start is dry ${this.dryStart.place}`
        : name;
    throw new InputError(
      `${scheme} has no ${what}; use a global flux scheme, such as ${SAFE_SCHEME}`,
      this.locations[name],
    );
  }
}
