// Decides whether a run is worth a build, and hands the build to the threads between two batches.

import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sourcesHash from 'virtual:native-sources-hash';
import type { Recipe } from '../../cpu/compiler/compile.js';
import type { ChangeOver } from '../../cpu/native.js';
import { VECTOR_BYTES, type Executable } from '../../cpu/rows.js';
import type { CpuBatch, CpuResult } from '../../cpu/slabs/stepper.js';
import type { Crew } from '../../cpu/slabs/threads.js';
import type { Vectors } from '../../cpu/vectors.js';
import { host } from '../../host/host.js';
import { messageOf } from '../../model/messages/errors.js';
import { bind } from './binding.js';
import { CacheEntry, type Build } from './cache.js';
import type { BuildPlan } from './sources.js';
import { findToolchain, type Toolchain } from './toolchain.js';

/** A build repays a run that is so many times as long. */
const REPAYS = { onSpareCore: 1.5, onBusyCore: 3 };
/** A run that is too short for that leaves a build for the next, if its steps took so many seconds. */
const WORTH_A_LATER_BUILD = 0.05;
const NICENESS = { now: 0, later: 10 };
const MILLISECONDS_BETWEEN_LOOKS = 500;

const inWebAssembly = (reason: string): Vectors => ({ code: 'webassembly', bits: 8 * VECTOR_BYTES, reason });

/** On a network's disk, a loaded file that another machine deletes would crash the run. So a copy is loaded. */
async function withCopy<T>(library: Buffer, use: (paths: string[]) => Promise<T>): Promise<T> {
  let [folder, paths]: [string?, string[]?] = [];
  try {
    folder = mkdtempSync(join(tmpdir(), 'cornerflux-'));
    writeFileSync(join(folder, 'programs.node'), library);
    paths = [join(folder, 'programs.node')];
  } catch {
    // The original will do.
  }
  try {
    return await use(paths ?? []);
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}

class NativeChangeOver implements ChangeOver {
  vectors = inWebAssembly('the run has been too short for a build');
  kept?: Executable;
  /** What is needed until the threads have a library, or it is clear that they will get none. */
  private pending?: { toolchain: Toolchain; entry: CacheEntry };
  /** Unless the run began with a build. */
  private plan?: BuildPlan;
  private found?: Build;
  private isBuilding = false;
  /** What runs once the trial has been passed. */
  private coming?: Vectors;
  private cores?: number;
  private hasFailed = false;
  private secondsSpent = 0;
  private secondsPerStep = Infinity;
  /** While another process builds, it looks again only after this time. */
  private nextLook = 0;

  constructor(private readonly crew: Crew) {}

  /** A run that finds its build does not even load the WGSL's compiler. */
  async begin(recipe: Recipe, isWanted: boolean): Promise<void> {
    this.attempt(() => {
      const toolchain = isWanted ? findToolchain() : 'native code is turned off';
      if (typeof toolchain === 'string') return this.giveUp(toolchain);
      const key = createHash('sha256').update(JSON.stringify([recipe, toolchain.identity, sourcesHash]));
      this.pending = { toolchain, entry: new CacheEntry(key.digest('hex').slice(0, 32)) };
      this.look();
    });
    const { found, pending } = this;
    if (found) this.kept = { module: await WebAssembly.compile(found.bytes), programs: found.programs };
    else if (pending)
      this.plan = await (await import('./sources.js')).planBuild(recipe, pending.toolchain.bits);
  }

  async take(batch: CpuBatch): Promise<CpuResult[]> {
    if (this.found) await this.handOver(this.found.library, batch);
    const started = performance.now();
    const results = await this.crew.take({ ...batch, dropsLibrary: this.hasFailed });
    const seconds = (performance.now() - started) / 1000;
    this.secondsSpent += seconds;
    // The least, since the first steps are slow.
    this.secondsPerStep = Math.min(this.secondsPerStep, seconds / results[0].ownSteps.length);
    const failure = results.find(({ native }) => native?.failure)?.native?.failure;
    if (failure) this.giveUp(failure);
    else if (this.coming && results.every(({ native }) => native?.hasChanged)) this.vectors = this.coming;
    return results;
  }

  consider(stepsLeft: number): void {
    if (!this.pending || this.found || this.isBuilding) return;
    if (this.secondsSpent < WORTH_A_LATER_BUILD || performance.now() < this.nextLook) return;
    // A caller who advances a little at a time may well go on for as long again.
    const seconds = Math.max(stepsLeft * this.secondsPerStep, this.secondsSpent);
    this.cores ??= host().cores();
    const repays =
      seconds >
      this.plan!.seconds * REPAYS[this.cores > Math.max(this.crew.workers, 1) ? 'onSpareCore' : 'onBusyCore'];
    if (repays || stepsLeft <= 0) this.attempt(() => this.build(repays ? 'now' : 'later'));
  }

  async hurry(): Promise<void> {
    while (this.pending && !this.found) {
      if (!this.isBuilding) this.attempt(() => this.build('now'));
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
  }

  private attempt(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.giveUp(messageOf(error));
    }
  }

  private giveUp(reason: string): void {
    this.vectors = inWebAssembly(reason);
    this.hasFailed = true;
    this.pending = undefined;
  }

  private look(): void {
    const { entry } = this.pending!;
    this.found = entry.read();
    if (!this.found && entry.hasFailed) this.giveUp(`the build failed; see ${entry.logPath}`);
  }

  /** Unless another process has done so, or is at it. */
  private build(when: keyof typeof NICENESS): void {
    const { toolchain, entry } = this.pending!;
    const inWork = entry.keysInWork();
    this.look();
    if (!this.pending || this.found) return;
    this.nextLook = performance.now() + MILLISECONDS_BETWEEN_LOOKS;
    if (when === 'now') this.vectors = inWebAssembly('the build was not ready');
    // A sweep of short runs must not start a compiler for each.
    if (when === 'now' ? inWork.includes(entry.key) : inWork.length > 0) return;
    this.isBuilding = true;
    void entry.build(toolchain.command, this.plan!.sources, NICENESS[when]).then(() =>
      this.attempt(() => {
        this.look();
        if (this.pending && !this.found) this.giveUp('the build was stopped');
      }),
    );
  }

  /** With a batch of no steps, so that the copy is gone at once. */
  private async handOver(bytes: Buffer, batch: CpuBatch): Promise<void> {
    const { toolchain, entry } = this.pending!;
    this.pending = this.found = undefined;
    await withCopy(bytes, (copies) =>
      this.crew.take(
        { ...batch, maxSteps: 0, library: { key: entry.key, paths: [...copies, entry.path] } },
        bind,
      ),
    );
    this.vectors = inWebAssembly('the run ended during the trial of the build');
    this.coming = {
      code: 'native',
      bits: toolchain.bits,
      compiler: toolchain.name,
      fromStep: batch.clock.steps + 1,
    };
  }
}

export async function changeOver(recipe: Recipe, crew: Crew, isWanted: boolean): Promise<ChangeOver> {
  const made = new NativeChangeOver(crew);
  await made.begin(recipe, isWanted);
  return made;
}
