// Writes programs as C with vectors of any width, to give the bits that the WebAssembly gives.

import type { CpuPrecision } from '../../model/precision/precision.js';
import { FLOATS, lanesOf, MARGIN, type RowShape } from '../rows.js';
import type { Scheduled } from './compile.js';
import { emit } from './emit.js';
import { schedule } from './schedule.js';
import type { LaneOp, Place, Shift, Writer } from './writer.js';

/** The extensions are those that gcc and clang have in common. Their headers would take longer than a small program. */
const preamble = (precision: CpuPrecision, bits: number): string =>
  `
#define BITS ${bits}
${
  precision === 'single'
    ? 'typedef float Float; typedef unsigned Whole;\n#define P "ps"'
    : 'typedef double Float; typedef unsigned long long Whole;\n#define P "pd"'
}
#define LANES (int)(BITS / 8 / sizeof(Float))
typedef Float V __attribute__((vector_size(BITS / 8)));
typedef Whole U __attribute__((vector_size(BITS / 8)));
typedef Float Unaligned __attribute__((vector_size(BITS / 8), aligned(4), may_alias));

#define AT(address) (*(Unaligned *)(address))
#define SPLAT(x) ((Float)(x) - (V){0})
#define BITS_OF(n) ((V)((U){0} + (Whole)(n)))
#define OP_add(a, b) ((a) + (b))
#define OP_sub(a, b) ((a) - (b))
#define OP_mul(a, b) ((a) * (b))
#define OP_div(a, b) ((a) / (b))
#define OP_neg(a) (-(a))
#define OP_abs(a) ((V)((U)(a) & ((Whole)-1 >> 1)))
#define OP_not(a) ((V)~(U)(a))
#define OP_and(a, b) ((V)((U)(a) & (U)(b)))
#define OP_andNot(a, b) ((V)((U)(a) & ~(U)(b)))
#define OP_or(a, b) ((V)((U)(a) | (U)(b)))
#define OP_xor(a, b) ((V)((U)(a) ^ (U)(b)))
#define OP_addBits(a, b) ((V)((U)(a) + (U)(b)))
#define OP_shiftLeft(a, n) ((V)((U)(a) << n))
#define OP_shiftRight(a, n) ((V)((U)(a) >> n))
#define OP_bitSelect(a, b, mask) OP_or(OP_and(a, mask), OP_andNot(b, mask))

#if BITS == 512 ? defined __AVX512F__ : defined __AVX__
#define UNARY(code, a) ({ V r; __asm__(code " %1, %0" : "=x"(r) : "x"(a)); r; })
#define BINARY(code, a, b) ({ V r; __asm__(code " %2, %1, %0" : "=x"(r) : "x"(a), "x"(b)); r; })
// These give their second operand for a NaN and for two zeros, and WebAssembly's pmin and pmax their first.
#define OP_min(a, b) BINARY("vmin" P, b, a)
#define OP_max(a, b) BINARY("vmax" P, b, a)
#define OP_sqrt(a) UNARY("vsqrt" P, a)
#define OP_floor(a) UNARY("${bits === 512 ? 'vrndscale' : 'vround'}" P " $9,", a)
#define OP_eq(a, b) ((V)((a) == (b)))
#define OP_ne(a, b) ((V)((a) != (b)))
#define OP_lt(a, b) ((V)((a) < (b)))
#define OP_le(a, b) ((V)((a) <= (b)))
#else
// A width that the processor lacks.
#define BY_LANE(name, Result, value) static __attribute__((noinline)) V name(V as, V bs) { \\
  Result r = {0}; for (int k = 0; k < LANES; k++) { Float a = as[k], b = bs[k]; r[k] = value; } return (V)r; }
BY_LANE(OP_min, V, b < a ? b : a)
BY_LANE(OP_max, V, a < b ? b : a)
BY_LANE(roots, V, __builtin_sqrt(a))
BY_LANE(floors, V, __builtin_floor(a))
BY_LANE(OP_eq, U, -(Whole)(a == b))
BY_LANE(OP_ne, U, -(Whole)(a != b))
BY_LANE(OP_lt, U, -(Whole)(a < b))
BY_LANE(OP_le, U, -(Whole)(a <= b))
#define OP_sqrt(a) roots(a, a)
#define OP_floor(a) floors(a, a)
#endif

#define PROGRAM(name) double name(char *input, char *output, char *scratch, const double *block, long turn, double row, double column)
typedef PROGRAM(Program);

static double largestOf(V lanes) {
  Float largest = 0;
  for (int k = 0; k < LANES; k++) if (lanes[k] > largest) largest = lanes[k];
  return largest;
}
`.replaceAll('x"(', bits === 512 ? 'v"(' : 'x"(');

/** Slots count from here. */
const SCRATCH = 0;

class CWriter implements Writer<string> {
  readonly lanes: number;
  private readonly size: number;
  /** The cells that the WebAssembly writes, of which this must write no more. */
  private readonly written: number;
  private readonly lines: string[] = [];
  /** What is found before the loops, and its name. */
  private readonly invariants = new Map<string, string>();
  private readonly slots = ['scratch'];
  private readonly isDeclared: boolean[] = [];

  constructor(
    private readonly shape: RowShape,
    private readonly precision: CpuPrecision,
    bits: number,
  ) {
    this.size = FLOATS[precision].BYTES_PER_ELEMENT;
    this.lanes = bits / 8 / this.size;
    this.written = lanesOf(precision) * Math.ceil(shape.columns / lanesOf(precision));
  }

