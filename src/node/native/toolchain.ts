// The C compiler at hand, and the processor that it builds for. Nothing is run to find them.

import { accessSync, closeSync, constants, openSync, readSync, realpathSync, statSync } from 'node:fs';
import { basename, delimiter, isAbsolute, join, resolve } from 'node:path';

const COMPILERS = ['cc', 'gcc', 'clang'];
const WIDTHS = ['128', '256', '512'];
/**
 * After any of the user's own. Without contraction and fast math, each operation rounds as WebAssembly's does.
 * The C is already scheduled, so -O2 would only take longer.
 */
const FLAGS =
  '-O1 -march=native -fno-fast-math -ffp-contract=off -fno-math-errno -fno-stack-protector -fPIC -shared -nostdlib -w';

export interface Toolchain {
  readonly name: string;
  /** It lacks only the files. */
  readonly command: readonly string[];
  readonly bits: number;
  /** All that a build depends on, but for its source. */
  readonly identity: string;
}

/** The first alone, since the kernel takes long to describe a hundred. */
function describeProcessor(): string {
  const [file, bytes] = [openSync('/proc/cpuinfo', 'r'), Buffer.alloc(8192)];
  try {
    const [first] = bytes.toString('latin1', 0, readSync(file, bytes)).split('\n\n');
    return first.match(/^(vendor_id|cpu family|model|model name|flags)\s*:.*$/gm)?.join('\n') ?? '';
  } finally {
    closeSync(file);
  }
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function findProgram(name: string): string | undefined {
  // Not the working folder, which may hold anyone's files.
  const folders = (process.env.PATH ?? '').split(delimiter).filter(isAbsolute);
  return (name.includes('/') ? [resolve(name)] : folders.map((folder) => join(folder, name))).find(isProgram);
}

/** Or else why there is none: a clause. */
export function findToolchain(): Toolchain | string {
  const { CC = '', CORNERFLUX_NATIVE: wish } = process.env;
  if (wish === 'off') return 'CORNERFLUX_NATIVE is off';
  if (wish && !WIDTHS.includes(wish))
    return `CORNERFLUX_NATIVE is "${wish}", and not one of off, ${WIDTHS.join(', ')}`;
  if (process.platform !== 'linux' || process.arch !== 'x64' || process.versions.deno || process.versions.bun)
    return 'native code needs Node on Linux and x86-64';
  const processor = describeProcessor();
  if (!/ avx2\b/.test(processor)) return 'the processor has no wider vectors';
  const bits = Number(wish || (/ avx512dq\b/.test(processor) ? 512 : 256));

  const [named, ...own] = CC.trim().split(/\s+/);
  const path = (named ? [named] : COMPILERS).map(findProgram).find(Boolean);
  if (!path) return named ? `the C compiler "${named}" was not found` : 'no C compiler was found';
  const command = [path, ...own, ...FLAGS.split(' ')];
  const { size, mtimeMs } = statSync(path);
  const identity = JSON.stringify([command, realpathSync(path), size, mtimeMs, processor, bits]);
  return { name: basename(path), command, bits, identity };
}
