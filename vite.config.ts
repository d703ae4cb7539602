import { defineConfig } from 'vite';
import { licenses } from './scripts/licenses.js';
import { workerScript } from './scripts/worker-script.js';
import { ISOLATION_HEADERS } from './src/host/isolation.js';

const { collect, emit } = licenses();

/** The static site: the app and the bench page. The relative base lets it work from any sub-path. */
export default defineConfig({
  base: './',
  plugins: [workerScript(), collect(), emit],
  worker: { format: 'es', plugins: () => [workerScript(), collect()] },
  server: { host: '127.0.0.1', headers: ISOLATION_HEADERS },
  build: {
    outDir: 'dist/site',
    // The reader of NetCDF-4 is this large, and is loaded only for such a file.
    chunkSizeWarningLimit: 6000,
    rolldownOptions: { input: ['index.html', 'bench/index.html'], output: { comments: { legal: true } } },
  },
});
