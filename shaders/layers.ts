// What the kernels of the layers share.

import type { Binding } from './kernel.js';
import { stateBinding, type ShaderContext } from './prelude.js';

/** Like the state's, its rows start on multiples of 256 bytes. */
export function layerPitch({ pitch }: Pick<ShaderContext, 'pitch'>): number {
  return 64 * Math.ceil(pitch / 64);
}

export function layerBinding(context: ShaderContext, access: Binding['access'], type = 'f32'): Binding {
  return stateBinding({ ...context, pitch: layerPitch(context) }, access, type);
}

/** Defines `layerIndex(i, j)`, the twin of `cellIndex`. */
export function layerIndex(context: ShaderContext): string {
  return `fn layerIndex(i: i32, j: i32) -> i32 { return (j + GHOSTS) * ${layerPitch(context)} + i + GHOSTS; }`;
}
