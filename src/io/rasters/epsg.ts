// What the codes of the EPSG dataset say about lengths. A GeoTIFF may give nothing but the code.

import { CYLINDERS, DEPTHS, UNITS } from './epsg-tables.js';
import { USER_DEFINED } from './geotiff/keys.js';
import type { Declared, Unit } from './source.js';
import { METRES, unitOfSize } from './units.js';

function isListed(code: number, list = ''): boolean {
  return list.split(' ').some((run) => {
    const [first, more = 0] = run.split('+').map(Number);
    return code >= first && code <= first + more;
  });
}

export function unitOfCode(code?: number): Unit | undefined {
  if (!code) return undefined;
  const known = UNITS[code];
  return known ? unitOfSize(known[0], known[1]) : { name: `the unit ${code} of EPSG` };
}

/** Unless it is the metre. */
function unitOfSystem(code: number): Unit | undefined {
  const known = Object.values(UNITS).find((unit) => isListed(code, unit![2]));
  return known && unitOfSize(known[0], known[1]);
}

export function projectedSystem(code?: number): Declared {
  if (!code || code === USER_DEFINED) return {};
  const [kind, scale = 1, meridian = 0, x = 0, y = 0] = CYLINDERS[code] ?? [];
  return { lengthUnit: unitOfSystem(code), cylinder: kind && { kind, scale, meridian, origin: [x, y] } };
}

export function verticalSystem(code?: number): Declared {
  if (!code || code === USER_DEFINED) return {};
  return { heightUnit: unitOfSystem(code) ?? METRES, isDepth: isListed(code, DEPTHS) };
}
