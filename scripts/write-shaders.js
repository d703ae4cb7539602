// Writes each compute shader of a large run on a hardware GPU as a whole file.   npm run shaders -- FOLDER

import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { runnerImport } from 'vite';

const given = process.argv[2];
if (!given) {
  console.error('Name the folder to write to: npm run shaders -- FOLDER');
  process.exit(2);
}
const folder = resolve(process.env.INIT_CWD ?? '.', given);
const { module } = await runnerImport(resolve(import.meta.dirname, '../bench/shaders.ts'));
const files = module.hardwareShaders();
mkdirSync(folder, { recursive: true });
for (const [name, source] of files) writeFileSync(join(folder, name), `${source.trim()}\n`);
console.log(`Wrote ${files.size} shaders to ${folder}`);
