import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';
import { workerScript } from './scripts/worker-script.js';
import { directImports } from './test/support/direct-imports.js';

const LONG_FILES = /matrix|cross-check|coasts|viewing|working|built-in-cases|diffusion|resume/;

/** A fresh clone has no timings to go by, and would end with one long file on one core. */
class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => (LONG_FILES.test(moduleId) ? 0 : 1);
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
