import {
  interpolateCividis,
  interpolateGnBu,
  interpolateGreys,
  interpolateInferno,
  interpolatePuOr,
  interpolateRdBu,
  interpolateViridis,
} from 'd3-scale-chromatic';
import { clamp } from '../../model/grid.js';

const INTERPOLATORS = {
  viridis: interpolateViridis,
  inferno: interpolateInferno,
  cividis: interpolateCividis,
  greys: interpolateGreys,
  // Darkens early, so that weak waves show beside strong ones.
  schlieren: (t: number): string => interpolateGreys(1 - Math.exp(-10 * t)),
  // Never as pale as the land.
  water: (t: number): string => interpolateGnBu(1 - 0.72 * t),
  depth: (t: number): string => interpolateGnBu(0.45 + 0.55 * t),
  'blue-red': (t: number): string => interpolateRdBu(1 - t),
  'purple-orange': interpolatePuOr,
};

export type ColourMap = keyof typeof INTERPOLATORS;
export const COLOUR_MAPS = Object.keys(INTERPOLATORS) as ColourMap[];
export const PALETTE_SIZE = 256;
const ROUND_OFF_SHARE = 1e-6;

export type Range = readonly [number, number];

/** `besideLand` names the field, if the picture may have dry land. Deep water is dark, and a crest is light. */
export function defaultColourMap(signed: boolean, besideLand?: string): ColourMap {
  if (signed) return 'blue-red';
  if (besideLand === undefined) return 'viridis';
  return ['h', 'h_max'].includes(besideLand) ? 'depth' : 'water';
}

const palettes: Partial<Record<ColourMap, Uint8Array<ArrayBuffer>>> = {};

/** `PALETTE_SIZE` RGBA colours, from the low end to the high. */
export function palette(map: ColourMap): Uint8Array<ArrayBuffer> {
  return (palettes[map] ??= makePalette(map));
}

function makePalette(map: ColourMap): Uint8Array<ArrayBuffer> {
  const colours = new Uint8Array(4 * PALETTE_SIZE);
  for (let n = 0; n < PALETTE_SIZE; n++) {
    // d3 answers "#rrggbb" or "rgb(r, g, b)", depending on the map.
    const css = INTERPOLATORS[map](n / (PALETTE_SIZE - 1));
    const rgb = css.startsWith('#')
      ? css.match(/\w\w/g)!.map((hex) => parseInt(hex, 16))
      : css.match(/\d+/g)!.map(Number);
    colours.set([...rgb, 255], 4 * n);
  }
  return colours;
}

export function rangeOf(values: ArrayLike<number>): Range {
  let [low, high] = [Infinity, -Infinity];
  for (let n = 0; n < values.length; n++) {
    if (values[n] < low) low = values[n];
    if (values[n] > high) high = values[n];
  }
  return [low, high];
}

/** For a field of which only the values are known. A sign that round-off could have given does not count. */
export function hasBothSigns([low, high]: Range): boolean {
  return Math.min(-low, high) > ROUND_OFF_SHARE * Math.max(-low, high);
}

/** A range to colour by: centred on zero for a signed field that changes sign, and never empty. */
export function colourRange([low, high]: Range, signed: boolean): Range {
  const largest = Math.max(Math.abs(low), Math.abs(high));
  if (signed && low <= 0 && high >= 0) return largest > 0 ? [-largest, largest] : [-1, 1];
  // A field that is flat to f64 round-off is shown as flat.
  const margin = high - low > 1e-13 * largest ? 0 : 1e-6 * largest || 1;
  return [low - margin, high + margin];
}

/** The position of a value in a palette. */
export function paletteIndex(value: number, [low, high]: Range): number {
  return clamp(Math.round(((value - low) / (high - low)) * (PALETTE_SIZE - 1)), 0, PALETTE_SIZE - 1);
}
