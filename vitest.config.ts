import { defineConfig } from 'vitest/config';
import { workerScript } from './scripts/worker-script.js';

export default defineConfig({
  plugins: [workerScript()],
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/provide-browser.ts', 'test/support/provide-scratch.ts'],
    // Dawn crashes in worker threads.
    pool: 'forks',
    maxWorkers: 2,
    testTimeout: 240_000,
    hookTimeout: 240_000,
  },
});
