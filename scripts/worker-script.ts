import { build, type Plugin, type Rolldown } from 'vite';

const ID = 'virtual:cpu-worker';

/** Gives src/cpu/slabs/worker.ts as the text of one script, which starts a thread alike in Node, in a page and in tests. */
export function workerScript(): Plugin {
  return {
    name: 'cpu-worker-script',
    resolveId: (id) => (id === ID ? `\0${ID}` : undefined),
    async load(id): Promise<string | undefined> {
      if (id !== `\0${ID}`) return undefined;
      const lib = { entry: 'src/cpu/slabs/worker.ts', formats: ['iife' as const], name: 'cpuWorker' };
      const settings = { lib, write: false, target: 'es2023', minify: false };
      const results = await build({ configFile: false, logLevel: 'warn', publicDir: false, build: settings });
      const [script] = (results as Rolldown.RolldownOutput[])[0].output;
      for (const file of script.moduleIds.filter((path) => !path.startsWith('\0'))) this.addWatchFile(file);
      return `export default ${JSON.stringify(script.code)};`;
    },
  };
}
