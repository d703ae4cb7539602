// How a case's [physics] is read, and when its land can fall dry.

import { expect, test } from 'vitest';
import { loadCase } from '../../src/node/index.js';
import { gas, water } from '../support/boxes.js';

test.each([
  [() => gas({ physics: { viscosity: -1 } }), /physics.viscosity: must not be negative/],
  [() => gas({ physics: { manning: 0.1 } }), /euler has no manning \(it has viscosity, conduction\)/],
  [() => water({ physics: { viscosity: 1 } }), /shallow-water has no viscosity/],
  [() => gas({ physics: { dye_diffusion: 1 } }), /the case has no dye/],
  [
    () => gas({ physics: { conduction: 1 } }, { scheme: 'fv2' }),
    /physics.conduction: fv2 has no conduction; use a global flux scheme/,
  ],
  [() => gas({ physics: { viscosity: 1, prandtl: 0 } }), /physics.prandtl: must be greater than 0/],
  [() => gas({ physics: { prandtl: 1 } }), /physics.prandtl: .* the case has no viscosity/],
  [() => gas({ physics: { viscosity: 1, prandtl: 1, conduction: 1 } }), /either conduction or prandtl/],
  [() => water({ physics: { prandtl: 1 } }), /shallow-water has no prandtl/],
  [() => gas({ physics: { viscosty: 1 } }), /did you mean "viscosity"/],
  [() => loadCase('acoustic-vortex', { initial: { dye: 1 } }), /unknown key "dye"/],
  [() => loadCase('thacker-bowl', { scheme: 'fv1' }), /fv1 has no dry_depth/],
  [
    () => water({ scheme: 'fv1', initial: { h: 'x < 1', u: 0, v: 0 } }),
    /initial.h: fv1 has no wetting and drying/,
  ],
  [() => water({ initial: { eta: -1, u: 0, v: 0 } }), /every cell starts dry.*dry_depth/],
  [() => water({ bed: { b: 0, nodata: 1 } }), /bed.nodata: this key is for a bed from a file/],
  [() => water({ domain: undefined, bed: { b: 0 } }), /domain is missing/],
])('%s is refused by its cause', (load, message) => {
  expect(load).toThrow(message);
});

test('on a large grid deep water is only glanced at, and the tip of an island is still found', () => {
  let calls = 0;
  const sea = (b) =>
    loadCase({
      equation: 'shallow-water',
      domain: { x: [0, 2048], y: [0, 1024] },
      cells: [2048, 1024],
      end_time: 1,
      bed: { b },
      initial: { eta: 0, u: 0, v: 0 },
    });
  expect(sea(() => (calls++, -5)).physics.dry_depth).toBe(0);
  expect(calls).toBeLessThan(2 ** 19);
  expect(sea('max(-5, 0.01 - 0.02 * hypot(x - 1000.5, y - 700.5))').physics.dry_depth).toBe(5e-4);
});
