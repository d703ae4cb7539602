import { fixedCarriedGhosts } from '../../model/dye.js';
import { GHOSTS, interior, paddedRow, withGhosts } from '../../model/grid.js';
import { widthOf } from '../../model/layers.js';
import type { Pacer } from '../../model/pacer.js';
import { layerCodec, type DeviationCodec } from '../../model/precision/deviations.js';
import { floatsPerCell, LANES, narrow, type Precision } from '../../model/precision/precision.js';
import { equationOf, layersOf, type Problem } from '../../model/problem.js';
import { StateSampler } from '../../model/sampling.js';
import type { BedRows, Layers, RowSource, StartingState } from '../../model/state.js';
import { stepSpeeds } from '../../model/stepping/step-speeds.js';
import type { BandedState } from './banded-state.js';

export interface UploadTarget {
  readonly problem: Problem;
  readonly bed: BedRows;
  readonly codec: DeviationCodec;
  readonly precision: Precision;
  readonly state: BandedState;
  readonly layers: Layers<BandedState>;
}

/**
 * Sends a state and its `fixed` ghosts to the device, and returns its largest wave speed.
 * `exact` deviations, from a checkpoint, replace those worked out from `rows`.
 */
export async function uploadState(
  { problem, bed, codec, precision, state }: UploadTarget,
  { rows, clock }: Pick<StartingState, 'rows' | 'clock'>,
  pacer: Pacer,
  exact?: Float32Array,
): Promise<number> {
  const { nx, ny } = problem.grid;
  const width = equationOf(problem).fields.length;
  const findSpeeds = stepSpeeds(problem, bed, clock.time);
  const sampler = new StateSampler(problem, bed);
  const padded = paddedRow(nx, width);
  const cells = interior(padded, width);
  const speeds = new Float64Array(nx);
  const deviations = paddedRow(nx, LANES);
  const floats = floatsPerCell(precision);
  let maxSpeed = 0;
  await state.upload((j, out) => {
    const isGhostRow = j < 0 || j >= ny;
    for (let k = 0; k < padded.length; k++) padded[k] = codec.reference.rest[k % width];
    sampler.fixedGhosts(j, padded);
    if (!isGhostRow) {
      rows(j, cells);
      findSpeeds(j, cells, speeds);
      for (let i = 0; i < nx; i++) maxSpeed = Math.max(maxSpeed, speeds[i]);
    }
    codec.encode(padded, bed[j + GHOSTS], deviations);
    narrow(withGhosts(deviations, LANES, state.ghosts), precision, out);
    if (exact && !isGhostRow)
      out.set(exact.subarray(j * nx * floats, (j + 1) * nx * floats), state.ghosts * floats);
  }, pacer);
  return maxSpeed;
}

/** The same for each layer in `rows`. */
export async function uploadLayers(
  { problem, bed, codec, precision, layers }: UploadTarget,
  rows: Layers<RowSource>,
  pacer: Pacer,
  exact: Layers<Float32Array> = {},
): Promise<void> {
  const { nx, ny } = problem.grid;
  for (const name of layersOf(problem).filter((name) => rows[name])) {
    const width = widthOf(problem, name);
    const padded = paddedRow(nx, width);
    const fixedGhosts = name === 'dye' ? fixedCarriedGhosts(problem, bed) : undefined;
    const converter = layerCodec(problem, name, precision, codec);
    const { ghosts } = layers[name]!;
    const [length, held] = [nx * converter.floats, exact[name]];
    await layers[name]!.upload((j, out) => {
      const isGhostRow = j < 0 || j >= ny;
      fixedGhosts?.(j, padded);
      if (!isGhostRow) rows[name]!(j, interior(padded, width));
      converter.encode(withGhosts(padded, width, ghosts), withGhosts(bed[j + GHOSTS], 1, ghosts), out);
      if (held && !isGhostRow)
        out.set(held.subarray(j * length, (j + 1) * length), ghosts * converter.floats);
    }, pacer);
  }
}
