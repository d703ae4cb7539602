import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export default function setup() {
  const folder = (process.env.CORNERFLUX_TEST_SCRATCH = mkdtempSync(join(tmpdir(), 'cornerflux-')));
  return () => rmSync(folder, { recursive: true, force: true });
}
