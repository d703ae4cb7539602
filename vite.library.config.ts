import { chmodSync } from 'node:fs';
import { defineConfig } from 'vite';
import manifest from './package.json' with { type: 'json' };
import { licenses } from './scripts/licenses.js';
import { workerScript } from './scripts/worker-script.js';

const { collect, emit } = licenses();
/** These need Node, or are loaded on demand. The rest are bundled, since Node takes longer to find their files than a short run lasts. */
const packages: string[] = Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies });

/** Each has what these modules import, less what an earlier one has. A run then loads a few files, and not fifty. */
const CHUNKS = [
  { name: 'solver', test: /src.(simulation.(solver|schedule|set-up.cpu)|cases.load|gpu.tuning.tuning)\.ts$/ },
  { name: 'programs', test: /src.cpu.programs\.ts$/ },
  { name: 'compiler', test: /src.cpu.compiler.compile\.ts$/ },
  { name: 'node-host', test: /src.node.host\.ts$/ },
  { name: 'output', test: /src.(io.(vti|csv|pictures.(png|picture))|simulation.checkpoint.writer)\.ts$/ },
  { name: 'conduct-run', test: /src.cli.(run.conduct-run|open-case)\.ts$/ },
];

/** The library, in its browser and Node flavours, and the command line. */
export default defineConfig({
  publicDir: false,
  plugins: [
    workerScript(),
    collect(),
    emit,
    // npm sets the mode only when it first links the command, and a rebuild would lose it.
    { name: 'executable-bin', writeBundle: (): void => chmodSync(manifest.bin.cornerflux, 0o755) },
  ],
  build: {
    outDir: 'dist/lib',
    target: 'es2023',
    minify: false,
    lib: {
      entry: {
        index: 'src/index.ts',
        node: 'src/node/index.ts',
        cli: 'src/cli/main.ts',
        'bench-worker': 'src/cli/bench-worker.ts',
      },
      formats: ['es'],
    },
    rolldownOptions: {
      external: [/^node:/, ...packages],
      checks: { bundlerTimings: false },
      output: { comments: { jsdoc: false }, codeSplitting: { groups: CHUNKS } },
    },
  },
});
