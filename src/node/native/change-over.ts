// Decides whether a run is worth a build, and hands the build to the threads between two batches.

import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { C_WRITER_TEXT, writeC } from '../../cpu/compiler/c-writer.js';
import type { Compiled } from '../../cpu/compiler/compile.js';
import type { ChangeOver } from '../../cpu/native.js';
import { swappedPlane } from '../../cpu/planes.js';
import { VECTOR_BYTES } from '../../cpu/rows.js';
import type { Library } from '../../cpu/slabs/library.js';
import type { CpuBatch, CpuResult } from '../../cpu/slabs/stepper.js';
import type { Crew } from '../../cpu/slabs/threads.js';
import type { Vectors } from '../../cpu/vectors.js';
import { host } from '../../host/host.js';
import { messageOf } from '../../model/messages/errors.js';
import { addonSource } from './addon.js';
import { bind } from './binding.js';
import { CacheEntry } from './cache.js';
import { findToolchain, type Toolchain } from './toolchain.js';

/** Roughly, by the size of the WebAssembly. */
const BUILD_SECONDS = { least: 0.15, perByte: 6e-6 };
/** A build repays a run that is so many times as long. */
const REPAYS = { onSpareCore: 1.5, onBusyCore: 3 };
/** A run that is too short for that leaves a build for the next, if its steps took so many seconds. */
const WORTH_A_LATER_BUILD = 0.05;
const NICENESS = { now: 0, later: 10 };
const MILLISECONDS_BETWEEN_LOOKS = 500;

const inWebAssembly = (reason: string): Vectors => ({ code: 'webassembly', bits: 8 * VECTOR_BYTES, reason });

function entriesOf({ scheduled }: Compiled): Library['entries'] {
  return Object.fromEntries(
    scheduled.map(({ name, shape, schedule }, index) => {
      const planes = [...schedule.stores.keys()];
      const stores = new Set([
        ...planes,
        ...planes.map((plane) => swappedPlane(plane, shape.swap?.width ?? 0)),
      ]);
      return [name, { index, stores: [...stores], reports: schedule.report !== undefined }];
    }),
  );
}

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
  /** What is needed until the threads have a library, or it is clear that they will get none. */
  private pending?: { compiled: Compiled; toolchain: Toolchain; entry: CacheEntry };
  private library?: Buffer;
  private isBuilding = false;
  /** What runs once the trial has been passed. */
  private coming?: Vectors;
  private cores?: number;
  private hasFailed = false;
  private secondsSpent = 0;
  private secondsPerStep = Infinity;
  /** While another process builds, it looks again only after this time. */
  private nextLook = 0;

  constructor(
    compiled: Compiled,
    private readonly crew: Crew,
    isWanted: boolean,
  ) {
    this.attempt(() => {
      const toolchain = isWanted ? findToolchain() : 'native code is turned off';
      if (typeof toolchain === 'string') return this.giveUp(toolchain);
      // The WebAssembly stands for the schedule, so a run that finds its build writes no C.
      const hash = createHash('sha256').update(compiled.bytes);
      const key = hash.update([toolchain.identity, C_WRITER_TEXT, addonSource()].join()).digest('hex');
      this.pending = { compiled, toolchain, entry: new CacheEntry(key.slice(0, 32)) };
      this.look();
    });
  }

  async take(batch: CpuBatch): Promise<CpuResult[]> {
    if (this.library) await this.handOver(this.library, batch);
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
    if (!this.pending || this.library || this.isBuilding) return;
    if (this.secondsSpent < WORTH_A_LATER_BUILD || performance.now() < this.nextLook) return;
    const cost = BUILD_SECONDS.least + BUILD_SECONDS.perByte * this.pending.compiled.bytes.length;
    // A caller who advances a little at a time may well go on for as long again.
    const seconds = Math.max(stepsLeft * this.secondsPerStep, this.secondsSpent);
    this.cores ??= host().cores();
    const repays =
      seconds > cost * REPAYS[this.cores > Math.max(this.crew.workers, 1) ? 'onSpareCore' : 'onBusyCore'];
    if (repays || stepsLeft <= 0) this.attempt(() => this.build(repays ? 'now' : 'later'));
  }

  async hurry(): Promise<void> {
    while (this.pending && !this.library) {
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
    this.library = entry.read();
    if (!this.library && entry.hasFailed) this.giveUp(`the build failed; see ${entry.logPath}`);
  }

  /** Unless another process has done so, or is at it. */
  private build(when: keyof typeof NICENESS): void {
    const { compiled, toolchain, entry } = this.pending!;
    const inWork = entry.keysInWork();
    this.look();
    if (!this.pending || this.library) return;
    this.nextLook = performance.now() + MILLISECONDS_BETWEEN_LOOKS;
    if (when === 'now') this.vectors = inWebAssembly('the build was not ready');
    // A sweep of short runs must not start a compiler for each.
    if (when === 'now' ? inWork.includes(entry.key) : inWork.length > 0) return;
    this.isBuilding = true;
    const source = (): string =>
      writeC(compiled.scheduled, compiled.precision, toolchain.bits) + addonSource();
    void entry.build(toolchain.command, source, NICENESS[when]).then(() =>
      this.attempt(() => {
        this.look();
        if (this.pending && !this.library) this.giveUp('the build was stopped');
      }),
    );
  }

  /** With a batch of no steps, so that the copy is gone at once. */
  private async handOver(bytes: Buffer, batch: CpuBatch): Promise<void> {
    const { compiled, toolchain, entry } = this.pending!;
    this.pending = this.library = undefined;
    const entries = entriesOf(compiled);
    await withCopy(bytes, (copies) =>
      this.crew.take(
        { ...batch, maxSteps: 0, library: { key: entry.key, paths: [...copies, entry.path], entries } },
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

export function changeOver(compiled: Compiled, crew: Crew, isWanted: boolean): ChangeOver {
  return new NativeChangeOver(compiled, crew, isWanted);
}
