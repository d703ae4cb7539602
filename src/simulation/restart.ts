import { GHOSTS, interior } from '../model/grid.js';
import type { Problem } from '../model/problem.js';
import { DeviationCodec, LANES } from '../model/reference.js';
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
  const { deviations, reference } = state.device;
  const codec = new DeviationCodec(problem, reference);
  return {
    clock,
    exact: state.device,
    rows: (bed) => (j, out) =>
      codec.decode(
        deviations.subarray(j * nx * LANES, (j + 1) * nx * LANES),
        interior(bed[j + GHOSTS], 1),
        out,
      ),
  };
}
