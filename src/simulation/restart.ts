import { GHOSTS, interior } from '../model/grid.js';
import { floatsPerCell, widen } from '../model/precision.js';
import type { Problem } from '../model/problem.js';
import { DeviationCodec } from '../model/reference.js';
import { rowsOf } from '../model/sampling.js';
import type { Clock, DeviceState } from '../model/state.js';
import type { Restart } from './backend.js';

/** A backend's exact state: the GPU's deviations, or the CPU's conserved fields. */
export type ExactState =
  { kind: 'gpu'; device: DeviceState } | { kind: 'cpu'; fields: Record<string, Float64Array> };

/** Either backend can start from either's state. */
export function restartFrom(problem: Problem, clock: Clock, state: ExactState): Restart {
  const { nx } = problem.grid;
  if (state.kind === 'cpu') return { clock, rows: () => rowsOf(Object.values(state.fields), nx) };
  const { deviations, reference, precision } = state.device;
  const rowLength = nx * floatsPerCell(precision);
  const codec = new DeviationCodec(problem, reference);
  return {
    clock,
    exact: state.device,
    rows: (bed) => (j, out) =>
      codec.decode(
        widen(deviations.subarray(j * rowLength, (j + 1) * rowLength), precision),
        interior(bed[j + GHOSTS], 1),
        out,
      ),
  };
}
