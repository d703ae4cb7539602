import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import type { Memo } from '../host/memo.js';

export function cacheFolder(): string {
  return resolve(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'cornerflux');
}

/** A file for each key, so that runs side by side never write over each other's. */
function pathOf(key: string): string {
  return join(cacheFolder(), `${createHash('sha256').update(key).digest('hex').slice(0, 24)}.json`);
}

export const fileMemo: Memo = {
  get(key) {
    try {
      return readFileSync(pathOf(key), 'utf8');
    } catch {
      return undefined;
    }
  },
  set(key, value) {
    try {
      const [path, temporary] = [pathOf(key), `${pathOf(key)}.${randomUUID()}`];
      mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      writeFileSync(temporary, value);
      renameSync(temporary, path);
    } catch {
      // A cluster's home folder may be read-only.
    }
  },
};
