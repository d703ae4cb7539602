import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';
import { noImportCycles } from './scripts/no-import-cycles.js';

const FOLDERS = [
  'model',
  'host',
  'shaders',
  'loop',
  'reference',
  'cpu',
  'gpu',
  'cases',
  'io',
  'simulation',
  'node',
  'bench',
  'cli',
  'app',
];

/** What each folder may import: front ends → simulation, io, cases → backends → model. */
const MAY_IMPORT = {
  'src/model': [],
  'src/host': [],
  shaders: ['model'],
  'src/loop': ['model'],
  'src/reference': ['model', 'loop'],
  'src/cpu': ['model', 'host', 'shaders', 'loop'],
  'src/gpu': ['model', 'host', 'shaders'],
  'src/io': ['model'],
  'src/cases': ['model', 'io'],
  'src/simulation': ['model', 'host', 'shaders', 'reference', 'cpu', 'gpu', 'io', 'cases'],
  'src/node': ['model', 'host', 'cpu'],
  bench: ['model', 'host', 'shaders', 'reference', 'cpu', 'gpu', 'io', 'cases', 'simulation', 'app'],
  'src/cli': ['model', 'host', 'gpu', 'io', 'cases', 'simulation', 'node', 'bench'],
  'src/app': ['model', 'shaders', 'reference', 'cpu', 'gpu', 'io', 'cases', 'simulation'],
};
const MAY_USE_NODE = ['src/node', 'src/cli'];
const MAY_USE_DOM = ['src/app', 'bench'];

const layering = Object.entries(MAY_IMPORT).map(([path, allowed]) => {
  const forbidden = FOLDERS.filter((name) => !allowed.includes(name) && !path.endsWith(name));
  const usesNode = MAY_USE_NODE.includes(path);
  return {
    files: [`${path}/**/*.ts`],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            { regex: `^\\.\\./(.*/)?(${forbidden.join('|')})/`, message: 'See docs/architecture.md.' },
            ...(usesNode ? [] : [{ regex: '^node:', message: 'This folder also runs in a browser.' }]),
          ],
        },
      ],
      'no-restricted-globals': [
        'error',
        ...(usesNode ? [] : ['process', 'Buffer']),
        ...(MAY_USE_DOM.includes(path) ? [] : ['window', 'document']),
      ],
    },
  };
});

export default defineConfig(
  { ignores: ['dist', 'results'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { rules: { eqeqeq: 'error', 'no-eval': 'error', 'no-new-func': 'error' } },
  {
    files: ['{src,shaders,bench}/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { 'no-import-cycles': noImportCycles } } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'local/no-import-cycles': 'error',
    },
  },
  {
    files: ['examples/**/*.js'],
    languageOptions: { globals: { console: 'readonly', document: 'readonly', ImageData: 'readonly' } },
  },
  {
    files: ['scripts/**/*.js'],
    languageOptions: { globals: { console: 'readonly', performance: 'readonly', process: 'readonly' } },
  },
  layering,
);
