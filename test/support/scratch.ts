import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A new folder with the given files. The global set-up removes it after the tests. */
export function scratchFolder(files = {}) {
  const folder = mkdtempSync(join(process.env.CORNERFLUX_TEST_SCRATCH ?? tmpdir(), 'scratch-'));
  for (const [name, contents] of Object.entries(files)) writeFileSync(join(folder, name), contents);
  return folder;
}
