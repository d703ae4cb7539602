// A field as colours. shaders/display.ts paints the same picture on the GPU.

import { deriveField, fieldRecipes, isSigned } from '../../model/observing/derived.js';
import { equationOf, type Problem } from '../../model/problem.js';
import type { Snapshot } from '../../model/state.js';
import {
  colourRange,
  defaultColourMap,
  palette,
  paletteIndex,
  rangeOf,
  type ColourMap,
  type Range,
} from './colour-maps.js';
import { logColourRange, logShare } from './log-scale.js';
import { isLand, landOf } from './terrain.js';

export interface Picture {
  /** In cells. */
  readonly width: number;
  readonly height: number;
  /** Row 0 at the lowest y. */
  readonly values: ArrayLike<number>;
  /** RGBA for each cell, which takes the place of its value where it is opaque. */
  readonly land?: Uint32Array;
  readonly range: Range;
  readonly map: ColourMap;
  readonly isLog?: boolean;
}

/** What a user may fix for all of a run's pictures. */
export interface PictureStyle {
  readonly field?: string;
  readonly range?: Range;
  readonly map?: ColourMap;
  readonly isLog?: boolean;
  /** Of a figure, in pixels. */
  readonly size?: readonly [number, number];
}

export interface Block {
  readonly i: number;
  readonly j: number;
  readonly columns: number;
  readonly rows: number;
}

/** Of the water alone, if there is any. */
export function rangeInPicture(values: Float64Array, land?: Uint32Array): Range {
  const wet = land && values.filter((_, cell) => !isLand(land[cell]));
  return wet?.length === 0 ? [0, 0] : rangeOf(wet ?? values);
}

export function pictureOf(problem: Problem, snapshot: Snapshot, style: PictureStyle = {}): Picture {
  const { field = problem.mainField, isLog } = style;
  const values = deriveField(problem, snapshot, field);
  const land = landOf(problem, snapshot, field);
  const signed = isSigned(equationOf(problem), fieldRecipes(problem).get(field)!);
  const range = style.range ?? (isLog ? logColourRange : colourRange)(rangeInPicture(values, land), signed);
  const map = style.map ?? defaultColourMap(range[0] === -range[1], land && field);
  return { width: problem.grid.nx, height: problem.grid.ny, values, land, range, map, isLog };
}

/** The cells under one pixel along an axis, each with its share of the pixel. */
function footprints(first: number, cells: number, pixels: number): [number, number][][] {
  const size = cells / pixels;
  return Array.from({ length: pixels }, (_, pixel) => {
    const [low, high] = [pixel * size, Math.min((pixel + 1) * size, cells)];
    const shares: [number, number][] = [];
    for (let cell = Math.floor(low); cell < high; cell++) {
      shares.push([first + cell, (Math.min(cell + 1, high) - Math.max(cell, low)) / size]);
    }
    return shares;
  });
}

/** RGBA pixels, y upward. Each is the mean of the cells under it, weighted by area, so that large grids do not alias. */
export function paint(
  picture: Picture,
  cells: Block,
  width: number,
  height: number,
): Uint8ClampedArray<ArrayBuffer> {
  const { values, land, range, isLog } = picture;
  const pixels = new Uint8ClampedArray(4 * width * height).fill(255);
  const colours = palette(picture.map);
  const ground = new Float64Array(3);
  const across = footprints(cells.i, cells.columns, width);
  footprints(cells.j, cells.rows, height).forEach((rows, y) => {
    across.forEach((columns, x) => {
      let [sum, wet] = [0, 0];
      ground.fill(0);
      for (const [j, tall] of rows) {
        for (const [i, wide] of columns) {
          const cell = j * picture.width + i;
          if (land && isLand(land[cell]))
            for (let k = 0; k < 3; k++) ground[k] += tall * wide * ((land[cell] >>> (8 * k)) & 255);
          else {
            sum += tall * wide * values[cell];
            wet += tall * wide;
          }
        }
      }
      const shade = isLog ? paletteIndex(logShare(sum / wet, range), [0, 1]) : paletteIndex(sum / wet, range);
      const [from, to] = [4 * (shade || 0), 4 * ((height - 1 - y) * width + x)];
      for (let k = 0; k < 3; k++) pixels[to + k] = wet * colours[from + k] + ground[k];
    });
  });
  return pixels;
}
