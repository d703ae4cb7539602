import { palette, paletteIndex, rangeOf, type Range } from '../../io/colour-maps.js';
import { latticeCells, type FieldSource, type Lattice, type Painting } from './field-source.js';
import type { ViewField } from './view-fields.js';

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

/** The same picture as the GPU's paint shader makes, from values on the host. */
export function paintValues(
  canvas: HTMLCanvasElement,
  values: ArrayLike<number>,
  nx: number,
  { cells, width, height, range, map }: Painting,
): void {
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  const colours = new Uint32Array(palette(map).buffer);
  const across = footprints(cells.i, cells.columns, width);
  footprints(cells.j, cells.rows, height).forEach((rows, y) => {
    across.forEach((columns, x) => {
      let mean = 0;
      for (const [j, tall] of rows) for (const [i, wide] of columns) mean += tall * wide * values[j * nx + i];
      pixels[(height - 1 - y) * width + x] = colours[paletteIndex(mean, range) || 0];
    });
  });
  Object.assign(canvas, { width, height });
  canvas.getContext('2d')!.putImageData(image, 0, 0);
}

/** Fields that a worker works out. */
export class HostField implements FieldSource {
  readonly canvas = document.createElement('canvas');
  private values: Float64Array = new Float64Array();
  private key = '';

  constructor(
    private readonly nx: number,
    private readonly run: { readonly steps: number; fieldValues(field: ViewField): Promise<Float64Array> },
  ) {}

  async load(field: ViewField): Promise<Range> {
    const key = `${field.name} ${this.run.steps}`;
    if (key !== this.key) this.values = await this.run.fieldValues(field);
    this.key = key;
    return rangeOf(this.values);
  }

  paint(painting: Painting): void {
    paintValues(this.canvas, this.values, this.nx, painting);
  }

  sample(lattice: Lattice): Promise<Float64Array> {
    return Promise.resolve(Float64Array.from(latticeCells(lattice, this.nx), (cell) => this.values[cell]));
  }
}
