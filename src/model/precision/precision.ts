/** How the GPU holds a number: as one f32, or as the sum of two, which is about 48 bits. */
export const PRECISIONS = ['single', 'extended'] as const;
export type Precision = (typeof PRECISIONS)[number];

/** The CPU's: four f32 in a vector, or two f64. */
export const CPU_PRECISIONS = ['single', 'double'] as const;
export type CpuPrecision = (typeof CPU_PRECISIONS)[number];

export const PRECISION_CHOICES = ['auto', ...PRECISIONS, 'double'] as const;
export type PrecisionChoice = (typeof PRECISION_CHOICES)[number];

/** Numbers per cell on the GPU. */
export const LANES = 4;

/** In `extended`, a cell is its four high parts and then its four low parts. */
export function floatsPerCell(precision: Precision): number {
  return precision === 'extended' ? 2 * LANES : LANES;
}

type Floats = Float32Array | Float64Array;

/** Rounds cells of f64 lanes to the GPU's form. */
export function narrow(values: Float64Array, precision: Precision, out: Floats): void {
  if (precision === 'single') return out.set(values);
  for (let n = 0; n < values.length; n++) {
    const high = 2 * n - (n % LANES);
    out[high] = values[n];
    out[high + LANES] = values[n] - out[high];
  }
}

/** The lanes of cells in the GPU's form. */
export function widen(cells: Floats, precision: Precision): Floats {
  if (precision === 'single') return cells;
  const values = new Float64Array(cells.length / 2);
  for (let n = 0; n < values.length; n++) {
    const high = 2 * n - (n % LANES);
    values[n] = cells[high] + cells[high + LANES];
  }
  return values;
}
