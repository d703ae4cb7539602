// Markdown as GitHub reads it, with its anchors and mathematics, and with links that lead into the built site.

import { statSync } from 'node:fs';
import { posix } from 'node:path';
import { tex } from '@mdit/plugin-tex';
import { slug } from 'github-slugger';
import katex from 'katex';
import anchor from 'markdown-it-anchor';
import { addressOf, PAGES } from './pages.js';

/** Where a link from the page `from` leads in the site, or nowhere for a folder. It adds what must be copied to `linked`. */
function relocate(link, from, linked) {
  if (/^(\w+:|#)/.test(link)) return link;
  const [, path, fragment] = /^([^#]*)(.*)$/.exec(link);
  const file = posix.join(posix.dirname(from), path);
  if (file in PAGES) return addressOf(file) + fragment;
  if (statSync(file).isDirectory()) return undefined;
  // A server would offer a .ts file as a video.
  const address = /\.(png|svg)$/.test(file)
    ? posix.relative('docs', file)
    : `source/${file.replace(/(^|\/)\./, '$1')}.txt`;
  linked.set(file, address);
  return address;
}

export function extendMarkdown(markdown, linked) {
  // What is searched for is the words, and not the pieces of a formula.
  const render = (source, displayMode) => {
    const tag = displayMode ? 'div' : 'span';
    return `<${tag} data-pagefind-ignore>${katex.renderToString(source, { displayMode })}</${tag}>`;
  };
  markdown.use(tex, { render, mathFence: true });
  markdown.use(anchor, { slugify: slug, permalink: anchor.permalink.headerLink() });
  markdown.renderer.rules.table_open = () => '<div class="table"><table>';
  markdown.renderer.rules.table_close = () => '</table></div>';
  markdown.core.ruler.after('inline', 'site-links', ({ tokens, env }) => {
    for (const token of tokens.flatMap(({ children }) => children ?? [])) {
      const name = { link_open: 'href', image: 'src' }[token.type];
      if (!name) continue;
      const address = relocate(token.attrGet(name), env.source, linked);
      if (address) token.attrSet(name, address);
      else token.attrs = [];
    }
  });
}
