import { defineConfig } from 'vite';
import { licenses } from './scripts/licenses.js';
import { workerScript } from './scripts/worker-script.js';
import { ISOLATION_HEADERS } from './src/host/isolation.js';

const { collect, emit } = licenses();
/** The app and the bench page do not both start with these. */
const FOR_ONE_PAGE = /\.html$|[\\/](bench|src[\\/]app|cross-check|comlink)[\\/]/;

/** The static site: the app and the bench page. The relative base lets it work from any sub-path. */
export default defineConfig({
  base: './',
  plugins: [workerScript(), collect(), emit],
  worker: {
    format: 'es',
    plugins: () => [workerScript(), collect()],
    rolldownOptions: { checks: { bundlerTimings: false } },
  },
  server: { host: '127.0.0.1', headers: ISOLATION_HEADERS },
  build: {
    outDir: 'dist/site',
    // The reader of NetCDF-4 is this large, and is loaded only for such a file.
    chunkSizeWarningLimit: 6000,
    rolldownOptions: {
      input: ['index.html', 'bench/index.html'],
      // The library loads the GPU's code on demand, and the app has it from the start.
      checks: { bundlerTimings: false, ineffectiveDynamicImport: false },
      output: {
        comments: { legal: true },
        // Left alone, what a page needs at once is cut into a file for every panel that shares a part of it.
        codeSplitting: {
          groups: [{ name: 'core', tags: ['$initial'], test: (id) => !FOR_ONE_PAGE.test(id) }],
        },
      },
    },
  },
});
