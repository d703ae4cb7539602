import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Linter } from 'eslint';
import tseslint from 'typescript-eslint';
import { expect, test } from 'vitest';
import { noImportCycles } from '../scripts/no-import-cycles.js';

const FILE = resolve('src/model/grid.ts');
const CONFIG = {
  files: ['**/*.ts'],
  languageOptions: { parser: tseslint.parser },
  plugins: { local: { rules: { cycles: noImportCycles } } },
  rules: { 'local/cycles': 'error' },
};
const lint = (addition) => new Linter().verify(addition + readFileSync(FILE, 'utf8'), CONFIG, FILE);

test('the linter refuses a circle, also one of types', () => {
  expect(lint('')).toEqual([]);
  expect(lint("import type { Problem } from './problem.js';\n")).toMatchObject([
    { line: 1, message: expect.stringMatching(/src.model.problem.ts → .*src.model.grid.ts$/) },
  ]);
});
