import { spawnSync } from 'node:child_process';
import { expect, onTestFinished, vi } from 'vitest';
import { Pacer } from '../../src/model/pacer.js';
import { createSimulation } from '../../src/node/index.js';
import { findToolchain } from '../../src/node/native/toolchain.js';
import { scratchFolder } from './scratch.js';

export const COMPILERS = ['gcc', 'clang'].filter((name) => spawnSync(name, ['--version']).status === 0);

/** Whether this platform and this processor can run native code. */
export function runsNative() {
  vi.stubEnv('CORNERFLUX_NATIVE', '');
  const toolchain = findToolchain();
  vi.unstubAllEnvs();
  return COMPILERS.includes('gcc') && typeof toolchain !== 'string';
}

/** Turns native code on for this test, with a cache of its own, whose folder it gives. */
export function allowNative(settings = {}) {
  const all = { CORNERFLUX_NATIVE: '', CC: 'gcc', XDG_CACHE_HOME: scratchFolder(), ...settings };
  for (const [name, value] of Object.entries(all)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
  return `${all.XDG_CACHE_HOME}/cornerflux/native`;
}

export async function simulate(problem, options) {
  const sim = await createSimulation(problem, { backend: 'cpu', onNote: () => undefined, ...options });
  onTestFinished(() => sim.destroy());
  return sim;
}

/** All that a run holds. `toEqual` tells 0 from −0. */
export async function bitsOf({ engine }) {
  const { clock, retakes } = engine;
  return { clock, retakes, state: await engine.readExact(new Pacer()), totals: await engine.totals() };
}

export async function bitsInWebAssembly(problem, steps, options) {
  const sim = await simulate(problem, { ...options, native: false });
  await sim.advanceSteps(steps);
  expect(sim.vectors).toEqual({ code: 'webassembly', bits: 128, reason: 'native code is turned off' });
  return bitsOf(sim);
}
