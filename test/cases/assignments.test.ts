// What `--set` changes, and how changes to [physics] are kept.

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { problemOf } from '../../src/app/run/config.js';
import { portable } from '../../src/app/run/portable.js';
import { restore } from '../../src/app/run/storage/restore.js';
import { decodeLink, encodeLink } from '../../src/app/run/storage/share-link.js';
import { DEFAULT_VIEW } from '../../src/app/view-state.js';
import { assignedOptions } from '../../src/cases/assignments.js';
import { builtInSource } from '../../src/cases/built-in.js';
import { readDocument } from '../../src/cases/document.js';
import { resolveSource } from '../../src/cases/load.js';
import { readCheckpoint } from '../../src/simulation/checkpoint/reader.js';

const water = (lines) => ({
  fileName: 'pond.toml',
  text: `equation = "shallow-water"\ndomain = { x = [0, 1], y = [0, 1] }\ncells = 4\nend_time = 1\n${lines}`,
});
const POND = 'initial = { h = 1, u = 0, v = 0 }';

function withSet(nameOrSource, assignments) {
  const source = typeof nameOrSource === 'string' ? builtInSource(nameOrSource) : nameOrSource;
  return resolveSource(source, assignedOptions(readDocument(source.text, source.fileName), assignments));
}

test('a key of [physics] takes an expression of the parameters, as they are set', () => {
  const problem = withSet('stratified-kh', { Viscosity: '2 / reynolds', reynolds: '100', prandtl: '0.7' });
  expect(problem.physics.viscosity).toBe(0.02);
  expect(problem.physics.conduction).toBeCloseTo((0.02 * 3.5) / 0.7, 14);
  expect(problem.physicsOverrides).toEqual({ viscosity: '2 / reynolds', prandtl: '0.7' });
});

test('a parameter keeps its name, and physics.NAME says the table', () => {
  const asParameter = withSet('rising-bubble', { VISCOSITY: '3' });
  expect([asParameter.parameters.viscosity, asParameter.physicsOverrides]).toEqual([3, undefined]);
  const asBoth = withSet('rising-bubble', { viscosity: '3', 'physics.viscosity': '2 * viscosity' });
  expect([asBoth.parameters.viscosity, asBoth.physics.viscosity]).toEqual([3, 6]);
  const rotating = withSet(water(POND), { coriolis: '2' });
  expect([rotating.parameters.coriolis, rotating.physicsOverrides]).toEqual([2, undefined]);
});

test('a case may need its assignment to be valid at all', () => {
  const dry = water('initial = { h = 0, u = 0, v = 0 }');
  expect(() => withSet(dry, {})).toThrow('every cell starts dry');
  expect(withSet(dry, { dry_depth: '1e-3' }).physics.dry_depth).toBe(1e-3);
});

test.each([
  ['', { maning: '1' }, 'physics.maning: unknown key "maning"; did you mean "manning"?'],
  ['', { 'physics.gravity': '1' }, 'physics.gravity: unknown key'],
  ['', { roughness: '1' }, 'unknown parameter "roughness"'],
  ['', { viscosity: '1' }, 'shallow-water has no viscosity'],
  ['', { manning: '-1' }, 'physics.manning: must not be negative'],
  ['', { manning: '1', 'physics.manning': '2' }, '--set: manning is given twice'],
  ['define.manning = 0.03\nphysics.manning = "manning"', { manning: '1' }, 'unknown parameter "manning"'],
])('with "%s", %o is refused', (lines, assignments, message) => {
  expect(() => withSet(water(`${POND}\n${lines}`), assignments)).toThrow(message);
});

test('the app keeps the [physics] of a checkpoint in its run, its workers and its links', async () => {
  const { config } = await restore([new Blob([readFileSync('test/fixtures/checkpoint-v6-cpu.npz')])], 'v6');
  const problem = problemOf(config);
  const link = encodeLink(config, problem, DEFAULT_VIEW);
  // A release that would ignore them refuses this version.
  expect(link).toMatch(/^#run4=/);
  const { source, options } = structuredClone(portable(config.source, problem));
  const stored = readFileSync('test/fixtures/share-link-v4.txt', 'utf8').trim();
  const linked = [link, stored].map((hash) => problemOf(decodeLink(hash).config));
  for (const { physics, physicsOverrides } of [problem, resolveSource(source, options), ...linked]) {
    expect(physicsOverrides).toEqual({ viscosity: '2*nu', prandtl: '0.5' });
    expect(physics.viscosity).toBe(0.01);
    expect(physics.conduction).toBeCloseTo(0.07, 14);
  }
});

test('a checkpoint of format 5 has the [physics] of its text, and its link the old version', async () => {
  const bytes = readFileSync('test/fixtures/checkpoint-v5-cpu-double.npz');
  const { problem, records } = readCheckpoint(bytes, 'v5');
  expect(problem.physicsOverrides).toBeUndefined();
  expect(problem.physics.manning).toBe(Number(/manning = ([\d.]+)/.exec(records.source.text)[1]));
  const { config } = await restore([new Blob([bytes])], 'v5');
  expect(encodeLink(config, problem, DEFAULT_VIEW)).toMatch(/^#run2=/);
});
