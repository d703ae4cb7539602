import type { GpuBackend } from '../../gpu/backend.js';
import type { BufferPool } from '../../gpu/device/buffers.js';
import { bedRow } from '../../model/grid.js';
import { Pacer } from '../../model/pacer.js';
import { deviationCodec } from '../../model/precision/deviations.js';
import { floatsPerCell, LANES, narrow } from '../../model/precision/precision.js';
import { equationOf } from '../../model/problem.js';
import { exactRows, rowsOf } from '../../model/sampling.js';
import type { Solver } from '../../simulation/solver.js';

/** One field of the exact or unperturbed state as the GPU would store it, so that equal states differ by exactly zero. */
export class Baseline {
  /** The high parts, and in `extended` the low ones. */
  readonly parts: readonly GPUBuffer[];
  private readonly gpu: GpuBackend;
  private key = '';

  constructor(
    private readonly solver: Solver,
    private readonly pool: BufferPool,
  ) {
    const { nx, ny } = solver.problem.grid;
    this.gpu = solver.engine as GpuBackend;
    this.parts = Array.from({ length: floatsPerCell(this.gpu.precision) / LANES }, () =>
      pool.create('baseline', nx * ny * Float32Array.BYTES_PER_ELEMENT),
    );
  }

  async load(kind: 'delta' | 'error', index: number): Promise<void> {
    const { gpu, solver } = this;
    const { problem, reference, precision } = gpu.context;
    const { nx, ny } = problem.grid;
    const key = `${kind} ${index} ${kind === 'error' && problem.exact !== problem.initial ? solver.time : ''}`;
    if (this.key === key) return;
    const rows =
      kind === 'error'
        ? exactRows(problem, gpu.bed, solver.time)
        : rowsOf(Object.values(solver.unperturbed!), nx);
    const codec = deviationCodec(problem, reference);
    const floats = floatsPerCell(precision);
    const row = new Float64Array(nx * equationOf(problem).fields.length);
    const deviations = new Float64Array(nx * LANES);
    const cells = new Float32Array(nx * floats);
    const lane = new Float32Array(nx);
    const pacer = new Pacer();
    for (let j = 0; j < ny; j++) {
      rows(j, row);
      codec.encode(row, bedRow(gpu.bed, j), deviations);
      narrow(deviations, precision, cells);
      this.parts.forEach((buffer, part) => {
        for (let i = 0; i < nx; i++) lane[i] = cells[i * floats + part * LANES + index];
        this.pool.write(buffer, lane, j * lane.byteLength);
      });
      if (pacer.due) await pacer.pause();
    }
    this.key = key;
  }
}
