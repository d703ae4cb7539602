// A lint rule. Those of the import plugins pass over `import type`, which ties files together all the same.

import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

/** The source files that a text imports, with where it names them. */
function importsIn(text, file) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({ path: resolve(dirname(file), fileName.replace(/\.js$/, '.ts')), pos }))
    .filter(({ path }) => path.endsWith('.ts') && existsSync(path));
}

/** By text, so that an editor's long-lived linter sees changes. */
const known = new Map();

function importsOf(file) {
  const text = readFileSync(file, 'utf8');
  if (known.get(file)?.text !== text) known.set(file, { text, imports: importsIn(text, file) });
  return known.get(file).imports;
}

function routeBetween(from, to, seen) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const { path } of importsOf(from)) {
    const rest = routeBetween(path, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

export const noImportCycles = {
  meta: { type: 'problem', messages: { cycle: 'This import comes back here: {{route}}' } },
  create: ({ filename, cwd, sourceCode, report }) => ({
    Program() {
      const seen = new Set();
      for (const { path, pos } of importsIn(sourceCode.text, filename)) {
        const route = routeBetween(path, filename, seen)?.map((file) => relative(cwd, file));
        if (route)
          report({
            loc: sourceCode.getLocFromIndex(pos),
            messageId: 'cycle',
            data: { route: route.join(' → ') },
          });
      }
    },
  }),
};
