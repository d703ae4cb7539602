import { readCheckpoint } from '../../../simulation/checkpoint/reader.js';
import { configFor, type RunConfig } from '../config.js';
import type { Restored } from '../session.js';
import { bytesOfBlob } from './blobs.js';

/** The run that some checkpoints hold, one for each compared scheme. */
export async function restore(
  blobs: readonly Blob[],
  name: string,
): Promise<{ config: RunConfig; restored: Restored[] }> {
  const restored: Restored[] = [];
  for (const blob of blobs)
    restored.push({ blob, checkpoint: readCheckpoint(await bytesOfBlob(blob), name) });
  const [{ records, options, kernel = 'two-pass' }, ...others] = restored.map(({ checkpoint }) => checkpoint);
  const compare = others.map(({ problem }) => problem.scheme);
  return { config: { ...configFor(records.source), options, kernel, compare }, restored };
}
