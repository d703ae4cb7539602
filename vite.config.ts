import type { ServerResponse } from 'node:http';
import sirv from 'sirv';
import { defineConfig, type Plugin } from 'vite';
import { compactShaders } from './scripts/compact-shaders.js';
import { licenses } from './scripts/licenses.js';
import { workerScript } from './scripts/worker-script.js';
import { ISOLATION_HEADERS } from './src/host/isolation.js';
import { addFolderSlash } from './src/cli/site-routes.js';

const { collect, emit } = licenses(['pagefind']);
/** The app does not always start with these. A page without WebGPU, for one, leaves all solving to a worker. */
const NOT_IN_CORE = /\.html$|[\\/](bench|shaders|comlink|src[\\/](app|cpu|gpu|reference|simulation))[\\/]/;

/** KaTeX also lists older formats of its fonts, which no browser with WebAssembly SIMD would fetch. */
const woff2Only: Plugin = {
  name: 'woff2-only',
  enforce: 'pre',
  transform: {
    filter: { id: /katex\.min\.css/ },
    handler: (code) => code.replace(/,url\([^)]*\.(woff|ttf)\) format\("\w+"\)/g, ''),
  },
};

/** `npm start` serves the manual that the last build made. */
const builtManual: Plugin = {
  name: 'built-manual',
  configureServer({ middlewares }) {
    const onNoMatch = (_: unknown, response: ServerResponse): void =>
      void response
        .writeHead(404)
        .end('The manual has no such page, or "npm run build" has not made it yet.');
    const manual = sirv('dist/site/manual', { dev: true, onNoMatch });
    middlewares.use(addFolderSlash).use('/manual', (request, response) => manual(request, response));
  },
};

/** The static site: the app and the bench page. The relative base lets it work from any sub-path. */
export default defineConfig({
  base: './',
  plugins: [workerScript(), compactShaders(), woff2Only, builtManual, collect(), emit],
  worker: {
    format: 'es',
    plugins: () => [workerScript(), compactShaders(), collect()],
    rolldownOptions: { checks: { bundlerTimings: false } },
  },
  server: { host: '127.0.0.1', headers: ISOLATION_HEADERS },
  build: {
    outDir: 'dist/site',
    // The reader of NetCDF-4 is this large, and is loaded only for such a file.
    chunkSizeWarningLimit: 6000,
    rolldownOptions: {
      input: ['index.html', 'bench/index.html'],
      // The library loads the backends on demand, and the bench page has them from the start.
      checks: { bundlerTimings: false, ineffectiveDynamicImport: false },
      output: {
        comments: { legal: true },
        // Left alone, what a page needs at once is cut into a file for every panel that shares a part of it.
        codeSplitting: {
          groups: [{ name: 'core', tags: ['$initial'], test: (id) => !NOT_IN_CORE.test(id) }],
        },
      },
    },
  },
});
