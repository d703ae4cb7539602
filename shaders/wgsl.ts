// Helpers for writing WGSL templates.

export { wgsl } from 'wgsl-preprocessor/wgsl-preprocessor.js';

/** An abstract float literal, so that constant expressions are worked out in f64 and rounded once. */
export function float(value: number): string {
  return value.toExponential();
}

export function vec4(values: readonly number[]): string {
  return `vec4(${[0, 1, 2, 3].map((lane) => float(values[lane] ?? 0)).join(', ')})`;
}

/** Repeats a statement. Named variables stay in registers, where an indexed array may not. */
export function unroll(count: number, statement: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => statement(index)).join('\n');
}
