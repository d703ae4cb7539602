// A tiny case over a terrain file, for the tests of what the app has open.

import { configFor } from '../../src/app/run/config.js';
import { encodeLink } from '../../src/app/run/storage/share-link.js';
import { DEFAULT_VIEW } from '../../src/app/view-state.js';
import { saveCheckpoint } from '../../src/simulation/checkpoint/writer.js';
import { parseCase } from '../../src/cases/load.js';
import { DEFAULT_SCHEDULE } from '../../src/simulation/schedule.js';
import { Solver } from '../../src/simulation/solver.js';

export const COAST = `title = "Coast"
equation = "shallow-water"
domain = { x = [0, 400], y = [0, 400] }
cells = [4, 4]
end_time = 0.5
bed = { file = "dem.asc", scale = 1 }
initial = { eta = "thickness * x / 400", u = 0, v = 0 }
boundary = { all = "wall" }
[parameters]
half = 0.25
thickness = "2 * half"
`;

/** From 0 to 400 each way. It is `depth` deep at x = 50, and falls by 1 every 100. */
export const terrain = (depth) =>
  `ncols 4\nnrows 4\nxllcorner 0\nyllcorner 0\ncellsize 100\n${`${[0, 1, 2, 3].map((n) => -depth - n).join(' ')}\n`.repeat(4)}`;

/** `text` with another value on the line of `key`. */
export const withLine = (text, key, value) =>
  text.replace(new RegExp(`^${key} = .*`, 'm'), `${key} = ${value}`);

export const encoded = (text) => new TextEncoder().encode(text);

/** It has the same flow over a bed that needs no file. */
export const FLAT_COAST = withLine(COAST, 'bed', '{ b = -3 }');

/** A link that shows `hu`, and may stop at a time. */
export function linkOf(text, until) {
  const problem = parseCase(text, { readFile: () => encoded(terrain(1)) });
  const view = { ...DEFAULT_VIEW, field: 'hu' };
  return encodeLink(configFor({ fileName: 'coast.toml', text }), problem, view, until);
}

/** That of the case at t = 0. */
export async function checkpointOf(text, files, options = {}) {
  const source = { fileName: 'coast.toml', text };
  const problem = parseCase(text, { ...options, readFile: (path) => encoded(files[path] ?? '') });
  const solver = await Solver.create(problem, { backend: 'reference' });
  const records = { source, schedule: DEFAULT_SCHEDULE, history: [], frameTimes: [] };
  return Buffer.concat([...(await saveCheckpoint(solver, records))]);
}

/** A link to something else, which stops at t = 0.1. */
export const POND = linkOf(withLine(withLine(FLAT_COAST, 'title', '"Pond"'), 'end_time', '0.1'));

export const DYED_GAS = `equation = "euler"
domain = { x = [0, 2], y = [0, 1] }
cells = [8, 4]
end_time = 0.01
initial = { rho = 1, u = 1, v = 0, p = 1, dye = "x < 1" }`;
