import { GHOSTS_PER_CALL, linePlanes, type LinePlanes } from '../../../shaders/cpu/line-planes.js';
import { PARAMETER } from '../../../shaders/cpu/parameters.js';
import type { Plane } from '../../model/block.js';
import { driveOrigin, type Moment } from '../../model/boundaries/edges.js';
import type { GhostLine } from '../../model/boundaries/ghosts.js';
import { pointOnSide, variesInTime } from '../../model/boundaries/values.js';
import { rowEvaluator } from '../../model/expressions/evaluate.js';
import { BED_LANE, deviationCodec } from '../../model/precision/deviations.js';
import { LANES } from '../../model/precision/precision.js';
import { recordOf } from '../../model/problem.js';
import { addressOf, FLOATS, MARGIN, type RowFunction, type RowShape } from '../rows.js';
import type { SlabPlace, WorkPlan } from './plan.js';

/** A layer of ghosts that follow a rule. They are copied into rows of their own, where they lie side by side. */
export class BoundaryLine {
  /** Where its rows end. */
  readonly end: number;
  private readonly cells: Plane;
  private readonly speeds: Plane;
  private readonly parameters: Float64Array;
  private readonly planes: LinePlanes;
  private readonly fillVarying?: (time: number) => void;
  private readonly shape: RowShape;
  /** Its place among the edges. */
  private readonly edge: number;
  /** From one plane to the next, and from one call's row to the next. */
  private readonly strides: readonly [number, number];

  constructor(
    private readonly plan: WorkPlan,
    private readonly line: GhostLine,
    private readonly run: RowFunction,
    private readonly place: SlabPlace,
    private readonly start: number,
  ) {
    const { problem, precision, edges, reference } = plan;
    const { buffer } = place.memory;
    const Floats = FLOATS[precision];
    const size = Floats.BYTES_PER_ELEMENT;
    const shape = (this.shape = plan.programs[line.side].shape);
    const planes = (this.planes = linePlanes(problem));
    this.edge = edges.findIndex(({ side }) => side === line.side);
    this.end = start + Math.ceil(line.places.length / GHOSTS_PER_CALL) * shape.rowBytes;
    this.cells = new Floats(buffer, start, (this.end - start) / size).subarray(MARGIN);
    this.speeds = new Floats(buffer, place.scratch + MARGIN * size, GHOSTS_PER_CALL);
    this.parameters = new Float64Array(buffer, place.parameters, PARAMETER.signals);
    this.strides = [shape.planeBytes / size, shape.rowBytes / size];

    const { initial, bed, manning } = edges[this.edge];
    const width = initial.length / bed.length;
    const lanes = new Float64Array(bed.length * LANES);
    deviationCodec(problem, reference).encode(initial, bed, lanes);
    for (let k = 0; k < width; k++) this.fill(planes.start + k, (at) => lanes[at * LANES + k]);
    this.fill(planes.bed, (at) => lanes[at * LANES + BED_LANE]);
    this.fill(planes.isWet, (at) => Number(initial[width * at] > 0));
    this.fill(planes.manning, (at) => manning[at]);
    this.fillVarying = this.writeFormulas();
  }

  /**
   * Turns the copies in `state` into the ghosts, and gives the largest finite λ of those beside the slab. Any other would
   * allow no step, where the next stage finds the cell that it spoils.
   */
  applyRule(state: readonly Plane[], moment: Moment): number {
    const { line, cells, speeds, place } = this;
    const { precision, edges } = this.plan;
    const { isSolid } = edges[this.edge];
    this.fillValues(moment);
    let fastest = 0;
    for (
      let first = 0, row = addressOf(this.start, precision);
      first < line.places.length;
      first += GHOSTS_PER_CALL, row += this.shape.rowBytes
    ) {
      const count = Math.min(GHOSTS_PER_CALL, line.places.length - first);
      const ghost = line.to + first * line.stride;
      const starts = state.map((_, k) => this.indexOf(this.planes.state + k, first));
      state.forEach((plane, k) => {
        for (let n = 0; n < count; n++) cells[starts[k] + n] = plane[ghost + n * line.stride];
      });
      this.run(row, row, addressOf(place.scratch, precision), place.parameters, 0, 0);
      state.forEach((plane, k) => {
        for (let n = 0; n < count; n++)
          if (!line.isExempt[first + n]) plane[ghost + n * line.stride] = cells[starts[k] + n];
      });
      for (let n = Math.max(line.beside.first - first, 0); n < Math.min(line.beside.end - first, count); n++)
        if (speeds[n] > fastest && speeds[n] < Infinity && !isSolid[line.places[first + n]])
          fastest = speeds[n];
    }
    return fastest;
  }

  private fillValues({ time, driven }: Moment): void {
    const { problem, reference } = this.plan;
    if (driven.length > 0)
      this.parameters[PARAMETER.sideValue] =
        driven[this.edge] - driveOrigin(problem, this.line.side, reference);
    this.fillVarying?.(time);
  }

  /** Fills the planes of the side's expressions. If any varies in time, it gives the function that does so again. */
  private writeFormulas(): ((time: number) => void) | undefined {
    const { problem } = this.plan;
    const { side, places } = this.line;
    const { nodes = [], sides = {} } = problem.userProgram ?? {};
    const { values } = recordOf(problem, side);
    const names = values.filter((name) => sides[side]?.[name]);
    const evaluate = rowEvaluator(
      nodes,
      names.map((name) => sides[side]![name]!.id),
      places.length,
    );
    const [x, y] = [0, 1].map((axis) => places.map((place) => pointOnSide(problem.grid, side, place)[axis]));
    const write = (t: number): void =>
      evaluate({ x, y, t }).forEach((row, k) =>
        this.fill(this.planes.values + values.indexOf(names[k]), (_, n) => row[n]),
      );
    write(0);
    return variesInTime(problem, ...names) ? write : undefined;
  }

  /** `valueAt` gets a ghost's place along the side, and its number in the line. */
  private fill(plane: number, valueAt: (place: number, ghost: number) => number): void {
    const { places } = this.line;
    for (let n = 0; n < places.length; n++) this.cells[this.indexOf(plane, n)] = valueAt(places[n], n);
  }

  private indexOf(plane: number, ghost: number): number {
    return (
      plane * this.strides[0] +
      Math.floor(ghost / GHOSTS_PER_CALL) * this.strides[1] +
      (ghost % GHOSTS_PER_CALL)
    );
  }
}
