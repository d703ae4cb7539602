// Sets up a second WebGPU implementation under node_modules/.cache: Deno, whose shader compiler is that of
// Firefox, on Mesa's software Vulkan driver. Nothing is installed system-wide.

import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** Its predecessors' compiler rejects the shaders. */
const DENO_VERSION = '2.9.6';
export const DENO_FLAGS = ['run', '-A', '--unstable-webgpu', '--node-modules-dir=manual', '--no-lock'];
const CACHE = resolve(import.meta.dirname, '../node_modules/.cache/wgpu');

const run = (command, args, cwd = CACHE) =>
  execFileSync(command, args, { cwd, stdio: ['ignore', 'ignore', 'inherit'] });

function provideDeno() {
  const binaries = join(CACHE, 'node_modules', '@deno');
  if (!existsSync(binaries)) {
    console.log(`Fetching Deno ${DENO_VERSION}`);
    writeFileSync(join(CACHE, 'package.json'), '{ "private": true }');
    run('npm', [
      'install',
      '--ignore-scripts',
      '--no-audit',
      '--no-fund',
      '--prefix',
      CACHE,
      `deno@${DENO_VERSION}`,
    ]);
  }
  return join(binaries, readdirSync(binaries).sort()[0], 'deno');
}

/** apt works in folders of our own, so it needs no root. It also fetches the libraries that the system lacks. */
function unpackMesa(root) {
  if (!existsSync('/usr/bin/apt-get')) {
    throw new Error('Without apt, install lavapipe yourself and name its manifest in VK_ICD_FILENAMES.');
  }
  console.log('Fetching lavapipe');
  const [lists, archives] = ['lists', 'archives'].map((name) => join(CACHE, 'apt', name));
  for (const folder of [lists, archives]) mkdirSync(join(folder, 'partial'), { recursive: true });
  const settings = [
    `Dir::State::Lists=${lists}`,
    `Dir::Cache=${join(CACHE, 'apt')}`,
    `Dir::Cache::Archives=${archives}`,
    'Debug::NoLocking=1',
    'APT::Sandbox::User=root',
  ];
  const apt = (...args) =>
    run('apt-get', ['-qq', ...settings.flatMap((setting) => ['-o', setting]), ...args]);
  apt('update');
  apt(
    'install',
    '-y',
    '--download-only',
    '--reinstall',
    '--no-install-recommends',
    'mesa-vulkan-drivers',
    'libvulkan1',
  );
  for (const name of readdirSync(archives).filter((file) => file.endsWith('.deb')))
    run('dpkg', ['-x', join(archives, name), root]);
}

function provideLavapipe() {
  const [root, manifest] = [join(CACHE, 'mesa'), join(CACHE, 'lavapipe.json')];
  if (!existsSync(manifest)) unpackMesa(root);
  const files = readdirSync(root, { recursive: true }).map((file) => join(root, file));
  const library = files.find((file) => file.endsWith('/libvulkan_lvp.so'));
  const { ICD, ...rest } = JSON.parse(
    readFileSync(
      files.find((file) => /lvp_icd.*\.json$/.test(file)),
      'utf8',
    ),
  );
  writeFileSync(manifest, JSON.stringify({ ...rest, ICD: { ...ICD, library_path: library } }));
  const folders = [resolve(library, '..'), process.env.LD_LIBRARY_PATH].filter(Boolean);
  return { VK_ICD_FILENAMES: manifest, LD_LIBRARY_PATH: folders.join(':') };
}

/** The environment in which a program finds lavapipe. */
export function lavapipeEnvironment() {
  mkdirSync(CACHE, { recursive: true });
  const hasOwnDriver = /lvp|lavapipe/.test(process.env.VK_ICD_FILENAMES ?? '');
  return { XDG_RUNTIME_DIR: CACHE, ...process.env, ...(hasOwnDriver ? {} : provideLavapipe()) };
}

/** Deno's path, and the environment in which it finds lavapipe. */
export function provideWgpu() {
  const env = { ...lavapipeEnvironment(), DENO_DIR: join(CACHE, 'deno'), DENO_NO_UPDATE_CHECK: '1' };
  return { deno: provideDeno(), env };
}
