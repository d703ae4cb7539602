import type { CpuPrecision } from '../../model/precision/precision.js';
import { FLOATS, lanesOf, MARGIN, VECTOR_BYTES, type RowShape } from '../rows.js';
import * as wasm from './wasm.js';
import type { LaneOp, Place, Shift, Writer } from './writer.js';

const { getLocal, setLocal, i32, OP, TYPE } = wasm;

/** Those of a `RowFunction`. */
const PARAMETERS = [...new Array<number>(5).fill(TYPE.i32), TYPE.f64, TYPE.i32];
const [INPUT, OUTPUT, SCRATCH, BLOCK, TURN, ROW, COLUMN] = PARAMETERS.keys();
const BASES = { input: INPUT, output: OUTPUT };

/** A vector is the code that leaves it on the stack. */
export class WasmWriter implements Writer<wasm.Bytes> {
  readonly lanes: number;
  private readonly size: number;
  private readonly locals: number[] = [];
  private readonly code: wasm.Bytes = [];
  /** The local of each place in the block of parameters that is read. */
  private readonly parameters = new Map<number, number>();
  /** The offset at which a loop ends. */
  private readonly end: wasm.Bytes;
  private readonly offset = this.local(TYPE.i32);
  private readonly columns = this.variable();
  private readonly largest = this.variable();

  constructor(
    private readonly shape: RowShape,
    private readonly precision: CpuPrecision,
    private readonly placeOf = (plane: number): number => plane,
  ) {
    this.size = FLOATS[precision].BYTES_PER_ELEMENT;
    this.lanes = lanesOf(precision);
    this.end = i32((shape.columns + MARGIN) * this.size);
    if (shape.countAt === undefined) return;
    const end = this.local(TYPE.i32);
    this.put(getLocal(BLOCK), wasm.loadF64(8 * shape.countAt), OP.i32FromF64, i32(MARGIN), OP.i32Add);
    this.put(i32(this.size), OP.i32Multiply, setLocal(end));
    this.end = getLocal(end);
  }

  finish(name: string): wasm.WasmFunction {
    const { locals, code } = this;
    const widen = this.precision === 'single' ? OP.f64FromF32 : [];
    for (let lane = 0; lane < this.lanes; lane++)
      this.put(getLocal(this.largest), this.op('extract'), [lane], widen, lane > 0 ? OP.f64Max : []);
    // Before the loops, out of which an engine would not move a load.
    for (const [place, local] of this.parameters)
      code.unshift(...getLocal(BLOCK), ...wasm.loadF64(8 * place), ...setLocal(local));
    return { name, parameters: PARAMETERS, locals, code };
  }

  slot({ first, rows, count }: { first: number; rows: number; count: number }, ahead: number): number {
    const { planeBytes } = this.shape;
    const slot = this.local(TYPE.i32);
    this.put(getLocal(TURN), i32(ahead), OP.i32Add, i32(count), OP.i32Remainder);
    this.put(i32(rows * planeBytes), OP.i32Multiply, getLocal(SCRATCH), OP.i32Add);
    this.put(i32(first * planeBytes), OP.i32Add, setLocal(slot));
    return slot;
  }

  loop({ fromTurn, first, lead }: { fromTurn: number; first: number; lead: number }, body: () => void): void {
    const { offset, columns, size } = this;
    this.put(getLocal(TURN), i32(fromTurn), OP.i32AtLeast, OP.if);
    this.put(i32((first + MARGIN) * size), setLocal(offset));
    const firstColumns = this.vector((lane) => first + lane + lead);
    this.set(columns, this.apply('add', firstColumns, this.splat(getLocal(COLUMN), OP.f64FromI32)));
    this.put(OP.loop);
    body();
    this.set(columns, this.apply('add', getLocal(columns), this.constant(this.lanes)));
    this.put(getLocal(offset), i32(VECTOR_BYTES), OP.i32Add, setLocal(offset));
    this.put(getLocal(offset), this.end, OP.i32LessThan, OP.repeatIf);
    this.put(OP.end, OP.end);
  }

  variable(): number {
    return this.local(TYPE.v128);
  }

  set(variable: number, value: wasm.Bytes): void {
    this.put(value, setLocal(variable));
  }

  get(variable: number): wasm.Bytes {
    return getLocal(variable);
  }

  constant(value: number): wasm.Bytes {
    return this.vector(() => value);
  }

  bits(value: bigint): wasm.Bytes {
    return wasm.v128(
      this.precision === 'single' ? new Int32Array(4).fill(Number(value)) : new BigInt64Array(2).fill(value),
    );
  }

  parameter(place: number): wasm.Bytes {
    if (!this.parameters.has(place)) this.parameters.set(place, this.local(TYPE.f64));
    return this.splat(getLocal(this.parameters.get(place)!));
  }

  row(dy: number): wasm.Bytes {
    return this.splat(getLocal(ROW), wasm.f64(dy), OP.f64Add);
  }

  column(): wasm.Bytes {
    return getLocal(this.columns);
  }

  apply(op: LaneOp, ...args: wasm.Bytes[]): wasm.Bytes {
    return joined(...args, this.op(op));
  }

  shift(op: Shift, value: wasm.Bytes, count: number): wasm.Bytes {
    return joined(value, i32(count), this.op(op));
  }

  load(place: Place): wasm.Bytes {
    return joined(this.address(place), wasm.load(this.distance(place)));
  }

  store(place: Place, value: wasm.Bytes): void {
    this.put(this.address(place), value, wasm.store(this.distance(place)));
  }

  report(value: wasm.Bytes): void {
    this.store({ base: SCRATCH, plane: 0 }, value);
    this.set(this.largest, this.apply('max', getLocal(this.largest), value));
  }

  private local(type: number): number {
    return PARAMETERS.length + this.locals.push(type) - 1;
  }

  private put(...pieces: (readonly number[])[]): void {
    for (const piece of pieces) this.code.push(...piece);
  }

  private op(name: wasm.VectorOp): wasm.Bytes {
    return wasm.vectorOp(name, this.precision);
  }

  private splat(...f64: (readonly number[])[]): wasm.Bytes {
    return joined(...f64, this.precision === 'single' ? OP.f32FromF64 : [], this.op('splat'));
  }

  private vector(lane: (n: number) => number): wasm.Bytes {
    return wasm.v128(new FLOATS[this.precision](this.lanes).map((_, n) => lane(n)));
  }

  private address({ base }: Place): wasm.Bytes {
    return joined(getLocal(typeof base === 'number' ? base : BASES[base]), getLocal(this.offset), OP.i32Add);
  }

  private distance({ base, plane, dx = 0, dy = 0 }: Place): number {
    const { rowBytes, planeBytes } = this.shape;
    const placed = typeof base === 'number' ? plane : this.placeOf(plane);
    return dy * rowBytes + placed * planeBytes + (dx + MARGIN) * this.size;
  }
}

function joined(...pieces: (readonly number[])[]): wasm.Bytes {
  return ([] as wasm.Bytes).concat(...pieces);
}
