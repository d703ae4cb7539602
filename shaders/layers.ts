// What the kernels of the layers share.

import { ghostDepth } from '../src/model/problem.js';
import type { Binding } from './kernel.js';
import type { ShaderContext } from './prelude.js';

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
