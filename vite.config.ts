import { defineConfig } from 'vite';

/** The static site: the app and the bench page. The relative base lets it work from any sub-path. */
export default defineConfig({
  base: './',
  worker: { format: 'es' },
  server: { host: '127.0.0.1' },
  build: {
    outDir: 'dist/site',
    rolldownOptions: { input: ['index.html', 'bench/index.html'] },
  },
});
