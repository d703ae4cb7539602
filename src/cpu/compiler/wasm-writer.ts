import type { CpuPrecision } from '../../model/precision/precision.js';
import { FLOATS, lanesOf, MARGIN, VECTOR_BYTES, type RowShape } from '../rows.js';
import * as wasm from './wasm.js';
import type { LaneOp, Place, Shift, Writer } from './writer.js';

const { getLocal, setLocal, i32, OP, TYPE } = wasm;

/** Those of a `RowFunction`. */
const PARAMETERS = [...new Array<number>(5).fill(TYPE.i32), TYPE.f64, TYPE.i32];
const [INPUT, OUTPUT, SCRATCH, BLOCK, TURN, ROW, COLUMN] = PARAMETERS.keys();
const BASES = { input: INPUT, output: OUTPUT };

const fromBlock = (place: number): wasm.Code => getLocal(BLOCK) + wasm.loadF64(8 * place);

/** A vector is the code that leaves it on the stack. */
export class WasmWriter implements Writer<wasm.Code> {
  readonly lanes: number;
  private readonly size: number;
  private readonly locals: number[] = [];
  private code: wasm.Code = '';
  /** The code of each value that is found before the loops, out of which an engine would not move a load, and its local. */
  private readonly invariants = new Map<wasm.Code, number>();
  /** The offset at which a loop ends. */
  private readonly end: wasm.Code;
  private readonly offset = this.local(TYPE.i32);
  private readonly columns = this.variable();
  private readonly largest = this.variable();

  constructor(
    private readonly shape: RowShape,
    private readonly precision: CpuPrecision,
  ) {
    this.size = FLOATS[precision].BYTES_PER_ELEMENT;
    this.lanes = lanesOf(precision);
    const { columns, countAt } = shape;
    const count = countAt === undefined ? i32(columns) : fromBlock(countAt) + OP.i32FromF64;
    this.end = this.invariant(TYPE.i32, count + i32(MARGIN) + OP.i32Add + i32(this.size) + OP.i32Multiply);
  }

  finish(name: string): wasm.WasmFunction {
    const widen = this.precision === 'single' ? OP.f64FromF32 : '';
    for (let lane = 0; lane < this.lanes; lane++) {
      this.put(getLocal(this.largest), this.op('extract'), wasm.unsigned(lane), widen);
      if (lane > 0) this.put(OP.f64Max);
    }
    const first = [...this.invariants].map(([value, local]) => value + setLocal(local)).join('');
    return { name, parameters: PARAMETERS, locals: this.locals, code: first + this.code };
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
    this.set(columns, this.apply('add', firstColumns, this.splat(getLocal(COLUMN) + OP.f64FromI32)));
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

  set(variable: number, value: wasm.Code): void {
    this.put(value, setLocal(variable));
  }

  get(variable: number): wasm.Code {
    return getLocal(variable);
  }

  constant(value: number): wasm.Code {
    return this.vector(() => value);
  }

  bits(value: bigint): wasm.Code {
    return wasm.v128(
      this.precision === 'single' ? new Int32Array(4).fill(Number(value)) : new BigInt64Array(2).fill(value),
    );
  }

  parameter(place: number): wasm.Code {
    return this.splat(this.invariant(TYPE.f64, fromBlock(place)));
  }

  row(dy: number): wasm.Code {
    return this.splat(getLocal(ROW) + wasm.f64(dy) + OP.f64Add);
  }

  column(): wasm.Code {
    return getLocal(this.columns);
  }

  apply(op: LaneOp, ...args: wasm.Code[]): wasm.Code {
    return args.join('') + this.op(op);
  }

  shift(op: Shift, value: wasm.Code, count: number): wasm.Code {
    return value + i32(count) + this.op(op);
  }

  load(place: Place): wasm.Code {
    return this.address(place) + wasm.load(this.distance(place));
  }

  store(place: Place, value: wasm.Code): void {
    this.put(this.address(place), value, wasm.store(this.distance(place)));
  }

  report(value: wasm.Code): void {
    this.store({ base: SCRATCH, plane: 0 }, value);
    this.set(this.largest, this.apply('max', getLocal(this.largest), value));
  }

  private local(type: number): number {
    return PARAMETERS.length + this.locals.push(type) - 1;
  }

  private invariant(type: number, value: wasm.Code): wasm.Code {
    if (!this.invariants.has(value)) this.invariants.set(value, this.local(type));
    return getLocal(this.invariants.get(value)!);
  }

  private put(...pieces: wasm.Code[]): void {
    this.code += pieces.join('');
  }

  private op(name: wasm.VectorOp): wasm.Code {
    return wasm.vectorOp(name, this.precision);
  }

  private splat(f64: wasm.Code): wasm.Code {
    return f64 + (this.precision === 'single' ? OP.f32FromF64 : '') + this.op('splat');
  }

  private vector(lane: (n: number) => number): wasm.Code {
    return wasm.v128(new FLOATS[this.precision](this.lanes).map((_, n) => lane(n)));
  }

  private address({ base, copy }: Place): wasm.Code {
    const { swap, planeBytes } = this.shape;
    let start = getLocal(typeof base === 'number' ? base : BASES[base]);
    if (copy !== undefined) {
      const isSecond = fromBlock(swap!.at) + OP.i32FromF64 + i32(copy) + OP.i32Xor;
      start = this.invariant(
        TYPE.i32,
        start + isSecond + i32(swap!.width * planeBytes) + OP.i32Multiply + OP.i32Add,
      );
    }
    return start + getLocal(this.offset) + OP.i32Add;
  }

  private distance({ plane, dx = 0, dy = 0 }: Place): number {
    const { rowBytes, planeBytes } = this.shape;
    return dy * rowBytes + plane * planeBytes + (dx + MARGIN) * this.size;
  }
}
