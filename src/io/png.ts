import { encode } from 'fast-png';
import { deriveField, fieldRecipes, isSigned } from '../model/derived.js';
import { equationOf, type Problem } from '../model/problem.js';
import type { Snapshot } from '../model/state.js';
import {
  colourRange,
  defaultColourMap,
  palette,
  paletteIndex,
  rangeOf,
  type ColourMap,
  type Range,
} from './colour-maps.js';

export interface Picture {
  readonly width: number;
  readonly height: number;
  /** Row 0 at the lowest y. */
  readonly values: ArrayLike<number>;
  readonly range: Range;
  readonly map: ColourMap;
}

/** One pixel per value, y upward. `text` goes into the file's text chunks. */
export function pictureToPng(
  { width, height, values, range, map }: Picture,
  text: Record<string, string> = {},
): Uint8Array {
  const colours = palette(map);
  const rgb = new Uint8Array(3 * width * height);
  for (let j = height - 1, at = 0; j >= 0; j--) {
    for (let i = 0; i < width; i++) {
      const colour = 4 * paletteIndex(values[j * width + i], range);
      for (let channel = 0; channel < 3; channel++) rgb[at++] = colours[colour + channel];
    }
  }
  return encode({ width, height, data: rgb, channels: 3, text });
}

export function describePicture(field: string, time: number, range: Range, map: ColourMap): string {
  return `${field} at t = ${time}, ${map} from ${range[0]} to ${range[1]}`;
}

/** The problem's main field over its own range, which the file's description records. */
export function snapshotToPng(problem: Problem, snapshot: Snapshot): Uint8Array {
  const { mainField, grid } = problem;
  const values = deriveField(problem, snapshot, mainField);
  const range = colourRange(
    rangeOf(values),
    isSigned(equationOf(problem), fieldRecipes(problem).get(mainField)!),
  );
  const map = defaultColourMap(range[0] === -range[1]);
  const description = describePicture(mainField, snapshot.time, range, map);
  return pictureToPng({ width: grid.nx, height: grid.ny, values, range, map }, { Description: description });
}
