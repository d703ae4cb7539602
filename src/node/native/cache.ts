// The user's builds, which many processes on many machines may share.
//
//     KEY.node          a library, a line of JSON with its WebAssembly, and the checksum of the key and those two
//     KEY.failed        what the compiler said
//     KEY.work-XXXXXX   the folder of a build that is under way

import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
  type Stats,
} from 'node:fs';
import { dirname, join } from 'node:path';
import type { Compiled } from '../../cpu/compiler/compile.js';
import { cacheFolder } from '../memo.js';

const MOST_BYTES = 2 ** 26;
const LONGEST_BUILD_SECONDS = 600;
/** A build may have been killed with its job, so after this nobody waits for it. */
const PATIENCE_SECONDS = 60;
/** The cause of a failure, such as a full disk, may pass. */
const RUBBISH_SECONDS = 2 * LONGEST_BUILD_SECONDS;
const CHECKSUM_LENGTH = 64;
const [STICKY, BY_GROUP, BY_ALL] = [0o1000, 0o020, 0o002];

/** It needs nothing of the process that started it, and so may outlast it. */
const BUILD_SCRIPT = `
key=$1 niceness=$2 work=$PWD; shift 2
trap 'rm -rf "$work"' EXIT
trap exit HUP INT TERM
umask 077
if TMPDIR=$work nice -n "$niceness" timeout -s KILL ${LONGEST_BUILD_SECONDS} "$@" source.c -o library >log 2>&1 && cat line.json >>library &&
  sum=$({ printf %s "$key"; cat library; } | sha256sum 2>>log) && printf %.${CHECKSUM_LENGTH}s "$sum" >>library && chmod 700 library
then mv library "../$key.node"
else mv log "../$key.failed"
fi`;

type Programs = Pick<Compiled, 'bytes' | 'programs'>;
export type Sources = Programs & { readonly c: string };
export type Build = Programs & { readonly library: Buffer };

const secondsSince = ({ mtimeMs }: Stats): number => (Date.now() - mtimeMs) / 1000;
const statOf = (path: string): Stats | undefined => statSync(path, { throwIfNoEntry: false });

/** Folders that the cache only lies in may be like /tmp, or belong to a group of the user alone. */
function othersCanWrite({ uid, gid, mode }: Stats, isOurs: boolean): boolean {
  const user = process.geteuid!();
  if (uid !== user && uid !== 0) return true;
  if (!isOurs && mode & STICKY) return false;
  return (mode & (!isOurs && gid === user ? BY_ALL : BY_ALL | BY_GROUP)) !== 0;
}

/** One build's place in the cache. Its methods throw an error whose message is a clause, if the cache cannot be used. */
export class CacheEntry {
  private readonly folder = join(cacheFolder(), 'native');
  readonly path: string;
  readonly logPath: string;

  constructor(readonly key: string) {
    this.path = join(this.folder, `${key}.node`);
    this.logPath = join(this.folder, `${key}.failed`);
  }

  /** If it is there and whole. */
  read(): Build | undefined {
    this.checkOwners();
    const stats = statOf(this.path);
    if (!stats) return undefined;
    if (othersCanWrite(stats, true)) throw new Error(`others can write to ${this.path}`);
    const bytes = readFileSync(this.path);
    const library = bytes.subarray(0, -CHECKSUM_LENGTH);
    const checksum = createHash('sha256').update(this.key).update(library).digest('hex');
    if (bytes.toString('latin1', library.length) !== checksum) return undefined;
    try {
      utimesSync(this.path, new Date(), new Date());
    } catch {
      // A cache that is read-only loses nothing.
    }
    const line = library.toString('utf8', library.lastIndexOf('\n'));
    const [base64, programs] = JSON.parse(line) as [string, Programs['programs']];
    return { library, bytes: Buffer.from(base64, 'base64'), programs };
  }

  get hasFailed(): boolean {
    const stats = statOf(this.logPath);
    return stats !== undefined && secondsSince(stats) < RUBBISH_SECONDS;
  }

  /** The keys of all builds that are under way. */
  keysInWork(): string[] {
    return this.list(/\.work-/)
      .filter(({ stats }) => secondsSince(stats) < PATIENCE_SECONDS)
      .map(({ name }) => name.split('.')[0]);
  }

  /** Settles when the build has ended, but keeps no process alive. */
  build(command: readonly string[], sources: () => Sources, niceness: number): Promise<void> {
    mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    this.checkOwners();
    const work = mkdtempSync(join(this.folder, `${this.key}.work-`));
    const clear = (): void => rmSync(work, { recursive: true, force: true });
    try {
      this.prune();
      const { c, bytes, programs } = sources();
      writeFileSync(join(work, 'source.c'), c);
      writeFileSync(
        join(work, 'line.json'),
        `\n${JSON.stringify([Buffer.from(bytes).toString('base64'), programs])}`,
      );
      const args = ['-c', BUILD_SCRIPT, 'cornerflux-build', this.key, String(niceness), ...command];
      const child = spawn('/bin/sh', args, { cwd: work, detached: true, stdio: 'ignore' });
      child.unref();
      return new Promise((resolve, reject) => child.on('exit', resolve).on('error', reject)).then(
        clear,
        clear,
      );
    } catch (error) {
      clear();
      throw error;
    }
  }

  private checkOwners(): void {
    let [path, depth] = [this.folder, 0];
    for (; !statOf(path); depth++) path = dirname(path);
    for (path = realpathSync(path); ; path = dirname(path), depth++) {
      if (othersCanWrite(statSync(path), depth < 2)) throw new Error(`others can write to ${path}`);
      if (path === dirname(path)) return;
    }
  }

  private list(names: RegExp): { name: string; stats: Stats }[] {
    return (statOf(this.folder) ? readdirSync(this.folder) : []).flatMap((name) => {
      const stats = names.test(name) && statOf(join(this.folder, name));
      return stats ? [{ name, stats }] : [];
    });
  }

  /** The libraries that were last used stay. */
  private prune(): void {
    let bytes = 0;
    const libraries = this.list(/\.node$/).sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs);
    const spent = [
      ...libraries.filter(({ stats }) => (bytes += stats.size) > MOST_BYTES),
      ...this.list(/\.(work-|failed$)/).filter(({ stats }) => secondsSince(stats) > RUBBISH_SECONDS),
    ];
    for (const { name } of spent) rmSync(join(this.folder, name), { recursive: true, force: true });
  }
}
