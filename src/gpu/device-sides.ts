// The host's side of shaders/boundaries/rules.ts and drives.ts.

import { DRIVES_LAYOUT } from '../../shaders/boundaries/drives.js';
import { MORE_FLOATS_PER_EDGE_CELL } from '../../shaders/boundaries/rules.js';
import { driveOrigin, type Edge } from '../model/boundaries/edges.js';
import { driveWindow, MOST_KNOTS } from '../model/boundaries/knots.js';
import type { DeviationCodec } from '../model/precision/deviations.js';
import { floatsPerCell, LANES, narrow, type Precision } from '../model/precision/precision.js';
import { followsDrives, timeStepAt, type Problem } from '../model/problem.js';
import type { DeviceClock } from './device-clock.js';
import type { BufferPool } from './device/buffers.js';

/** In ticks. WGSL has no infinity. */
const NO_LIMIT = 1e30;

/** Each `EdgeCell`, side after side. */
function edgeCells(edges: readonly Edge[], codec: DeviationCodec, precision: Precision): Float32Array {
  const { length: width } = codec.reference.rest;
  const stride = floatsPerCell(precision) + MORE_FLOATS_PER_EDGE_CELL;
  const floats = new Float32Array(stride * edges.reduce((cells, { bed }) => cells + bed.length, 0));
  let at = 0;
  for (const { initial, bed, manning } of edges) {
    const lanes = new Float64Array(bed.length * LANES);
    codec.encode(initial, bed, lanes);
    for (let n = 0; n < bed.length; n++, at += stride) {
      narrow(lanes.subarray(n * LANES, (n + 1) * LANES), precision, floats.subarray(at));
      floats.set([Number(initial[width * n] > 0), manning[n]], at + floatsPerCell(precision));
    }
  }
  return floats;
}

export class DeviceSides {
  readonly buffers: { readonly drives?: GPUBuffer; readonly edges?: GPUBuffer };

  constructor(
    private readonly pool: BufferPool,
    private readonly problem: Problem,
    private readonly edges: readonly Edge[],
    private readonly codec: DeviationCodec,
    precision: Precision,
  ) {
    const floats = edgeCells(edges, codec, precision);
    const driveBytes = 4 * (DRIVES_LAYOUT.knots + DRIVES_LAYOUT.perKnot * MOST_KNOTS);
    this.buffers = {
      drives: followsDrives(problem) ? pool.create('drives', driveBytes) : undefined,
      edges: edges.length > 0 ? pool.create('edges', floats.byteLength) : undefined,
    };
    if (this.buffers.edges) pool.write(this.buffers.edges, floats);
  }

  /** Sends the sides' values for up to `steps` steps from now, and gives the number of steps that they should last. */
  send(clock: DeviceClock, steps: number, targetTime: number): number {
    const { problem, edges } = this;
    if (!this.buffers.drives) return steps;
    const batch = { time: clock.now.time, timeStep: timeStepAt(problem, clock.maxSpeed), steps, targetTime };
    const { horizon, knots, steps: covered } = driveWindow(problem, edges, batch);
    const count = knots.reduce((sum, { times }) => sum + times.length, 0);
    const words = new Uint32Array(DRIVES_LAYOUT.knots + DRIVES_LAYOUT.perKnot * count);
    const [floats, longs] = [new Float32Array(words.buffer), new BigUint64Array(words.buffer)];
    longs[0] = clock.toTicks(horizon);
    let knot = 0;
    knots.forEach(({ times, values, longest }, edge) => {
      const origin = edge >= edges.length ? 0 : driveOrigin(problem, edges[edge].side, this.codec.reference);
      words.set([knot, knot + times.length - 1], DRIVES_LAYOUT.spans + 2 * edge);
      for (let n = 0; n < times.length; n++, knot++) {
        const at = DRIVES_LAYOUT.knots + DRIVES_LAYOUT.perKnot * knot;
        longs[at / 2] = clock.toTicks(times[n]);
        floats[at + 2] = values[n] - origin;
        floats[at + 3] = Math.min((longest[n] ?? Infinity) / clock.tick, NO_LIMIT);
      }
    });
    this.pool.write(this.buffers.drives, words);
    return covered;
  }
}
