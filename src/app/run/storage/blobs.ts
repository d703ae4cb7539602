import type { Chunks } from '../../../io/numpy/npz.js';
import { Pacer } from '../../../model/pacer.js';

/** Collects a file piece by piece, without holding up the page. */
export async function chunksToBlob(
  chunks: Chunks | AsyncIterable<Uint8Array>,
  type = 'application/octet-stream',
): Promise<Blob> {
  const pacer = new Pacer();
  const parts: Blob[] = [];
  for await (const chunk of chunks) {
    parts.push(new Blob([chunk as Uint8Array<ArrayBuffer>]));
    if (pacer.due) await pacer.pause();
  }
  return new Blob(parts, { type });
}

export async function bytesOfBlob(blob: Blob): Promise<Uint8Array> {
  return new Uint8Array(await blob.arrayBuffer());
}
