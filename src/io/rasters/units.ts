// Units of length, as files name them.

import type { Declared, Unit } from './source.js';

export const METRES: Required<Unit> = { name: 'metres', metres: 1 };
export const FEET: Required<Unit> = { name: 'feet', metres: 0.3048 };
const US_FEET: Unit = { name: 'US survey feet', metres: 1200 / 3937 };
const KILOMETRES: Unit = { name: 'kilometres', metres: 1000 };
const FATHOMS: Unit = { name: 'fathoms', metres: 1.8288 };

const SPELLINGS: readonly (readonly [RegExp, Unit])[] = [
  [/^(m|met(er|re)s?|masl|mamsl|maod)$/, METRES],
  [/^(ftus|usft|sft|us (survey )?(ft|foot|feet)|(ft|foot|feet) us|survey (foot|feet))$/, US_FEET],
  [/^((international |intl )?(ft|foot|feet))$/, FEET],
  [/^(km|kilomet(er|re)s?)$/, KILOMETRES],
  [/^(dm|decimet(er|re)s?)$/, { name: 'decimetres', metres: 0.1 }],
  [/^(cm|centimet(er|re)s?)$/, { name: 'centimetres', metres: 0.01 }],
  [/^(mm|millimet(er|re)s?)$/, { name: 'millimetres', metres: 0.001 }],
  [/^fathoms?$/, FATHOMS],
];

/** Words after the unit, as in "feet above sea level", do not count. */
export function unitNamed(text = ''): Unit | undefined {
  const words = text
    .toLowerCase()
    .replace(/[^a-z]+/g, ' ')
    .trim()
    .split(' ');
  if (words[0] === '' || /^(unknown|none|unspecified)$/.test(words[0])) return undefined;
  for (let count = words.length; count > 0; count--) {
    const known = SPELLINGS.find(([spelling]) => spelling.test(words.slice(0, count).join(' ')));
    if (known) return known[1];
  }
  return { name: text.trim() };
}

/** Codes of the EPSG registry, version 10. */
const UNIT_CODES: Partial<Record<number, Unit>> = {
  9001: METRES,
  9002: FEET,
  9003: US_FEET,
  9014: FATHOMS,
  9036: KILOMETRES,
  9095: FEET,
};
const VERTICAL_SYSTEMS = {
  inFeet: [5614, 5754, 6130, 6131, 6132, 8050, 8051, 8228, 8897],
  inUsFeet: [5702, 6358, 6359, 6360, 8052, 8053],
  ofDepth: [
    5336, 5612, 5614, 5706, 5715, 5734, 5739, 5789, 5831, 5861, 5862, 5863, 5864, 5865, 5866, 5867, 5873,
    6357, 6358, 6359, 7976, 8051, 8053, 8358, 8378, 8897, 9287, 9288, 9672,
  ],
};
const USER_DEFINED = 32767;

export function unitOfCode(code?: number): Unit | undefined {
  return code ? (UNIT_CODES[code] ?? { name: `the unit ${code} of EPSG` }) : undefined;
}

export function verticalSystem(code?: number): Declared {
  if (!code || code === USER_DEFINED) return {};
  const { inFeet, inUsFeet, ofDepth } = VERTICAL_SYSTEMS;
  return {
    heightUnit: inFeet.includes(code) ? FEET : inUsFeet.includes(code) ? US_FEET : METRES,
    isDepth: ofDepth.includes(code),
  };
}

/** The unit in the name of a projected system, such as "NAD83 / Texas Central (ftUS)". */
export function unitInName(name = ''): Unit | undefined {
  return unitNamed(/\((ftUS|ft)\)/.exec(name)?.[1]);
}

/** From well-known text, in its first or second version or ESRI's. */
export function declaredInWkt(text: string): Declared {
  const [level, upright = ''] = text.split(/VERT_?C(?:R?S)\s*\[/i);
  const lastUnit = (part: string): Unit | undefined => {
    const [, name, metres] =
      [...part.matchAll(/\b(?:LENGTH)?UNIT\s*\[\s*"([^"]*)"\s*,\s*([\d.e+-]+)/gi)].at(-1) ?? [];
    const known = unitNamed(name);
    return known && (known.metres ? known : { name, metres: Number(metres) });
  };
  const isProjected = /\b(PROJC?R?S|LOCAL_CS|ENGCRS)\s*\[/i.test(level);
  return {
    isGeographic: isProjected ? false : /\bGEO[GD]CR?S\s*\[/i.test(level) || undefined,
    lengthUnit: isProjected ? lastUnit(level) : undefined,
    heightUnit: lastUnit(upright),
    system: /\b(PROJ|GEO[GD])CR?S\s*\[/i.test(level) ? { wkt: text.trim() } : undefined,
    isDepth: upright ? /,\s*DOWN\b|"Direction"\s*,\s*-1/i.test(upright) : undefined,
  };
}
