// The host's side of shaders/boundaries/crossings.ts.

import { WORDS_PER_CROSSING } from '../../shaders/boundaries/crossings.js';
import { toPair } from '../../shaders/precision/double-single.js';
import type { Problem } from '../model/problem.js';
import { CROSSING_PARTS, faceCount } from '../model/boundaries/crossings.js';
import type { StartingState } from '../model/state.js';
import type { BufferPool } from './device/buffers.js';

export function createCrossings(
  pool: BufferPool,
  problem: Problem,
  { crossed, clock }: StartingState,
): GPUBuffer | undefined {
  const floats = new Float32Array(WORDS_PER_CROSSING * faceCount(problem));
  if (floats.length === 0) return undefined;
  const words = new Uint32Array(floats.buffer);
  for (
    let at = 0, part = 0;
    crossed && part < crossed.length;
    at += WORDS_PER_CROSSING, part += CROSSING_PARTS
  ) {
    const [high, low] = toPair(crossed[part]);
    floats.set([high, low + crossed[part + 1], crossed[part + 2]], at);
    words[at + 3] = clock.steps;
  }
  const buffer = pool.create('crossings', floats.byteLength);
  pool.write(buffer, floats);
  return buffer;
}

/** What has crossed each face after `steps` steps. */
export async function readCrossings(
  pool: BufferPool,
  buffer: GPUBuffer,
  steps: number,
): Promise<Float64Array> {
  const bytes = await pool.read(buffer);
  const [floats, words] = [new Float32Array(bytes), new Uint32Array(bytes)];
  const crossed = new Float64Array((CROSSING_PARTS * floats.length) / WORDS_PER_CROSSING);
  for (let at = 0, part = 0; at < floats.length; at += WORDS_PER_CROSSING, part += CROSSING_PARTS)
    crossed.set([floats[at], floats[at + 1], words[at + 3] === steps >>> 0 ? floats[at + 2] : 0], part);
  return crossed;
}
