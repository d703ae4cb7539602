// The host's side of shaders/boundaries/time-dependent.ts.

import { DRIVES_LAYOUT, FLOATS_PER_EDGE_CELL } from '../../shaders/boundaries/time-dependent.js';
import type { DeviationCodec } from '../model/precision/deviations.js';
import { LANES } from '../model/precision/precision.js';
import { timeStepAt, type Problem } from '../model/problem.js';
import type { Edge } from '../model/boundaries/time-dependent.js';
import { driveWindow, MOST_KNOTS } from '../model/boundaries/knots.js';
import type { DeviceClock } from './device-clock.js';
import type { BufferPool } from './device/buffers.js';

export class DeviceDrives {
  readonly buffers: { readonly drives: GPUBuffer; readonly edges: GPUBuffer };

  constructor(
    private readonly pool: BufferPool,
    private readonly problem: Problem,
    private readonly edges: readonly Edge[],
    private readonly codec: DeviationCodec,
  ) {
    const cells = edges.flatMap(({ initial, bed }) => {
      const lanes = new Float64Array(bed.length * LANES);
      codec.encode(initial, bed, lanes);
      return Array.from(bed, (_, n) => [
        ...lanes.subarray(n * LANES, (n + 1) * LANES),
        Number(initial[3 * n] > 0),
      ]);
    });
    const floats = new Float32Array(cells.length * FLOATS_PER_EDGE_CELL);
    cells.forEach((cell, n) => floats.set(cell, n * FLOATS_PER_EDGE_CELL));
    this.buffers = {
      drives: pool.create('drives', 4 * (DRIVES_LAYOUT.knots + DRIVES_LAYOUT.perKnot * MOST_KNOTS)),
      edges: pool.create('edges', floats.byteLength),
    };
    pool.write(this.buffers.edges, floats);
  }

  /** Sends the sides' values for up to `steps` steps from now, and gives the number of steps that they should last. */
  send(clock: DeviceClock, steps: number, targetTime: number): number {
    const { problem, edges } = this;
    const { rest, bed } = this.codec.reference;
    const batch = { time: clock.now.time, timeStep: timeStepAt(problem, clock.maxSpeed), steps, targetTime };
    const { horizon, knots } = driveWindow(problem, edges, batch);
    const count = knots.reduce((sum, { times }) => sum + times.length, 0);
    const words = new Uint32Array(DRIVES_LAYOUT.knots + DRIVES_LAYOUT.perKnot * count);
    const [floats, longs] = [new Float32Array(words.buffer), new BigUint64Array(words.buffer)];
    longs[0] = clock.toTicks(horizon);
    let knot = 0;
    knots.forEach(({ times, values }, edge) => {
      const origin = edges[edge].kind === 'level' ? rest[0] + bed : 0;
      words.set([knot, knot + times.length - 1], DRIVES_LAYOUT.spans + 2 * edge);
      for (let n = 0; n < times.length; n++, knot++) {
        const at = DRIVES_LAYOUT.knots + DRIVES_LAYOUT.perKnot * knot;
        longs[at / 2] = clock.toTicks(times[n]);
        floats[at + 2] = values[n] - origin;
      }
    });
    this.pool.write(this.buffers.drives, words);
    return Math.min(steps, Math.max(1, Math.floor((horizon - batch.time) / batch.timeStep)));
  }
}
