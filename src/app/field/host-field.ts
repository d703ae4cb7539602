import type { Range } from '../../io/pictures/colour-maps.js';
import { paint, rangeInPicture, type Picture, type ShownValues } from '../../io/pictures/picture.js';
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

/** Fields that are worked out from a snapshot. */
export class HostField implements FieldSource {
  readonly canvas = document.createElement('canvas');
  shown: ShownValues = { values: new Float64Array() };
  private key = '';

  constructor(
    private readonly grid: Grid,
    private readonly run: { readonly steps: number; fieldValues(field: ViewField): Promise<ShownValues> },
  ) {}

  async load(field: ViewField): Promise<Range> {
    const key = `${field.name} ${this.run.steps}`;
    if (key !== this.key) this.shown = await this.run.fieldValues(field);
    this.key = key;
    return rangeInPicture(this.shown);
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
