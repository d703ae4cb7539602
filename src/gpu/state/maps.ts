// Each band's buffer of maps, with its table of places near a solid.

import { entryFloats } from '../../../shaders/weights/near-table.js';
import { isNear, ZONE, zonesInRow } from '../../model/geometry/near.js';
import { GHOSTS } from '../../model/grid.js';
import { mapCount, mapIndex, mapRows } from '../../model/maps.js';
import type { Pacer } from '../../model/pacer.js';
import type { Problem } from '../../model/problem.js';
import type { BedRows } from '../../model/state.js';
import type { BufferPool } from '../device/buffers.js';
import type { BandRows, Layout } from './layout.js';

/** (i, j) in a band, with its ghosts, row by row. */
export function nearPlaces(
  problem: Problem,
  { firstRow, rows }: BandRows,
  ghosts: number,
): [number, number][] {
  const places: [number, number][] = [];
  for (let j = -ghosts; problem.solid && j < rows + ghosts; j++) {
    const zones = zonesInRow(problem, firstRow + j);
    for (let i = -ghosts; i < problem.grid.nx + ghosts; i++)
      if (isNear(zones[i + GHOSTS])) places.push([i, j]);
  }
  return places;
}

export function mapBufferBytes(problem: Problem, { mapBytes }: Layout, entries: number): number {
  return mapBytes + entries * entryFloats(problem) * Float32Array.BYTES_PER_ELEMENT;
}

/** With all of their ghosts. */
export async function uploadMaps(
  { problem, bed }: { problem: Problem; bed: BedRows },
  { ghosts, pitch, bands, mapBytes }: Layout,
  pool: BufferPool,
  maps: readonly GPUBuffer[],
  near: readonly (readonly [number, number][])[],
  pacer: Pacer,
): Promise<void> {
  const rowsAt = mapRows(problem, bed, ghosts);
  const floats = new Float32Array(mapCount(problem) * pitch);
  const zones = floats.subarray(mapIndex(problem, 'zone') * pitch);
  for (const [n, buffer] of maps.entries()) {
    const places = near[n];
    const table = new Float32Array(places.length * entryFloats(problem));
    for (let j = -ghosts, entry = 0; j < bands[n].rows + ghosts; j++) {
      rowsAt(bands[n].firstRow + j).forEach((row, k) => floats.set(row, k * pitch));
      for (; places[entry]?.[1] === j; entry++) {
        table.set(places[entry], entry * entryFloats(problem));
        if (zones[places[entry][0] + ghosts] === ZONE.nearFluid) zones[places[entry][0] + ghosts] = entry + 1;
      }
      pool.write(buffer, floats, (j + ghosts) * floats.byteLength);
      // Unless the queue drains, it keeps its own copy of everything written.
      if (pacer.due) await Promise.all([pool.device.queue.onSubmittedWorkDone(), pacer.pause()]);
    }
    if (places.length > 0) pool.write(buffer, table, mapBytes);
  }
}
