// Reads a case's [boundary].

import { SIDES_ACROSS } from '../../model/boundaries/ghosts.js';
import type { Drive } from '../../model/drive.js';
import type { Equation } from '../../model/equations/equation.js';
import { EQUATIONS } from '../../model/equations/index.js';
import { isAxisymmetric } from '../../model/geometry/weights.js';
import { InputError } from '../../model/messages/errors.js';
import { hasFriction, type Problem } from '../../model/problem.js';
import { SAFE_SCHEME } from '../../model/schemes.js';
import {
  BOUNDARY_KINDS,
  isWall,
  SIDES,
  type Boundaries,
  type BoundaryKind,
  type Side,
} from '../../model/boundaries/kinds.js';
import { lackedSide } from '../../model/support.js';
import { Entry } from '../entry.js';
import type { Scope } from '../expression/scope.js';
import { checkDriveKeys, SERIES_KEYS, type DriveReader } from './drives.js';
import { readFormula } from './values.js';

type Parts = Partial<Record<string, Entry>>;

function partsOf(entry: Entry, { sides = {} }: Equation): Parts {
  const values = Object.values(sides).flatMap((record) => record.values);
  return entry.value instanceof Map
    ? entry.table([...new Set(['kind', 'value', ...values, ...SERIES_KEYS])])
    : { kind: entry };
}

function chooseKind(written: Entry, equation: Equation): BoundaryKind {
  const valid = [...new Set([...BOUNDARY_KINDS, ...(Object.keys(equation.sides ?? {}) as BoundaryKind[])])];
  const name = written.text().trim().toLowerCase() as BoundaryKind;
  const owner = Object.values<Equation>(EQUATIONS).findLast(({ sides }) => sides?.[name]);
  if (!owner || valid.includes(name)) return written.choice('boundary', valid);
  throw written.mistake(
    `only ${owner.surface ? 'shallow water' : 'a gas'} has ${written.text()} boundaries (valid: ${valid.join(', ')})`,
  );
}

function readKind(entry: Entry, equation: Equation): BoundaryKind {
  const { kind: written, ...given } = partsOf(entry, equation);
  if (!written) throw entry.mistake('kind is missing');
  const kind = chooseKind(written, equation);
  const { values = [], needs = [], drive } = equation.sides?.[kind] ?? {};
  if (drive) {
    checkDriveKeys(entry, given);
    if (kind === 'open' || given.value || given.file) return kind;
    throw entry.mistake(
      `a ${kind} boundary needs its value: write { kind = "${kind}", value = … }, or file = "….csv"`,
    );
  }
  const name = `${/^[aeiou]/.test(kind) ? 'an' : 'a'} ${kind} boundary`;
  const idle = Object.keys(given).find((key) => !values.includes(key));
  if (idle) {
    const others = Object.entries(equation.sides ?? {}).filter(([, record]) => record.values.includes(idle));
    const hint =
      others.length > 0
        ? `; ${others.map(([other]) => other).join(', ')} ${others.length > 1 ? 'do' : 'does'}`
        : '';
    throw entry.mistake(
      `${name} takes no ${idle}${values.length > 0 ? ` (it takes ${values.join(', ')})` : ''}${hint}`,
    );
  }
  const missing = needs.find((group) => !group.some((key) => given[key]));
  if (missing)
    throw entry.mistake(
      `${name} needs ${missing.join(' or ')}: write { kind = "${kind}", ${missing[0]} = … }`,
    );
  if (given.rho && given.temperature) throw entry.mistake('give either rho or temperature, not both');
  return kind;
}

function checkPeriodicPairs(boundaries: Boundaries, table: Partial<Record<Side, Entry>>): void {
  for (const [low, high] of SIDES_ACROSS) {
    if ((boundaries[low] === 'periodic') === (boundaries[high] === 'periodic')) continue;
    throw (table[low] ?? table[high])!.mistake(
      `${low} is ${boundaries[low]} and ${high} is ${boundaries[high]}, but a periodic boundary needs the opposite one to be periodic too`,
    );
  }
}

