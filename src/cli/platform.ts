import { arch, cpus, release, type } from 'node:os';
import { host } from '../host/host.js';

export function describePlatform(): string {
  const runtime = process.versions.deno ? `Deno ${process.versions.deno}` : `Node ${process.versions.node}`;
  return `${runtime}, ${type()} ${release()} ${arch()}, ${cpus()[0]?.model ?? 'unknown CPU'}, ${host().cores()} cores`;
}
