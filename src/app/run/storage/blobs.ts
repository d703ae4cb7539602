import type { Chunks } from '../../../io/numpy/npz.js';
import { Pacer } from '../../../model/pacer.js';

/** Each blob is a message to another process, so small pieces go together. */
const PART_BYTES = 2 ** 20;

/** Collects a file piece by piece, without holding up the page. */
export async function chunksToBlob(
  chunks: Chunks | AsyncIterable<Uint8Array>,
  type = 'application/octet-stream',
): Promise<Blob> {
  const pacer = new Pacer();
  const parts: Blob[] = [];
  const small: Uint8Array<ArrayBuffer>[] = [];
  let held = 0;
  for await (const chunk of chunks) {
    // A writer may use its array again.
    small.push(chunk.length < PART_BYTES ? chunk.slice() : (chunk as Uint8Array<ArrayBuffer>));
    held += chunk.length;
    if (held >= PART_BYTES) {
      parts.push(new Blob(small.splice(0)));
      held = 0;
    }
    if (pacer.due) await pacer.pause();
  }
  return new Blob([...parts, ...small], { type });
}

export async function bytesOfBlob(blob: Blob): Promise<Uint8Array> {
  return new Uint8Array(await blob.arrayBuffer());
}
