// Builds the manual into the site with Eleventy, and its search index with Pagefind.   npm run build:manual

import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Eleventy from '@11ty/eleventy';
import syntaxHighlight from '@11ty/eleventy-plugin-syntaxhighlight';
import * as pagefind from 'pagefind';
import { layout } from './layout.js';
import { extendMarkdown } from './markdown.js';
import { addressOf, PAGES } from './pages.js';

const OUT = 'dist/site/manual';
/** The files that pages link to, each with its address in the site. */
const linked = new Map();

function config(eleventy) {
  eleventy.addPlugin(syntaxHighlight);
  eleventy.amendLibrary('md', (markdown) => extendMarkdown(markdown.set({ html: false }), linked));
  eleventy.addTemplate('_includes/page.11ty.js', { render: layout });
  eleventy.ignores.add('scripts/**');
  for (const source of Object.keys(PAGES)) {
    const data = {
      source,
      layout: 'page.11ty.js',
      permalink: addressOf(source),
      templateEngineOverride: 'md',
    };
    eleventy.addTemplate(source, readFileSync(source, 'utf8'), data);
  }
}

function copyFiles() {
  for (const [file, address] of linked) {
    mkdirSync(dirname(join(OUT, address)), { recursive: true });
    // The mark keeps a server that names no encoding from garbling the symbols.
    writeFileSync(
      join(OUT, address),
      address.endsWith('.txt') ? `\ufeff${readFileSync(file, 'utf8')}` : readFileSync(file),
    );
  }
  cpSync('scripts/manual/manual.css', join(OUT, 'manual.css'));
  cpSync('node_modules/katex/dist', join(OUT, 'katex'), {
    recursive: true,
    filter: (path) => /(dist|fonts|katex\.min\.css|\.woff2)$/.test(path),
  });
}

async function writeIndex() {
  const { index, errors } = await pagefind.createIndex();
  errors.push(...(await index.addDirectory({ path: OUT })).errors);
  errors.push(...(await index.writeFiles({ outputPath: join(OUT, 'pagefind') })).errors);
  await pagefind.close();
  if (errors.length > 0) throw new Error(errors.join('\n'));
}

rmSync(OUT, { recursive: true, force: true });
await new Eleventy('scripts/manual', OUT, { quietMode: true, configPath: false, config }).write();
copyFiles();
await writeIndex();
