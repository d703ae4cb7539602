import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export default function setup() {
  const folder = (process.env.CORNERFLUX_TEST_SCRATCH = mkdtempSync(join(tmpdir(), 'cornerflux-')));
  // Tuning that a test finds must not reach the user's own runs.
  process.env.XDG_CACHE_HOME = join(folder, 'cache');
  // Only the tests of native code start a compiler.
  process.env.CORNERFLUX_NATIVE = 'off';
  return () => rmSync(folder, { recursive: true, force: true });
}
