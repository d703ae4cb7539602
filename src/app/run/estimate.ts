import { cpuMemoryBytes } from '../../cpu/backend.js';
import { planLayout } from '../../gpu/state/layout.js';
import { formatBytes, formatCount, formatDuration } from '../../model/messages/wording.js';
import { Pacer } from '../../model/pacer.js';
import { timeStepAt, updatesPerStep, type Problem } from '../../model/problem.js';
import { fastestWave, sampleBed, StateSampler } from '../../model/sampling.js';
import type { Platform } from '../platform.js';
import type { RunConfig } from './config.js';

const PROBE_CELLS = 48;
/** Cell updates a second, until a run has shown better. */
const ASSUMED_RATE = { hardware: 1e9, software: 1e7, cpu: 5e7 };

/** The largest initial wave speed, from a few rows of a coarse grid. */
async function probeSpeed(problem: Problem): Promise<number> {
  const hasArrays = [problem.bed, ...Object.values(problem.initial)].some(
    (field) => typeof field?.data === 'object',
  );
  const coarse = (count: number): number =>
    hasArrays || problem.solid ? count : Math.min(count, PROBE_CELLS);
  const grid = { ...problem.grid, nx: coarse(problem.grid.nx), ny: coarse(problem.grid.ny) };
  const probe = { ...problem, grid };
  await problem.solid?.prepare(new Pacer());
  const sampler = new StateSampler(probe, await sampleBed(probe, new Pacer()));
  return fastestWave(probe, sampler.row, 0, Math.ceil(grid.ny / PROBE_CELLS));
}

/** "370 MiB of GPU memory and 240 k steps: about 3 h." */
export async function describeCost(
  problems: readonly Problem[],
  { kernel, precision }: RunConfig,
  platform: Platform,
  measuredRate?: number,
): Promise<string> {
  const speed = await probeSpeed(problems[0]);
  const stepsOf = (problem: Problem): number => Math.ceil(problem.endTime / timeStepAt(problem, speed));
  const pictureBytes = problems[0].grid.nx * problems[0].grid.ny * Float32Array.BYTES_PER_ELEMENT;
  const bytesOf = (problem: Problem): number =>
    platform.device
      ? planLayout(problem, kernel, undefined, precision === 'extended' ? precision : 'single').totalBytes +
        pictureBytes
      : cpuMemoryBytes(problem, precision === 'extended' ? 'double' : 'single');
  const total = (of: (problem: Problem) => number): number =>
    problems.reduce((sum, problem) => sum + of(problem), 0);
  const rate =
    measuredRate ?? ASSUMED_RATE[platform.isHardware ? 'hardware' : platform.device ? 'software' : 'cpu'];
  const seconds = total((problem) => stepsOf(problem) * updatesPerStep(problem)) / rate;
  return (
    `${formatBytes(total(bytesOf))} of ${platform.device ? 'GPU ' : ''}memory and ${formatCount(total(stepsOf))} steps: ` +
    `about ${formatDuration(seconds)} at ${formatCount(rate)} cell updates/s.`
  );
}
