// Notes on parameters and definitions that nothing reads, since whoever wrote them expects an effect.

import { closest } from 'fastest-levenshtein';
import { COEFFICIENT_NAMES, type CoefficientName } from '../../model/coefficients.js';
import { EQUATIONS } from '../../model/equations/index.js';
import { quote } from '../../model/messages/wording.js';
import { matchName } from '../names.js';

/** What people call each coefficient. */
const PHYSICS_WORDS: Record<CoefficientName, RegExp> = {
  viscosity: /^(viscosity|nu|mu|reynolds)/i,
  conduction: /^conducti/i,
  dye_diffusion: /^(dye_)?diffusi/i,
  manning: /^(manning|chezy|friction|drag)/i,
  dry_depth: /^dry/i,
};
const OTHER_SPELLINGS: Record<string, string> = {
  t_end: 'end_time',
  tend: 'end_time',
  tmax: 'end_time',
  nx: 'cells',
  ny: 'cells',
};

export interface Vocabulary {
  /** The names that the solver or an expression reads. */
  readonly read: readonly string[];
  readonly caseKeys: readonly string[];
  readonly fields: readonly string[];
  readonly coefficients: readonly CoefficientName[];
}

export function adviceOnIdle(name: string, { read, caseKeys, fields, coefficients }: Vocabulary): string {
  const other = matchName(name, Object.keys(OTHER_SPELLINGS));
  const key = other ? OTHER_SPELLINGS[other] : matchName(name, caseKeys);
  if (key) return `${key} is a key of the case itself, and goes above the first table`;
  if (fields.includes(name)) return `the field ${name} is set under [initial]`;
  if (/^cooling$/i.test(name) && coefficients.includes('conduction'))
    return 'to have one, set cooling under [physics]';
  if (/^(pr|prandtl.*)$/i.test(name) && coefficients.includes('conduction'))
    return 'to have one, set prandtl under [physics]';
  if (/^(rain|infiltration)/i.test(name) && coefficients.includes('manning'))
    return `to have it, set ${/^rain/i.test(name) ? 'rain' : 'infiltration'} under [physics]`;
  const meant = COEFFICIENT_NAMES.find((coefficient) => PHYSICS_WORDS[coefficient].test(name));
  if (meant && coefficients.includes(meant)) return `to have one, set ${meant} under [physics]`;
  if (meant)
    return `this equation has no ${meant}, and its [physics] takes ${coefficients.join(', ') || 'nothing'}`;
  const owner = Object.entries(EQUATIONS).find(([, { constants }]) =>
    matchName(name, Object.keys(constants)),
  );
  const nearest = `the nearest name that is read is ${quote(closest(name, read))}`;
  return owner ? `it is a parameter of ${owner[0]} only, and ${nearest}` : `use it or remove it; ${nearest}`;
}
