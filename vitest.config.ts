import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';
import { workerScript } from './scripts/worker-script.js';
import { directImports } from './scripts/direct-imports.js';

/** In this order, before all others. The last are long for their size, by which the others are sorted. */
const LONG_FILES = [
  /matrix/,
  /cross-check|bench-page|flow-past-bodies|retakes/,
  /coasts|viewing|working|built-in-cases|diffusion|resume|weights|bands|notes|fourth-order/,
  /sharpness|no-slip|second-order|random-sources|contrasts|hypersonic|package|browser/,
  /./,
];

/** A fresh clone has no timings to go by, and would end with one long file on one core. */
class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number =>
      LONG_FILES.findIndex((files) => files.test(moduleId));
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  plugins: [workerScript(), directImports],
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/provide-browser.ts', 'test/support/provide-scratch.ts'],
    // Dawn crashes in worker threads.
    pool: 'forks',
    // One more than CI's cores, since a test often waits for a browser or a compiler.
    maxWorkers: 3,
    sequence: { sequencer: LongestFirst },
    // A timeout only ends a test that hangs. The longest take two minutes, and several times that on a busy host.
    tags: [{ name: 'slow', timeout: 900_000 }],
    testTimeout: 240_000,
    hookTimeout: 240_000,
  },
});
