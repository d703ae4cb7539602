import { readCheckpoint } from '../../../simulation/checkpoint/reader.js';
import { splitOptions, standInsFor } from '../../open/stand-ins.js';
import { unpinned } from '../../open/unpin.js';
import { configFor, type RunConfig } from '../config.js';
import type { Restored } from '../session.js';
import { bytesOfBlob } from './blobs.js';

export async function readCheckpoints(blobs: readonly Blob[], name = 'the run'): Promise<Restored[]> {
  const restored: Restored[] = [];
  for (const blob of blobs)
    restored.push({ blob, checkpoint: readCheckpoint(await bytesOfBlob(blob), name) });
  return restored;
}

/** The run that some checkpoints hold, one for each compared scheme. */
export async function restore(
  blobs: readonly Blob[],
  name: string,
): Promise<{ config: RunConfig; restored: Restored[] }> {
  const restored = await readCheckpoints(blobs, name);
  const [first, ...others] = restored.map(({ checkpoint }) => checkpoint);
  const { source } = first.records;
  const { arrays, choices } = splitOptions(first.options);
  const options = unpinned(source, choices, first.problem);
  const config = {
    ...configFor(source),
    options,
    standIns: standInsFor({ source, options }, arrays),
    kernel: first.kernel ?? 'two-pass',
    compare: others.map(({ problem }) => problem.scheme),
  };
  return { config, restored };
}