  finish(name: string): string {
    const invariants = [...this.invariants].map(([value, as]) => `__auto_type ${as} = ${value};`);
    const lines = [...invariants, 'V largest = {0};', ...this.lines, 'return largestOf(largest);'];
    return `static PROGRAM(${name}) {\n${lines.join('\n')}\n}\n`;
  }

  slot({ first, rows, count }: { first: number; rows: number; count: number }, ahead: number): number {
    const row = `${first} + (turn + ${ahead}) % ${count} * ${rows}`;
    return this.slots.push(this.invariant(`scratch + (${row}) * ${this.shape.planeBytes}`)) - 1;
  }

  loop({ fromTurn, first, lead }: { fromTurn: number; first: number; lead: number }, body: () => void): void {
    const { lines, lanes, size } = this;
    const columns = this.list((lane) => first + lane + lead);
    const { columns: all, countAt } = this.shape;
    const end = countAt === undefined ? all * size : this.invariant(`(long)block[${countAt}] * ${size}`);
    const range = `long x = ${first * size}; x < ${end}; x += ${lanes * size}`;
    lines.push(`if (turn >= ${fromTurn}) {`, `V columns = (V)${columns} + SPLAT(column);`);
    lines.push(`for (${range}, columns += SPLAT(LANES)) {`);
    body();
    lines.push('}}');
  }

  variable(): number {
    return this.isDeclared.push(false) - 1;
  }

  set(variable: number, value: string): void {
    this.lines.push(`${this.isDeclared[variable] ? '' : 'V '}v${variable} = ${value};`);
    this.isDeclared[variable] = true;
  }

  get(variable: number): string {
    return `v${variable}`;
  }

  constant(value: number): string {
    const { buffer } = FLOATS[this.precision].of(value);
    return this.bits(BigInt(new (this.size === 4 ? Uint32Array : BigUint64Array)(buffer)[0]));
  }

  bits(value: bigint): string {
    return `BITS_OF(${value}ull)`;
  }

  parameter(place: number): string {
    return this.invariant(`SPLAT(block[${place}])`);
  }

  row(dy: number): string {
    return this.invariant(`SPLAT(row + ${dy})`);
  }

  column(): string {
    return 'columns';
  }

  apply(op: LaneOp, ...args: string[]): string {
    return `OP_${op}(${args.join(', ')})`;
  }

  shift(op: Shift, value: string, count: number): string {
    return `OP_${op}(${value}, ${count})`;
  }

  load(place: Place): string {
    return `AT(${this.address(place)})`;
  }

  store(place: Place, value: string): void {
    const address = this.address(place);
    const whole = `AT(${address}) = ${value};`;
    if (place.base !== 'output' && place.base !== SCRATCH) return void this.lines.push(whole);
    this.putEither(
      whole,
      (lanes) => `V part = ${value}; __builtin_memcpy(${address}, &part, ${lanes * this.size});`,
    );
  }

  report(value: string): void {
    this.store({ base: SCRATCH, plane: 0 }, value);
    this.putEither(`largest = OP_max(largest, ${value});`, (lanes) => {
      const inside = `(V)(U)${this.list((lane) => -Number(lane < lanes))}`;
      return `V inside = OP_and(${value}, (${inside})); largest = OP_max(largest, inside);`;
    });
  }

  /** One statement for a whole vector, and another for the first lanes of one that runs over the row's end. */
  private putEither(whole: string, part: (lanes: number) => string): void {
    const rest = this.written % this.lanes;
    const start = this.shape.countAt === undefined ? 0 : this.invariant(`(long)column * ${this.size}`);
    const isWhole = `__builtin_expect(x + ${start} < ${(this.written - rest) * this.size}, 1)`;
    this.lines.push(rest === 0 ? whole : `if (${isWhole}) ${whole} else { ${part(rest)} }`);
  }

  private list(lane: (n: number) => number): string {
    return `{${Array.from({ length: this.lanes }, (_, n) => lane(n)).join(', ')}}`;
  }

  private invariant(value: string): string {
    if (!this.invariants.has(value)) this.invariants.set(value, `fixed${this.invariants.size}`);
    return this.invariants.get(value)!;
  }

  private address({ base, copy, plane, dx = 0, dy = 0 }: Place): string {
    const { rowBytes, planeBytes, swap } = this.shape;
    const distance = dy * rowBytes + plane * planeBytes + (dx + 2 * MARGIN) * this.size;
    if (copy === undefined) return `${typeof base === 'number' ? this.slots[base] : base} + x + ${distance}`;
    const start = `${base} + ((long)block[${swap!.at}] ^ ${copy}) * ${swap!.width * planeBytes}`;
    return `${this.invariant(start)} + x + ${distance}`;
  }
}

/** Defines `programs`, an array with a `Program` for each of these. */
export function writeC(programs: readonly Scheduled[], precision: CpuPrecision, bits: number): string {
  const functions = programs.map(({ shape, trace, schedule: narrow }, n) => {
    const writer = new CWriter(shape, precision, bits);
    const wide = schedule(trace, 'fewest');
    // It has only the WebAssembly's scratch.
    emit(wide.scratchRows <= narrow.scratchRows ? wide : narrow, shape, precision, writer);
    return writer.finish(`program${n}`);
  });
  const table = `static Program *const programs[] = {${programs.map((_, n) => `program${n}`).join(', ')}};`;
  return [preamble(precision, bits), ...functions, table].join('\n');
}
