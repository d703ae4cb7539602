import type { Range } from '../../io/pictures/colour-maps.js';
import { paint, rangeInPicture, type Picture } from '../../io/pictures/picture.js';
import type { Grid } from '../../model/grid.js';
import { latticeCells, type FieldSource, type Lattice, type Painting } from './field-source.js';
import type { ViewField } from './view-fields.js';

export function paintOnto(
  canvas: HTMLCanvasElement,
  picture: Picture,
  { cells, width, height }: Pick<Painting, 'cells' | 'width' | 'height'>,
): void {
  Object.assign(canvas, { width, height });
  canvas.getContext('2d')!.putImageData(new ImageData(paint(picture, cells, width, height), width), 0, 0);
}

export interface HostValues {
  readonly values: Float64Array;
  readonly land?: Uint32Array;
}

/** Fields that a worker works out. */
export class HostField implements FieldSource {
  readonly canvas = document.createElement('canvas');
  private shown: HostValues = { values: new Float64Array() };
  private key = '';

  constructor(
    private readonly grid: Grid,
    private readonly run: { readonly steps: number; fieldValues(field: ViewField): Promise<HostValues> },
  ) {}

  async load(field: ViewField): Promise<Range> {
    const key = `${field.name} ${this.run.steps}`;
    if (key !== this.key) this.shown = await this.run.fieldValues(field);
    this.key = key;
    return rangeInPicture(this.shown.values, this.shown.land);
  }

  paint(painting: Painting): void {
    const { range, map, isLog, isSmooth } = painting;
    paintOnto(
      this.canvas,
      { ...this.shown, width: this.grid.nx, height: this.grid.ny, range, map, isLog, isSmooth },
      painting,
    );
  }

  sample(lattice: Lattice): Promise<Float64Array> {
    return Promise.resolve(
      Float64Array.from(latticeCells(lattice, this.grid.nx), (cell) => this.shown.values[cell]),
    );
  }
}
