// What the kernels of the layers share, and the one that keeps each cell's greatest depth.

import { ghostDepth } from '../src/model/problem.js';
import type { Binding, Kernel } from './kernel.js';
import { BAND, prelude, stateBinding, type ShaderContext } from './prelude.js';
import type { SchemeContext } from './schemes/stage.js';
import { strips } from './schemes/strips.js';
import { CLOCK, CLOCK_STRUCT, HAS_STEPPED } from './time-step.js';
import { unroll, wgsl } from './wgsl.js';

/** An invocation keeps the greatest depth of this many columns, whatever the scheme's strips are. */
export const LAYER_STRIP_WIDTH = 4;

/** Like the state's, its rows start on multiples of 256 bytes. */
export function layerPitch({ pitch }: Pick<ShaderContext, 'pitch'>): number {
  return 64 * Math.ceil(pitch / 64);
}

export function layerBinding(context: ShaderContext, access: Binding['access'], type = 'f32'): Binding {
  return {
    access,
    type: `array<${type}, ${layerPitch(context) * (context.bandRows + 2 * ghostDepth(context.problem))}>`,
  };
}

/** Defines `layerIndex(i, j)`, the twin of `cellIndex`. */
export function layerIndex(context: ShaderContext): string {
  return `fn layerIndex(i: i32, j: i32) -> i32 { return (j + GHOSTS) * ${layerPitch(context)} + i + GHOSTS; }`;
}

/** The layer holds the largest value of the state's lane 0, which rises and falls with the depth. */
export function greatestDepthKernel(context: SchemeContext): Kernel {
  const code = wgsl`
${prelude(context)}
${CLOCK_STRUCT}
${layerIndex(context)}
${strips({ ...context.tuning, stripWidth: LAYER_STRIP_WIDTH })}

fn keep(i: i32, j: i32) {
  let now = rounded(state[cellIndex(i, j)]).x;
  if (now > layer[layerIndex(i, j)]) { layer[layerIndex(i, j)] = now; }
}

fn run(invocation: i32) {
  let strip = stripOf(invocation, band.rows);
  if (!${HAS_STEPPED}) { return; }
  for (var j = strip.first; j < strip.end; j++) {
    ${unroll(LAYER_STRIP_WIDTH, (column) => `keep(strip.i + ${column}, j);`)}
  }
}`;
  const bindings = {
    band: BAND,
    clock: CLOCK,
    state: stateBinding(context, 'read'),
    layer: layerBinding(context, 'read_write'),
  };
  return { label: 'greatest depth', workgroupSize: context.tuning.workgroupSize, bindings, code };
}
