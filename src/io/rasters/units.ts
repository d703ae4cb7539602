// Units of length, as files name them.

import { cylinderNamed } from './cylinders.js';
import type { Declared, KnownUnit, Unit } from './source.js';

export const METRES: KnownUnit = { name: 'metres', metres: 1 };
export const FEET: KnownUnit = { name: 'feet', metres: 0.3048 };
/** In m/s². A geopotential over it is a height. */
const STANDARD_GRAVITY = 9.80665;

const SPELLINGS: readonly (readonly [RegExp, KnownUnit])[] = [
  [/^(m|(geopotential )?met(er|re)s?|masl|mamsl|maod|gpm)$/, METRES],
  [
    /^(ftus|usft|sft|us (survey )?(ft|foot|feet)|(ft|foot|feet) us|survey (foot|feet))$/,
    { name: 'US survey feet', metres: 1200 / 3937 },
  ],
  [/^((international |intl )?(ft|foot|feet))$/, FEET],
  [/^(km|kilomet(er|re)s?)$/, { name: 'kilometres', metres: 1000 }],
  [/^(dm|decimet(er|re)s?)$/, { name: 'decimetres', metres: 0.1 }],
  [/^(cm|centimet(er|re)s?)$/, { name: 'centimetres', metres: 0.01 }],
  [/^(mm|millimet(er|re)s?)$/, { name: 'millimetres', metres: 0.001 }],
  [/^fathoms?$/, { name: 'fathoms', metres: 1.8288 }],
  [/^(yd|yards?)$/, { name: 'yards', metres: 0.9144 }],
  [/^inch(es)?$/, { name: 'inches', metres: 0.0254 }],
];
/** Without spaces, and without the signs for products and powers. */
const GEOPOTENTIAL = /^((m|met(er|re)s?)2((s|sec|seconds?)-2|\/(s|sec|seconds?)2)|j(kg-1|\/kg))$/;
/** A factor, as the CF conventions allow it before a unit: "0.01 m", "1e-2*m", "10^-2 m" or "1/100 m". */
const FACTOR =
  /^(?:10(?:\^|\*\*|(?=-))([+-]?\d+)|([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)(?:\/(\d+))?)\s*[*.]?\s*/;
/** "m/100" is a centimetre by those conventions, but people also write it for a value that has been divided. */
const NUMBER_AFTER = /^[a-z]+\s*(?:[*/×]|\sx)\s*[\d.]/;
/** A power, or a product with another unit. */
const COMPOUND =
  /^[a-z]+(\s*(\^|\*\*)\s*\(?-?[2-9]|(\^|\*\*)?-1(?!\d)|[23](?!\d))|(\/|\sper\s)\s*(k?g|[ck]?m|s|sec(ond)?|h|hr|hour|d|day|a|yr|year)(?![a-z])|[\s.*](k?g|m|s|h|d|day|a|yr|year)(\^|\*\*)?-[1-3](?!\d)/;

/** The unit of a case whose gravity is near 9.81 or 32.2. */
export function unitOfGravity(gravity: number): KnownUnit | undefined {
  return gravity > 9.7 && gravity < 9.9 ? METRES : gravity > 31.5 && gravity < 32.7 ? FEET : undefined;
}

/** Words after the unit, as in "feet above sea level", do not count. */
function plainUnit(text: string): KnownUnit | undefined {
  const words = text.match(/[a-z]+/g) ?? [];
  for (let count = words.length; count > 0; count--) {
    const known = SPELLINGS.find(([spelling]) => spelling.test(words.slice(0, count).join(' ')));
    if (known) return known[1];
  }
  return undefined;
}

export function unitNamed(text = ''): Unit | undefined {
  const name = text.trim();
  const lower = name.normalize('NFKC').toLowerCase().replaceAll('−', '-');
  if (/^[^a-z]*(unknown|none|unspecified|$)/.test(lower)) return undefined;
  const [written = '', power, number = 1, divisor = 1] = FACTOR.exec(lower) ?? [];
  const factor = power ? Number(`1e${power}`) : Number(number) / Number(divisor);
  const rest = lower.slice(written.length);
  if (GEOPOTENTIAL.test(rest.replace(/[\s*^.·()]/g, '')))
    return { name: `${name}, a geopotential`, metres: factor / STANDARD_GRAVITY };
  if (COMPOUND.test(rest)) return { name, isNoLength: true };
  const known = NUMBER_AFTER.test(rest) || !/^[^\d]*?[a-z]/.test(rest) ? undefined : plainUnit(rest);
  if (!known || !(factor > 0)) return { name };
  return factor === 1 ? known : { name: `units of ${name}`, metres: factor * known.metres };
}

/** Of a unit that comes with its size, which counts for more than its name: there are many feet. */
export function unitOfSize(name: string, metres: number): Unit {
  const known = SPELLINGS.find(([, unit]) => Math.abs(unit.metres / metres - 1) < 1e-7);
  return known?.[1] ?? { name: `units of ${metres} m (${name})`, metres };
}

/** For the names and titles of a file's values, and their unit. */
export function depthInWords(text: string): Declared['isDepth'] {
  return /(^|[^a-z])depths?($|[^a-z])|\b(m|met(er|re)s?|ft|feet|fathoms?)[ _]below/i.test(text)
    ? 'perhaps'
    : undefined;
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
    return Number(metres) > 0 ? unitOfSize(name, Number(metres)) : unitNamed(name);
  };
  const isProjected = /\b(PROJC?R?S|LOCAL_CS|ENGCRS)\s*\[/i.test(level);
  const parameter = (name: string): number | undefined => {
    const value = new RegExp(`PARAMETER\\s*\\[\\s*"(?:${name})[^"]*"\\s*,\\s*([\\d.e+-]+)`, 'i').exec(
      level,
    )?.[1];
    return value === undefined ? undefined : Number(value);
  };
  return {
    cylinder: cylinderNamed(/\b(?:PROJECTION|METHOD)\s*\[\s*"([^"]*)/i.exec(level)?.[1] ?? '', {
      factor: parameter('scale.factor'),
      parallel: parameter('standard.parallel.1|latitude of 1st'),
      meridian: parameter('central.meridian|longitude of natural'),
      x: parameter('false.easting'),
      y: parameter('false.northing'),
    }),
    isGeographic: isProjected ? false : /\bGEO[GD]CR?S\s*\[/i.test(level) || undefined,
    lengthUnit: isProjected ? lastUnit(level) : undefined,
    heightUnit: lastUnit(upright),
    system: /\b(PROJ|GEO[GD])CR?S\s*\[/i.test(level) ? { wkt: text.trim() } : undefined,
    isDepth: upright ? /,\s*DOWN\b|"Direction"\s*,\s*-1/i.test(upright) : undefined,
  };
}
