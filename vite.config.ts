import { defineConfig } from 'vite';
import { licenses } from './scripts/licenses.js';

const { collect, emit } = licenses();

/** The static site: the app and the bench page. The relative base lets it work from any sub-path. */
export default defineConfig({
  base: './',
  plugins: [collect(), emit],
  worker: { format: 'es', plugins: () => [collect()] },
  server: { host: '127.0.0.1' },
  build: {
    outDir: 'dist/site',
    rolldownOptions: { input: ['index.html', 'bench/index.html'], output: { comments: { legal: true } } },
  },
});
