import { LINE_PLANES } from '../../../shaders/cpu/line-planes.js';
import { PARAMETER } from '../../../shaders/cpu/parameters.js';
import type { Plane } from '../../model/block.js';
import type { GhostLine } from '../../model/boundaries/ghosts.js';
import type { Edge } from '../../model/boundaries/time-dependent.js';
import { BED_LANE, type DeviationCodec } from '../../model/precision/deviations.js';
import { LANES, type CpuPrecision } from '../../model/precision/precision.js';
import { addressOf, FLOATS, MARGIN, type RowFunction, type RowShape } from '../rows.js';

export const GHOSTS_PER_CALL = 32;

export interface LineProgram {
  readonly run: RowFunction;
  readonly shape: RowShape;
  readonly precision: CpuPrecision;
  readonly memory: WebAssembly.Memory;
  readonly scratch: number;
  readonly parameters: number;
}

/** A layer of ghosts behind a time-dependent boundary. They are copied into rows of their own, where they lie side by side. */
export class BoundaryLine {
  /** Where its rows end. */
  readonly end: number;
  private readonly cells: Plane;
  private readonly speeds: Plane;
  private readonly parameters: Float64Array;
  private readonly origin: number;
  /** From one plane to the next, and from one call's row to the next. */
  private readonly strides: readonly [number, number];

  constructor(
    private readonly line: GhostLine,
    edge: Edge,
    codec: DeviationCodec,
    private readonly program: LineProgram,
    private readonly start: number,
  ) {
    const { shape, precision, memory, scratch } = program;
    const Floats = FLOATS[precision];
    const size = Floats.BYTES_PER_ELEMENT;
    this.end = start + Math.ceil(line.places.length / GHOSTS_PER_CALL) * shape.rowBytes;
    this.cells = new Floats(memory.buffer, start, (this.end - start) / size).subarray(MARGIN);
    this.speeds = new Floats(memory.buffer, scratch + MARGIN * size, GHOSTS_PER_CALL);
    this.parameters = new Float64Array(memory.buffer, program.parameters, PARAMETER.signals);
    this.strides = [shape.planeBytes / size, shape.rowBytes / size];
    this.origin = edge.kind === 'level' ? codec.reference.rest[0] + codec.reference.bed : 0;

    const lanes = new Float64Array(edge.bed.length * LANES);
    codec.encode(edge.initial, edge.bed, lanes);
    line.places.forEach((place, n) => {
      for (let k = 0; k < 3; k++)
        this.cells[this.indexOf(LINE_PLANES.start + k, n)] = lanes[place * LANES + k];
      this.cells[this.indexOf(LINE_PLANES.bed, n)] = lanes[place * LANES + BED_LANE];
      this.cells[this.indexOf(LINE_PLANES.isWet, n)] = Number(edge.initial[3 * place] > 0);
    });
  }

  /** Turns the copies in `state` into the ghosts, and gives the largest λ of those beside the slab. */
  drive(state: readonly Plane[], value: number): number {
    const { line, cells, speeds } = this;
    const { run, shape, precision, scratch, parameters } = this.program;
    this.parameters[PARAMETER.sideValue] = value - this.origin;
    let fastest = 0;
    for (
      let first = 0, row = this.start;
      first < line.places.length;
      first += GHOSTS_PER_CALL, row += shape.rowBytes
    ) {
      const count = Math.min(GHOSTS_PER_CALL, line.places.length - first);
      const ghost = line.to + first * line.stride;
      const starts = state.map((_, k) => this.indexOf(LINE_PLANES.state + k, first));
      state.forEach((plane, k) => {
        for (let n = 0; n < count; n++) cells[starts[k] + n] = plane[ghost + n * line.stride];
      });
      run(
        addressOf(row, precision),
        addressOf(row, precision),
        addressOf(scratch, precision),
        parameters,
        0,
        0,
      );
      state.forEach((plane, k) => {
        for (let n = 0; n < count; n++) plane[ghost + n * line.stride] = cells[starts[k] + n];
      });
      for (let n = Math.max(line.beside.first - first, 0); n < Math.min(line.beside.end - first, count); n++)
        if (speeds[n] > fastest) fastest = speeds[n];
    }
    return fastest;
  }

  private indexOf(plane: number, ghost: number): number {
    return (
      plane * this.strides[0] +
      Math.floor(ghost / GHOSTS_PER_CALL) * this.strides[1] +
      (ghost % GHOSTS_PER_CALL)
    );
  }
}
