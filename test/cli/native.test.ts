// When native code is built, where it is kept, and what a run does without it.

import {
  appendFileSync,
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { loadCase } from '../../src/node/index.js';
import { arraysOf, cliJson, readOutput, startCli, waitUntil } from '../support/cli.js';
import { allowNative, bitsInWebAssembly, bitsOf, runsNative, simulate } from '../support/native.js';
import { scratchFolder } from '../support/scratch.js';
import { SLOW } from '../support/slow.js';

const problem = loadCase('kelvin-helmholtz', { scheme: 'gf', cells: [18, 8] });
const filesIn = (folder) => (existsSync(folder) ? readdirSync(folder) : []);
const isBuilt = (folder) => /^\w+\.node$/.test(filesIn(folder).join());

/** A compiler that is this shell script. */
function compilerOf(script) {
  const path = join(scratchFolder({ cc: `#!/bin/sh\n${script}` }), 'cc');
  chmodSync(path, 0o700);
  return path;
}

/** Runs with a build, if it can have one, and gives what ran. The bits must be the same either way. */
async function vectorsOfRun(options) {
  const sim = await simulate(problem, options);
  await sim.engine.changeOver.hurry();
  await sim.advanceSteps(6);
  expect(await bitsOf(sim)).toEqual(await bitsInWebAssembly(problem, 6, options));
  return sim.vectors;
}

describe.runIf(runsNative())('native code', () => {
  test('is built once for runs side by side, and then runs from the first step', async () => {
    const calls = join(scratchFolder(), 'calls');
    const folder = allowNative({ CC: compilerOf(`echo >>${calls}; exec gcc "$@"`) });
    for (const vectors of await Promise.all([vectorsOfRun(), vectorsOfRun()]))
      expect(vectors.code).toBe('native');
    const sim = await simulate(problem);
    await sim.advanceSteps(2);
    expect(sim.vectors).toMatchObject({ code: 'native', fromStep: 1 });
    // Its WebAssembly, which takes the first step, is from the cache too.
    expect(sim.engine.changeOver.kept).toBeDefined();
    expect(await bitsOf(sim)).toEqual(await bitsInWebAssembly(problem, 2));
    expect(readFileSync(calls, 'utf8')).toBe('\n');
    await waitUntil(() => isBuilt(folder));

    // Half a library would crash the process that loaded it.
    const library = join(folder, filesIn(folder)[0]);
    truncateSync(library, Math.floor(statSync(library).size / 2));
    expect((await vectorsOfRun()).code).toBe('native');
    expect(readFileSync(calls, 'utf8')).toBe('\n\n');

    for (const path of [library, folder, dirname(folder), dirname(dirname(folder))]) {
      chmodSync(path, 0o707);
      expect((await vectorsOfRun()).reason).toBe(`others can write to ${path}`);
      chmodSync(path, 0o700);
    }

    appendFileSync(process.env.CC, '\n# Another version');
    const later = await simulate(problem);
    await later.advanceSteps(2);
    expect(later.vectors.code).toBe('webassembly');
  });

  test('is done without where there is no compiler', async () => {
    const folder = allowNative({ CC: '', PATH: scratchFolder() });
    expect(await vectorsOfRun()).toEqual({
      code: 'webassembly',
      bits: 128,
      reason: 'no C compiler was found',
    });
    expect(filesIn(folder)).toEqual([]);
  });

  test("keeps the compiler's words when a build fails, and prunes the cache", async () => {
    const folder = allowNative({ CC: compilerOf('echo out of licences; exit 1') });
    mkdirSync(join(folder, 'killed.work-1'), { recursive: true, mode: 0o700 });
    for (const name of ['old.node', 'used.node']) {
      writeFileSync(join(folder, name), '');
      truncateSync(join(folder, name), 40e6);
    }
    for (const name of ['old.node', 'killed.work-1']) utimesSync(join(folder, name), 0, 0);
    const [, log] = /^the build failed; see (.*)/.exec((await vectorsOfRun()).reason);
    expect(readFileSync(log, 'utf8')).toBe('out of licences\n');
    expect(filesIn(folder).filter((name) => !log.endsWith(name))).toEqual(['used.node']);
  });

  test.each([
    ['fuses products and sums', 'exec gcc "$@" -O2 -ffp-contract=fast', /other bits in a trial/, 2],
    ['makes no library', 'echo text >library', /could not be loaded/, 1],
  ])('is dropped if the compiler %s', SLOW, async (_, script, reason, threads) => {
    allowNative({ CC: compilerOf(script) });
    expect((await vectorsOfRun({ threads })).reason).toMatch(reason);
  });

  test('is left for the next run by one that ends before its compiler', SLOW, async () => {
    const go = join(scratchFolder(), 'go');
    const folder = allowNative({ CC: compilerOf(`until [ -e ${go} ]; do sleep 0.1; done; exec gcc "$@"`) });
    const run = 'run kelvin-helmholtz --scheme gf --cells 64x32 --backend cpu --steps';
    expect((await cliJson(`${run} 8000 --no-native`)).vectors.reason).toBe('native code is turned off');
    expect(filesIn(folder)).toEqual([]);
    const first = await cliJson(`${run} 8000`);
    expect(first.vectors.code).toBe('webassembly');
    writeFileSync(go, '');
    await waitUntil(() => isBuilt(folder));
    const second = await cliJson(`${run} 8000`);
    expect(second).toMatchObject({ vectors: { code: 'native', fromStep: 1 }, kineticY: first.kineticY });
  });

  test('takes over a long run, which resumes without a compiler to the same bits', SLOW, async () => {
    const folder = allowNative();
    const [out, unbroken] = [scratchFolder(), scratchFolder()];
    const run = 'run kelvin-helmholtz --scheme gf --cells 128x64 --backend cpu --format npz --threads 2';
    const { child, finished } = startCli(`${run} --t-end 1e5 --out`, out);
    await waitUntil(
      () => isBuilt(folder) && readFileSync(`/proc/${child.pid}/maps`, 'utf8').includes('programs.node'),
    );
    await new Promise((resolve) => setTimeout(resolve, 300));
    child.kill('SIGINT');
    const { status, stderr } = await finished;
    expect(status).toBe(130);
    const steps = Number(/step (\d+)/.exec(stderr)[1]) + 10;

    vi.stubEnv('CC', 'missing');
    const { vectors } = await cliJson(`resume --steps ${steps}`, out);
    expect(vectors.reason).toBe('the C compiler "missing" was not found');
    await cliJson(`${run} --steps ${steps} --out`, unbroken);
    expect(arraysOf(readOutput(out, 'final.npz')).rho).toEqual(
      arraysOf(readOutput(unbroken, 'final.npz')).rho,
    );
  });
});
