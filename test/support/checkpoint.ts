import { readCheckpoint } from '../../src/simulation/checkpoint/reader.js';
import { saveCheckpoint } from '../../src/simulation/checkpoint/writer.js';
import { joinChunks } from './numbers.js';

/** Writes a solver's checkpoint, and reads it back. `text` is its case. */
export async function checkpointOf(solver, text) {
  const records = {
    source: { fileName: 'case.toml', text },
    schedule: { at: [], formats: [] },
    history: [],
    frameTimes: [],
  };
  return readCheckpoint(joinChunks(await saveCheckpoint(solver, records)), 'checkpoint');
}
