// How the grid is cut into slabs of rows, and where in WebAssembly's memories each one lies.

import { GHOSTS_PER_CALL, linePlanes } from '../../../shaders/cpu/line-planes.js';
import { parameterCount } from '../../../shaders/cpu/parameters.js';
import type { Block, Plane } from '../../model/block.js';
import type { Edge } from '../../model/boundaries/edges.js';
import type { Lateral } from '../../model/laterals/lateral.js';
import type { CpuPrecision } from '../../model/precision/precision.js';
import { ghostDepth, type Problem } from '../../model/problem.js';
import type { Reference, RowSpan } from '../../model/state.js';
import { planesOf } from '../planes.js';
import { CACHE_LINE, FLOATS, MARGIN, PAGE_BYTES, rowShape, type Executable } from '../rows.js';
import type { Tile } from './tiles.js';

/** Addresses then stay positive as 32-bit integers. A larger grid gets several memories. */
const MOST_BYTES = { memory: 2 ** 31 - PAGE_BYTES, slabRows: 2 ** 30 };
/** Room before a slab's first row, to which that row's address points. */
const LEAD_BYTES = MARGIN * Float64Array.BYTES_PER_ELEMENT;
/** Room after its last row, into which the widest vectors read. */
const TRAIL_BYTES = 2 * CACHE_LINE;

/** Positions are in bytes. */
export interface SlabPlace extends RowSpan {
  readonly memory: WebAssembly.Memory;
  readonly parameters: number;
  readonly scratch: number;
  readonly boundaryLines: number;
  /** The first of its `rowsBelow`, which are followed by its own and its ghost rows above. */
  readonly rows: number;
}

/** One thread's work. It is plain data, for a worker. */
export interface WorkPlan extends Executable {
  /** Without its functions. Of its fields only the bed, the roughness and the dye are left, and only to say that they are there. */
  readonly problem: Problem;
  readonly precision: CpuPrecision;
  readonly reference: Reference;
  /** The bed's lane, where it has no plane. */
  readonly flatBed: number;
  readonly edges: readonly Edge[];
  readonly tiles: readonly Tile[];
  /** Of all slabs. */
  readonly spans: readonly RowSpan[];
  readonly own: readonly SlabPlace[];
  readonly thread: number;
  readonly threads: number;
  readonly mail: ArrayBufferLike;
  /** What has crossed each face of the sides. All threads share it. */
  readonly crossed: Float64Array;
}

/** Its ghost rows, and room for what a sweep reads and writes while it warms up. */
export function rowsBelow(problem: Problem): number {
  return 3 * ghostDepth(problem);
}

export function slabBytes(problem: Problem, precision: CpuPrecision, rows: number): number {
  return (rowsBelow(problem) + rows + ghostDepth(problem)) * planesOf(problem, precision).shape.rowBytes;
}

/** Every thread gets the same number of them, which is one unless the grid is huge. */
export function cutIntoSlabs(
  problem: Problem,
  precision: CpuPrecision,
  threads: number,
  mostBytes = MOST_BYTES.slabRows,
): RowSpan[] {
  const { ny } = problem.grid;
  const count = threads * Math.ceil(slabBytes(problem, precision, ny) / threads / mostBytes);
  const cut = (n: number): number => Math.floor((n * ny) / count);
  return Array.from({ length: count }, (_, n) => ({ first: cut(n), end: cut(n + 1) }));
}

function boundaryLinesBytes(problem: Problem, precision: CpuPrecision, edges: number, rows: number): number {
  const depth = ghostDepth(problem);
  const calls = Math.ceil((Math.max(problem.grid.nx, rows) + 2 * depth) / GHOSTS_PER_CALL);
  return edges * depth * calls * rowShape(GHOSTS_PER_CALL, linePlanes(problem).count, precision).rowBytes;
}

/** Slabs share memories, since each memory takes gigabytes of address space. It throws a RangeError if it cannot have them. */
export function placeSlabs(
  {
    problem,
    precision,
    spans,
    edges,
    programs,
  }: Pick<WorkPlan, 'problem' | 'precision' | 'spans' | 'edges' | 'programs'>,
  isShared: boolean,
): SlabPlace[] {
  const scratchBytes = Math.max(...Object.values(programs).map((program) => program.scratchBytes));
  const parameterBytes =
    CACHE_LINE * Math.ceil((parameterCount(problem) * Float64Array.BYTES_PER_ELEMENT) / CACHE_LINE);
  const groups: { bytes: number; places: Omit<SlabPlace, 'memory'>[] }[] = [];
  for (const { first, end } of spans) {
    const linesBytes = boundaryLinesBytes(problem, precision, edges.length, end - first);
    const bytes =
      parameterBytes +
      LEAD_BYTES +
      scratchBytes +
      linesBytes +
      slabBytes(problem, precision, end - first) +
      TRAIL_BYTES;
    if ((groups.at(-1)?.bytes ?? Infinity) + bytes > MOST_BYTES.memory) groups.push({ bytes: 0, places: [] });
    const group = groups.at(-1)!;
    const scratch = group.bytes + parameterBytes + LEAD_BYTES;
    group.places.push({
      first,
      end,
      parameters: group.bytes,
      scratch,
      boundaryLines: scratch + scratchBytes,
      rows: scratch + scratchBytes + linesBytes,
    });
    group.bytes += bytes;
  }
  return groups.flatMap(({ bytes, places }) => {
    const pages = Math.ceil(bytes / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: isShared });
    return places.map((place) => ({ ...place, memory }));
  });
}

/** A slab as the host's code sees it. */
export function viewOf(
  problem: Problem,
  precision: CpuPrecision,
  place: SlabPlace,
): { block: Block; planes: Plane[] } {
  const { first, end, memory, rows } = place;
  const { planeBytes, rowBytes } = planesOf(problem, precision).shape;
  const Floats = FLOATS[precision];
  const pitch = rowBytes / Floats.BYTES_PER_ELEMENT;
  const all = new Floats(
    memory.buffer,
    rows,
    slabBytes(problem, precision, end - first) / Floats.BYTES_PER_ELEMENT,
  );
  return {
    block: { first, end, pitch, depth: ghostDepth(problem), origin: rowsBelow(problem) * pitch + MARGIN },
    planes: Array.from({ length: rowBytes / planeBytes }, (_, k) =>
      all.subarray((k * planeBytes) / Floats.BYTES_PER_ELEMENT),
    ),
  };
}

export function withoutFunctions(problem: Problem): Problem {
  const present = { data: [], location: {} };
  const followed = { value: { times: [], values: [] }, location: {} };
  return {
    ...problem,
    initial: 'dye' in problem.initial ? { dye: present } : {},
    drives: {},
    laterals: problem.laterals?.map((lateral) => ({
      ...lateral,
      rate: followed,
      dye: lateral.dye && followed,
      signals: lateral.signals?.map(() => followed),
      formula: lateral.formula && ({} as Lateral['formula']),
      shares: undefined,
    })),
    userFormulas: undefined,
    sideFormulas: undefined,
    monitors: [],
    formulaFields: undefined,
    statisticFormulas: undefined,
    guide: undefined,
    exact: undefined,
    perturbation: undefined,
    readChanges: undefined,
    bed: problem.bed && present,
    roughness: problem.roughness && present,
    solid: problem.solid && ({ slips: problem.solid.slips } as Problem['solid']),
  };
}
