// The host's side of shaders/crossings.ts.

import { WORDS_PER_CROSSING } from '../../shaders/crossings.js';
import type { Problem } from '../model/problem.js';
import { faceCount } from '../model/sides/crossings.js';
import type { BufferPool } from './device/buffers.js';

export function createCrossings(pool: BufferPool, problem: Problem): GPUBuffer | undefined {
  const count = faceCount(problem);
  return count > 0 ? pool.create('crossings', 4 * WORDS_PER_CROSSING * count) : undefined;
}

/** Each face's ∫F dt, after `steps` steps. */
export async function readCrossings(
  pool: BufferPool,
  buffer: GPUBuffer,
  steps: number,
): Promise<Float64Array> {
  const bytes = await pool.read(buffer);
  const [floats, words] = [new Float32Array(bytes), new Uint32Array(bytes)];
  return Float64Array.from({ length: floats.length / WORDS_PER_CROSSING }, (_, face) => {
    const at = face * WORDS_PER_CROSSING;
    return floats[at] + floats[at + 1] + (words[at + 3] === steps >>> 0 ? floats[at + 2] : 0);
  });
}