/** The axis is a wall, whatever `all` says, and a radius is never periodic. */
function checkRadialSides(
  { bottom, top }: Boundaries,
  table: Partial<Record<Side | 'all', Entry>>,
  hasAxis: boolean,
): void {
  if (hasAxis && (bottom !== 'wall' || (table.bottom?.value instanceof Map && table.bottom.value.size > 1)))
    throw table.bottom!.mistake('the bottom is the axis, at y = 0; leave it out, or write "wall"');
  const side = bottom === 'periodic' ? 'bottom' : top === 'periodic' ? 'top' : undefined;
  if (!side) return;
  throw new InputError(
    `y is the radius, so the ${side} cannot be periodic; give ${side} another kind under [boundary], such as "wall" or "extrapolate"`,
    (table[side] ?? table.all)?.location ?? { key: `boundary.${side}` },
  );
}

export function readSides(
  entry: Entry | undefined,
  equation: Equation,
  scope: Scope,
  reader: DriveReader,
  domain: Pick<Problem, 'grid' | 'geometry'>,
): Pick<Problem, 'boundaries' | 'drives' | 'sideFormulas'> {
  const table = entry?.table([...SIDES, 'all']) ?? {};
  const hasAxis = isAxisymmetric(domain) && domain.grid.y[0] === 0;
  if (hasAxis) table.bottom ??= new Entry('wall', {});
  const fallback = table.all ? readKind(table.all, equation) : 'periodic';
  const [left, right, bottom, top] = SIDES.map((side) =>
    table[side] ? readKind(table[side], equation) : fallback,
  );
  const boundaries = { left, right, bottom, top };
  if (isAxisymmetric(domain)) checkRadialSides(boundaries, table, hasAxis);
  checkPeriodicPairs(boundaries, table);

  const idle = SIDES.find((side) => reader.optionFor(side) && !equation.sides?.[boundaries[side]]?.drive);
  if (idle)
    throw reader
      .optionFor(idle)!
      .mistake(`the ${idle} boundary is ${boundaries[idle]}, which cannot follow a series`);

  const readDrive = (side: Side, given: Entry): Drive =>
    reader.read(
      side,
      boundaries[side] === 'discharge' ? 'discharge' : 'level',
      given,
      partsOf(given, equation),
    );
  const timeDependent = SIDES.filter((side) => equation.sides?.[boundaries[side]]?.drive);
  const drives = Object.fromEntries(
    timeDependent.map((side) => [side, readDrive(side, table[side] ?? table.all!)]),
  );
  const sideFormulas = SIDES.flatMap((side) => {
    const given = table[side] ?? table.all;
    const { kind, ...values } = given ? partsOf(given, equation) : {};
    if (boundaries[side] === 'no-slip') values.speed ??= new Entry(0, kind!.location);
    const formulas = Object.entries(values)
      .filter(([name]) => !drives[side] || name === 'dye')
      .map(([name, value]) => [name, readFormula(value!, scope)] as const);
    return formulas.length > 0 ? [[side, Object.fromEntries(formulas)] as const] : [];
  });
  return {
    boundaries,
    drives,
    ...(sideFormulas.length > 0 && { sideFormulas: Object.fromEntries(sideFormulas) }),
  };
}

export function checkSides({
  scheme,
  physics,
  ...sides
}: Pick<
  Problem,
  'equation' | 'scheme' | 'physics' | 'roughness' | 'boundaries' | 'drives' | 'sideFormulas'
>): void {
  for (const wall of SIDES.filter((side) => isWall(sides.boundaries[side]))) {
    const { speed, temperature } = sides.sideFormulas?.[wall] ?? {};
    if (speed && physics.viscosity === 0)
      throw new InputError(
        'a no-slip boundary acts through the viscosity; set viscosity under [physics], or use wall',
        speed.location,
      );
    if (temperature && physics.conduction === 0)
      throw new InputError(
        "a wall's temperature acts through conduction; set conduction or prandtl under [physics]",
        temperature.location,
      );
  }
  const outlet = SIDES.find((side) => sides.boundaries[side] === 'slope');
  if (outlet && !hasFriction({ physics, ...sides }))
    throw new InputError(
      "a slope boundary lets water out by Manning's law, and so needs manning under [physics]",
      sides.drives[outlet]!.location,
    );
  const side = lackedSide(scheme, sides);
  if (!side) return;
  throw new InputError(
    `${scheme} has no time-dependent boundaries, and the ${side} boundary is ${sides.boundaries[side]}; use ${SAFE_SCHEME}`,
    sides.drives[side]?.location,
  );
}
