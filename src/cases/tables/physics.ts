// Reads a case's [physics], and turns drying on for a start with dry land or a lateral flow.

import {
  COEFFICIENT_NAMES,
  NO_COEFFICIENTS,
  type CoefficientName,
  type Coefficients,
} from '../../model/coefficients.js';
import { LATERAL_KEYS, lateralsOf, signOf } from '../../model/laterals/lateral.js';
import { InputError, type InputLocation } from '../../model/messages/errors.js';
import { equationOf, type Field, type Problem } from '../../model/problem.js';
import { isGlobalFlux, SAFE_SCHEME, type SchemeName } from '../../model/schemes.js';
import { FORCE_NAMES, type ForceName } from '../../model/sources/user.js';
import { lackedCoefficient } from '../../model/support.js';
import type { CaseOptions } from '../definition.js';
import type { Entry } from '../entry.js';
import type { Scope } from '../expression/scope.js';
import { findDryStart, type Start } from './dry-start.js';
import { readRoughness } from './roughness.js';
import { readNonNegative, readNumber } from './values.js';

export const PHYSICS_KEYS = [...COEFFICIENT_NAMES, 'prandtl', ...FORCE_NAMES, ...LATERAL_KEYS] as const;

/** Of the largest depth at the start. */
const DEFAULT_DRY_DEPTH = 1e-4;
/** With rain or an inlet it is no more than this. Rain runs off in sheets of a millimetre, however deep a lake may be. */
const FED_DRY_DEPTH = 1e-5;

export class PhysicsReader {
  readonly coefficients: Coefficients;
  readonly roughness?: Field;
  /** The keys that sources.ts reads. */
  readonly forces: Partial<Record<ForceName, Entry>> = {};
  private readonly locations: Partial<Record<CoefficientName, InputLocation>> = {};
  /** Why drying is on, where the case does not ask for it. */
  private readonly whyItDries?: string;

  /** Each of `tables` replaces what those before it give. */
  constructor(
    start: Start & Pick<Problem, 'parameters' | 'laterals'>,
    scope: Scope,
    tables: readonly (Entry | undefined)[],
    options: CaseOptions,
  ) {
    const values = { ...NO_COEFFICIENTS };
    const { coefficients: own = [], surface } = equationOf(start);
    const valid = 'dye' in start.initial ? [...own, 'dye_diffusion'] : own;
    const lacks = (name: string): string =>
      `${start.equation} has no ${name} (it has ${own.join(', ') || 'no such coefficient'})`;
    let prandtl: Entry | undefined;
    for (const table of tables) {
      const { prandtl: ratio, ...entries } = table?.table(PHYSICS_KEYS) ?? {};
      if (ratio && !valid.includes('conduction')) throw ratio.mistake(lacks('prandtl'));
      if (ratio && entries.conduction) throw ratio.mistake('give either conduction or prandtl, not both');
      if (ratio) readNumber(ratio, scope, 0);
      prandtl = entries.conduction ? undefined : (ratio ?? prandtl);
      for (const name of FORCE_NAMES) this.forces[name] = entries[name] ?? this.forces[name];
      for (const name of COEFFICIENT_NAMES) {
        const entry = entries[name];
        if (!entry) continue;
        if (name === 'manning' && valid.includes(name))
          this.roughness = readRoughness(entry, start, scope, options);
        const value = name === 'manning' && this.roughness ? 0 : readNonNegative(entry, scope);
        if (name === 'dye_diffusion' && !valid.includes(name))
          throw entry.mistake('the case has no dye; give one under [initial]');
        if (!valid.includes(name)) throw entry.mistake(lacks(name));
        values[name] = value;
        this.locations[name] = entry.location;
      }
    }
    if (prandtl) {
      if (!this.locations.viscosity)
        throw prandtl.mistake('it sets the conduction from the viscosity, and the case has no viscosity');
      const { gamma } = start.parameters;
      values.conduction = (values.viscosity * gamma) / ((gamma - 1) * readNumber(prandtl, scope));
    }
    const [lateral] = lateralsOf(start);
    const dryStart = values.dry_depth > 0 ? undefined : findDryStart(start, lateral !== undefined);
    if (dryStart) {
      const { deepest, place } = dryStart;
      const { location } = lateral?.rate ?? start.initial[surface!] ?? Object.values(start.initial)[0];
      const isFed = lateral !== undefined && signOf(lateral) > 0;
      if (deepest === 0 && !isFed) {
        throw new InputError(
          'every cell starts dry; if water is to come in through a boundary, set dry_depth under [physics] to about 1e-4 of its depth',
          location,
        );
      }
      values.dry_depth = Math.min(DEFAULT_DRY_DEPTH * deepest || Infinity, isFed ? FED_DRY_DEPTH : Infinity);
      this.locations.dry_depth = location;
      this.whyItDries = lateral
        ? `which ${lateral.kind === 'inlet' ? 'an inlet' : lateral.kind} needs`
        : `and the start is dry ${place!}`;
    }
    this.coefficients = values;
  }

  checkScheme(scheme: SchemeName): void {
    const name = lackedCoefficient(scheme, { physics: this.coefficients, roughness: this.roughness });
    if (!name) return;
    const isClassical = !isGlobalFlux(scheme);
    const what =
      name === 'dry_depth' && this.whyItDries
        ? `wetting and drying, ${this.whyItDries}`
        : isClassical
          ? name
          : `${name === 'manning' ? 'friction' : 'wetting and drying'}, which ${name} asks for`;
    throw new InputError(
      `${scheme} has no ${what}; use ${isClassical ? 'a global flux scheme, such as ' : ''}${SAFE_SCHEME}`,
      this.locations[name],
    );
  }
}

/** Formulas and not their values, since a value may depend on the place, or follow a parameter that is changed later. */
export function physicsAsWritten(table?: Entry): Problem['physicsOverrides'] {
  const entries = Object.entries(table?.table(PHYSICS_KEYS) ?? {});
  if (entries.length === 0) return undefined;
  return Object.fromEntries(entries.map(([key, entry]) => [key, entry.formula()]));
}
