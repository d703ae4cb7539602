import { createHash } from 'node:crypto';
import { build, type Plugin, type Rolldown } from 'vite';

const SCRIPTS = new Map([
  ['virtual:cpu-worker', { entry: 'src/cpu/slabs/worker.ts', name: 'cpuWorker' }],
  ['virtual:native-binding', { entry: 'src/node/native/binding.ts', name: 'nativeBinding' }],
  [
    'virtual:native-sources-hash',
    { entry: 'src/node/native/sources.ts', name: 'nativeSources', isHashed: true },
  ],
]);

/** Gives each entry as the text of one script, which runs in a thread alike in Node, in a page and in tests, or as its hash. */
export function workerScript(): Plugin {
  return {
    name: 'cpu-worker-script',
    resolveId: (id) => (SCRIPTS.has(id) ? `\0${id}` : undefined),
    async load(id): Promise<string | undefined> {
      const wanted = SCRIPTS.get(id.slice(1));
      if (!wanted) return undefined;
      const { entry, name, isHashed } = wanted;
      const lib = { entry, name, formats: ['iife' as const] };
      const settings = { lib, write: false, target: 'es2023', minify: false };
      const results = await build({ configFile: false, logLevel: 'warn', publicDir: false, build: settings });
      const [script] = (results as Rolldown.RolldownOutput[])[0].output;
      for (const file of script.moduleIds.filter((path) => !path.startsWith('\0'))) this.addWatchFile(file);
      const text = isHashed ? createHash('sha256').update(script.code).digest('hex') : script.code;
      return `export default ${JSON.stringify(text)};`;
    },
  };
}
