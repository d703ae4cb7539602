// Goes through a schedule, and has a writer make of it a function that takes a sweep one row further.

import type { CpuPrecision } from '../../model/precision/precision.js';
import type { RowShape } from '../rows.js';
import { constantOf, keyOf, shifted, type Node, type Ref } from './graph.js';
import { widthOf } from './loops.js';
import type { Schedule } from './schedule.js';
import type { Place, Writer } from './writer.js';

/** The bits of x, over 3 and plus this, are those of ∛x to 4%. */
const CUBE_ROOT_BIAS = { single: 0x2a51_19f2n, double: 0x2a9f_7893n << 32n };

/** The bits of the mantissa, and the exponent's bias. */
const FORMAT = { single: [23, 127], double: [52, 1023] };

/** Rows of scratch that are used in turn: the values of one age, for their newest row and for each earlier one. */
interface Ring {
  readonly nodes: Node[];
  /** The newest first. */
  readonly slots: number[];
}

class Emitter<Vector> {
  private readonly rings = new Map<number, Ring>();

  // Of the loop that is being written:
  private loop = 0;
  private readonly variables = new Map<string, number>();

  constructor(
    private readonly schedule: Schedule,
    private readonly shape: RowShape,
    private readonly precision: CpuPrecision,
    private readonly writer: Writer<Vector>,
  ) {}

  emit(): void {
    const { schedule, writer } = this;
    const last = schedule.loops.at(-1)!.loop;
    this.turnRings();
    for (const { loop, early } of schedule.loops) {
      // Later loops read this one's values to the west of their own first cell.
      const first = -writer.lanes * Math.ceil((widthOf(last) - widthOf(loop)) / writer.lanes);
      this.loop = loop;
      this.variables.clear();
      writer.loop({ fromTurn: schedule.warmUp - early, first, lead: schedule.lead.dx }, () => {
        const own = [...schedule.kept].filter(([, kept]) => kept.loop === loop);
        for (const [node, { lag }] of own.toReversed()) this.valueOf({ node, dx: 0, dy: 0 - lag });
        if (loop === last) this.emitResults();
      });
    }
  }

  private turnRings(): void {
    for (const [node, { age }] of this.schedule.kept) {
      if (!this.rings.has(age)) this.rings.set(age, { nodes: [], slots: [] });
      this.rings.get(age)!.nodes.push(node);
    }
    let first = 1;
    for (const [oldest, { nodes, slots }] of this.rings) {
      const ring = { first, rows: nodes.length, count: oldest + 1 };
      for (let age = 0; age < ring.count; age++) slots.push(this.writer.slot(ring, ring.count - age));
      first += ring.count * ring.rows;
    }
  }

  /** All are worked out before any is stored, since a store may be over what another reads. */
  private emitResults(): void {
    const { stores, report } = this.schedule;
    const values = [...stores].map(([plane, ref]) => [plane, this.valueOf(ref)] as const);
    const reported = report && this.valueOf(report);
    for (const [plane, value] of values) this.writer.store(this.placeOf('output', plane), value);
    if (reported !== undefined) this.writer.report(reported);
  }

  private placeOf(base: 'input' | 'output', plane: number): Place {
    const width = this.shape.swap?.width ?? 0;
    return plane < 2 * width
      ? { base, copy: Math.floor(plane / width), plane: plane % width }
      : { base, plane };
  }

  private valueOf(ref: Ref): Vector {
    const { writer } = this;
    const key = keyOf(ref);
    const known = this.variables.get(key);
    if (known !== undefined) return writer.get(known);
    const { node, dx, dy } = ref;
    const kept = this.schedule.kept.get(node);
    const ring = kept && this.rings.get(kept.age)!;
    const place = ring && { base: ring.slots[0 - dy - kept.lag], plane: ring.nodes.indexOf(node), dx };
    const isMadeHere = kept?.loop === this.loop && dx === 0 && dy === -kept.lag;
    const variable = writer.variable();
    writer.set(variable, place && !isMadeHere ? writer.load(place) : this.compute(ref));
    if (place && isMadeHere) writer.store(place, writer.get(variable));
    this.variables.set(key, variable);
    return writer.get(variable);
  }

  private compute({ node, dx, dy }: Ref): Vector {
    const { writer } = this;
    const { lead, warmUp } = this.schedule;
    const args = node.args.map((arg) => this.valueOf(shifted(arg, dx, dy)));
    const [mantissa, bias] = FORMAT[this.precision];
    switch (node.op) {
      // A NaN from arithmetic has the sign that this processor gives it.
      case 'constant':
        return writer.constant(Number.isNaN(node.value) ? NaN : node.value);
      case 'mask':
        return writer.bits(BigInt(-node.value));
      case 'parameter':
        return writer.parameter(node.value);
      case 'row':
        return writer.row(lead.dy + dy);
      case 'column':
        return writer.apply('add', writer.column(), writer.constant(dx));
      case 'load':
        return writer.load({ ...this.placeOf('input', node.value), dx: lead.dx + dx, dy: warmUp + dy });
      case 'select': {
        const [otherwise, then, condition] = args;
        if (constantOf(node.args[0]) === 0) return writer.apply('and', then, condition);
        if (constantOf(node.args[1]) === 0) return writer.apply('andNot', otherwise, condition);
        return writer.apply('bitSelect', then, otherwise, condition);
      }
      case 'roughCubeRoot':
        return this.roughCubeRoot(args[0]);
      // Added to 2^mantissa, a whole number lies in the lowest bits.
      case 'powerOfTwo': {
        const lowest = writer.apply('add', args[0], writer.constant(2 ** mantissa + bias));
        return writer.shift('shiftLeft', lowest, mantissa);
      }
      case 'binaryExponent': {
        const lowest = writer.shift('shiftRight', args[0], mantissa);
        const added = writer.apply('or', lowest, writer.constant(2 ** mantissa));
        return writer.apply('sub', added, writer.constant(2 ** mantissa + bias));
      }
      default:
        return writer.apply(node.op, ...args);
    }
  }

  /** 1/3 is ¼·(1 + 2⁻²)(1 + 2⁻⁴)(1 + 2⁻⁸)(1 + 2⁻¹⁶), to 2⁻³². */
  private roughCubeRoot(x: Vector): Vector {
    const { writer } = this;
    const held = writer.variable();
    let third = writer.shift('shiftRight', x, 2);
    for (const count of [2, 4, 8, 16]) {
      writer.set(held, third);
      third = writer.apply('addBits', writer.get(held), writer.shift('shiftRight', writer.get(held), count));
    }
    return writer.apply('addBits', third, writer.bits(CUBE_ROOT_BIAS[this.precision]));
  }
}

export function emit<Vector>(
  schedule: Schedule,
  shape: RowShape,
  precision: CpuPrecision,
  writer: Writer<Vector>,
): void {
  new Emitter(schedule, shape, precision, writer).emit();
}
