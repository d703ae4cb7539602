import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin } from 'vite';

const LICENSES_FILE = 'third-party-licenses.txt';

/** Packages whose published file has their dependencies built in, where no bundler can see them. */
const PREBUNDLED = ['regl-scatterplot'];

interface Manifest {
  name: string;
  version: string;
  license?: string;
  author?: string | { name: string };
  repository?: string | { url: string };
  dependencies?: Record<string, string>;
}

const manifestOf = (folder: string): Manifest =>
  JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Manifest;

function addWithDependencies(folders: Set<string>, folder: string): void {
  folders.add(folder);
  for (const name of Object.keys(manifestOf(folder).dependencies ?? {})) {
    const found = [folder, '.']
      .map((base) => join(base, 'node_modules', name))
      .find((path) => existsSync(path));
    if (found && !folders.has(found)) addWithDependencies(folders, found);
  }
}

function noticeOf(folder: string): string {
  const { name, version, license, author, repository } = manifestOf(folder);
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .map((file) => join(folder, file))
    .flatMap((path) =>
      statSync(path).isDirectory() ? readdirSync(path).map((file) => join(path, file)) : path,
    )
    .map((path) => readFileSync(path, 'utf8').trim());
  const by = typeof author === 'object' ? author.name : author;
  const source = typeof repository === 'object' ? repository.url : repository;
  return [`${name} ${version} (${license})`, by && `By ${by}`, source && `Source: ${source}`, ...texts]
    .filter(Boolean)
    .join('\n\n');
}

/** `collect` goes into each bundle, a worker's too, and `emit` writes the licenses of all that they took in, and of the `copied` packages. */
export function licenses(copied: readonly string[] = []): { collect: () => Plugin; emit: Plugin } {
  const folders = new Set(copied.map((name) => join('node_modules', name)));
  const collect = (): Plugin => ({
    name: 'collect-licenses',
    apply: 'build',
    moduleParsed({ id }): void {
      const [, folder, name] = /^([^\0]*node_modules\/((?:@[^/]+\/)?[^/]+))\//.exec(id) ?? [];
      if (PREBUNDLED.includes(name)) addWithDependencies(folders, folder);
      else if (folder) folders.add(folder);
    },
  });
  const emit: Plugin = {
    name: 'emit-licenses',
    apply: 'build',
    generateBundle(): void {
      const own = `Cornerflux\n\n${readFileSync('LICENSE', 'utf8').trim()}\n\nIt is bundled with code from these packages.`;
      const notices = [...new Set([...folders].map(noticeOf))].sort();
      // The mark keeps a server that names no encoding from garbling the authors' names.
      const source = `\ufeff${[own, ...notices].join(`\n\n${'-'.repeat(78)}\n\n`)}\n`;
      this.emitFile({ type: 'asset', fileName: LICENSES_FILE, source });
    },
  };
  return { collect, emit };
}
