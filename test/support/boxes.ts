// Small cases of a gas and of water, for tests of how a case is read.

import { loadCase } from '../../src/node/index.js';

const BOX = { domain: { x: [0, 2], y: [0, 1] }, cells: [8, 4], end_time: 0 };
export const gas = (more, options) =>
  loadCase({ ...BOX, equation: 'euler', initial: { rho: 2, u: 'y', v: '3 * x', p: 99 }, ...more }, options);
export const water = (more, options) =>
  loadCase({ ...BOX, equation: 'shallow-water', initial: { h: 1, u: 0, v: 0 }, ...more }, options);
