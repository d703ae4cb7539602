// Stored runs with floods and bodies. They go on without the files that their cases name.

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { problemOf } from '../../src/app/run/config.js';
import { decodeLink } from '../../src/app/run/storage/share-link.js';
import { arraysOf, cliJson, readOutput } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';

test('a flood keeps its rain, its inlet, its budget and its statistics', async () => {
  const out = scratchFolder();
  const { integrals, waterBudget } = await cliJson(
    'resume test/fixtures/checkpoint-v6-flood.npz --t-end 100 --out',
    out,
  );
  // A triangle of 0.2 mm/s over 100 s falls on a hectare, and the pipe gives 2 m³/s.
  expect(waterBudget.rain).toBeCloseTo(100, 10);
  expect(waterBudget.inlets.pipe).toBeCloseTo(200, 10);
  expect(integrals.h).toBeCloseTo(300, 10);
  expect(integrals.hdye).toBeCloseTo(200, 10);
  const { depth, arrival } = arraysOf(readOutput(out, 'final.npz'));
  // The means of the two volumes over the time are 60 and 100 m³.
  expect(100 * depth.values.reduce((sum, value) => sum + value)).toBeCloseTo(160, 0);
  // The pipe's cell filled long before the checkpoint, at t = 40.
  expect(arrival.values[5 * 10 + 7]).toBeLessThan(5);
});

test('a heated box keeps its bodies and its source', async () => {
  const { integrals } = await cliJson(
    'resume test/fixtures/checkpoint-v6-bodies.npz --t-end 1 --out',
    scratchFolder(),
  );
  const [triangle, cap] = [0.125, 0.0625 * Math.acos(0.4) - 0.1 * Math.sqrt(0.0525)];
  expect(integrals.rho).toBeCloseTo(2 - triangle - (0.0625 * Math.PI - cap), 1);
  expect(integrals.rhoE / integrals.rho).toBeCloseTo(2.5 + 0.1, 10);
});

test('a link keeps its tracers and the longer steps of gf4', () => {
  const { config, view, until } = decodeLink(
    readFileSync('test/fixtures/share-link-v4-tracers.txt', 'utf8').trim(),
  );
  expect([problemOf(config).longerSteps, view.showsTracers, until]).toEqual([true, true, 0.5]);
});
