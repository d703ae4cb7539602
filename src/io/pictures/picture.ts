// A field as colours. shaders/picture/paint.ts paints the same picture on the GPU.

import { deriveField, fieldRecipes, isSigned } from '../../model/observing/derived.js';
import { solidMask } from '../../model/observing/fluid.js';
import { equationOf, type Problem } from '../../model/problem.js';
import type { Snapshot } from '../../model/state.js';
import {
  colourRange,
  defaultColourMap,
  hasBothSigns,
  palette,
  paletteIndex,
  rangeOf,
  type ColourMap,
  type Range,
} from './colour-maps.js';
import { logColourRange, logShare } from './log-scale.js';
import { canSmooth, smoothed, type Block, type CellValues } from './smoothing.js';
import { drawSolid, inView, SOLID_COLOUR, withRimFilled, type SolidInView } from './solid.js';
import { depthBehind, isLand, landOf, OPAQUE } from './terrain.js';

export interface Picture extends CellValues {
  readonly range: Range;
  readonly map: ColourMap;
  readonly isLog?: boolean;
  /** Where it is enlarged, it is interpolated between the cell centres. */
  readonly isSmooth?: boolean;
  /** For a picture that is painted whole. It cannot be sent to a worker. */
  readonly shape?: SolidInView;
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

/** A field as it is drawn. */
export interface ShownValues {
  readonly values: Float64Array;
  readonly land?: Uint32Array;
  readonly hasSolid?: boolean;
}

const GAP_COLOUR = OPAQUE + 0x80_8080;

/** A fluid cell without a finite value is drawn as grey land, so that it neither takes a colour nor spreads to its neighbours. */
export function withGaps(values: Float64Array, land?: Uint32Array, isSolid?: Uint8Array): ShownValues {
  const hasSolid = isSolid !== undefined;
  const isSound = (cell: number): boolean => Number.isFinite(values[cell]) || isSolid?.[cell] === 1;
  if (values.every((_, cell) => isSound(cell))) return { values, land, hasSolid };
  const covered = (land ?? new Uint32Array(values.length)).map((colour, cell) =>
    isLand(colour) || isSound(cell) ? colour : GAP_COLOUR,
  );
  return { values, land: covered, hasSolid };
}

export function shownValues(problem: Problem, snapshot: Snapshot, field: string): ShownValues {
  return withGaps(
    deriveField(problem, snapshot, field),
    landOf(problem, snapshot, field),
    solidMask(problem),
  );
}

/** Of the cells that are neither solid nor drawn as land, if there are any. */
export function rangeInPicture({ values, land }: Pick<CellValues, 'values' | 'land'>): Range {
  const wet = land && new Float64Array(values).filter((_, cell) => !isLand(land[cell]));
  const [low, high] = rangeOf(wet ?? values);
  return low <= high ? [low, high] : [0, 0];
}

export function pictureOf(problem: Problem, snapshot: Snapshot, style: PictureStyle = {}): Picture {
  const { field = problem.mainField, isLog } = style;
  const shown = shownValues(problem, snapshot, field);
  const extremes = rangeInPicture(shown);
  const recipe = fieldRecipes(problem).get(field);
  const signed = (recipe && isSigned(equationOf(problem), recipe)) ?? hasBothSigns(extremes);
  const range = style.range ?? (isLog ? logColourRange : colourRange)(extremes, signed);
  const map = style.map ?? defaultColourMap(range[0] === -range[1], depthBehind(problem, field) && field);
  const { grid, solid } = problem;
  return { width: grid.nx, height: grid.ny, ...shown, range, map, isLog, shape: inView(solid, grid) };
}

/** Along an axis, the cells under each pixel and their shares of it. Those of pixel n are from `starts[n]` up to `starts[n + 1]`. */
interface Footprints {
  readonly starts: number[];
  readonly cells: number[];
  readonly shares: number[];
}

function footprints(first: number, cells: number, pixels: number): Footprints {
  const size = cells / pixels;
  const found: Footprints = { starts: [0], cells: [], shares: [] };
  for (let pixel = 0; pixel < pixels; pixel++) {
    const [low, high] = [pixel * size, Math.min((pixel + 1) * size, cells)];
    for (let cell = Math.floor(low); cell < high; cell++) {
      found.cells.push(first + cell);
      found.shares.push((Math.min(cell + 1, high) - Math.max(cell, low)) / size);
    }
    found.starts.push(found.cells.length);
  }
  return found;
}

/** Each pixel is the mean of the cells under it, weighted by area, so that large grids do not alias. */
function paintMeans(
  picture: Picture,
  cells: Block,
  width: number,
  height: number,
): Uint8ClampedArray<ArrayBuffer> {
  const { values, land, hasSolid, range, isLog } = picture;
  const pixels = new Uint8ClampedArray(4 * width * height).fill(255);
  const colours = palette(picture.map);
  const ground = new Float64Array(3);
  const [across, up] = [footprints(cells.i, cells.columns, width), footprints(cells.j, cells.rows, height)];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      let sum = 0;
      let wet = 0;
      let solid = 0;
      if (land) ground.fill(0);
      for (let n = up.starts[y]; n < up.starts[y + 1]; n++) {
        for (let m = across.starts[x]; m < across.starts[x + 1]; m++) {
          const cell = up.cells[n] * picture.width + across.cells[m];
          const area = up.shares[n] * across.shares[m];
          if (land && isLand(land[cell]))
            for (let k = 0; k < 3; k++) ground[k] += area * ((land[cell] >>> (8 * k)) & 255);
          else if (hasSolid && Number.isNaN(values[cell])) solid += area;
          else {
            sum += area * values[cell];
            wet += area;
          }
        }
      }
      const shade = isLog ? paletteIndex(logShare(sum / wet, range), [0, 1]) : paletteIndex(sum / wet, range);
      const from = 4 * (shade || 0);
      const to = 4 * ((height - 1 - y) * width + x);
      if (solid > 1 - 1e-9) pixels.set(SOLID_COLOUR, to);
      else for (let k = 0; k < 3; k++) pixels[to + k] = (wet * colours[from + k] + ground[k]) / (1 - solid);
    }
  }
  return pixels;
}

/** RGBA pixels, y upward. */
export function paint(
  picture: Picture,
  cells: Block,
  width: number,
  height: number,
): Uint8ClampedArray<ArrayBuffer> {
  const filled = picture.hasSolid ? { ...picture, values: withRimFilled(picture) } : picture;
  const pixels =
    picture.isSmooth && canSmooth(cells, width, height)
      ? paintMeans(
          { ...filled, ...smoothed(filled, cells, width, height) },
          { i: 0, j: 0, columns: width, rows: height },
          width,
          height,
        )
      : paintMeans(filled, cells, width, height);
  if (picture.shape) drawSolid(pixels, picture.shape, width, height);
  return pixels;
}
