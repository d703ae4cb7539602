// The buffers that a band's kernels bind, by their names in WGSL. src/gpu/plans/resources.ts is the host's side.

import { faceCount } from '../src/model/boundaries/crossings.js';
import { mapCount } from '../src/model/maps.js';
import { ghostDepth, hasDye } from '../src/model/problem.js';
import type { Binding } from './kernel.js';
import type { ShaderContext } from './prelude.js';
import { scratchOf, type ScratchName } from './schemes/fourth-order/scratch.js';

/** The rows that one state buffer holds, apart from its ghosts. */
export const BAND: Binding = { access: 'uniform', type: 'Band' };

export const VECTORS_PER_CORNER = 2;

/** Like the state's, its rows start on multiples of 256 bytes. */
export const layerPitch = ({ pitch }: Pick<ShaderContext, 'pitch'>): number => 64 * Math.ceil(pitch / 64);

/** Defines `layerIndex(i, j)`, the twin of `cellIndex`. */
export function layerIndex(context: ShaderContext): string {
  return `fn layerIndex(i: i32, j: i32) -> i32 { return (j + GHOSTS) * ${layerPitch(context)} + i + GHOSTS; }`;
}

const rowsOf = ({ problem, bandRows }: ShaderContext): number => bandRows + 2 * ghostDepth(problem);

export const layerArray = (context: ShaderContext, type: string): string =>
  `array<${type}, ${layerPitch(context) * rowsOf(context)}>`;

/** In a band's buffer. The table of weights/near-table.ts follows them. */
export const mapFloats = (context: ShaderContext): number =>
  mapCount(context.problem) * context.pitch * rowsOf(context);

/** A fixed length makes the bounds check of every access cheaper. */
const cellArray = (type: string) => (context: ShaderContext) =>
  `array<${type}, ${context.pitch * rowsOf(context)}>`;

const scratch = (name: ScratchName, type: string) => (context: ShaderContext) =>
  scratchOf(context.problem).includes(name) && cellArray(type)(context);

/** Each gives its type, or false for a problem without it. Corner (i, j) is stored at cell (i, j). */
const TYPES = {
  clock: () => 'Clock',
  state: cellArray('State'),
  next: cellArray('State'),
  start: cellArray('State'),
  other: cellArray('State'),
  corners: ({ pitch, bandRows }) => `array<vec4f, ${VECTORS_PER_CORNER * pitch * (bandRows + 1)}>`,
  residuals: scratch('residuals', 'vec4f'),
  corrections: scratch('corrections', 'array<vec4f, 2>'),
  massCorrections: scratch('massCorrections', 'vec2f'),
  maps: (context) =>
    mapFloats(context) > 0 && `array<f32${context.problem.solid ? '' : `, ${mapFloats(context)}`}>`,
  edges: () => 'array<EdgeCell>',
  drives: () => 'Drives',
  crossings: ({ problem }) => `array<Crossing, ${faceCount(problem)}>`,
  /** The mass fluxes at each corner: through the southern and the northern half edge, and the whole face to its east. */
  flows: (context) => hasDye(context.problem) && cellArray('vec4f')(context),
  dye: (context) => hasDye(context.problem) && layerArray(context, 'Carried'),
  h_max: (context) => layerArray(context, 'f32'),
} satisfies Record<string, (context: ShaderContext) => string | false>;

export type BufferName = keyof typeof TYPES;
type Names = readonly (BufferName | false | undefined)[];

/** `band`, and those of the buffers that the problem has. The clock has atomics, and so is always among the `written`. */
export function bindingsOf(
  context: ShaderContext,
  read: Names,
  written: Names = [],
): Record<string, Binding> {
  const bindings: Record<string, Binding> = { band: BAND };
  for (const name of [...read, ...written]) {
    const type = name && TYPES[name](context);
    if (type) bindings[name] = { access: written.includes(name) ? 'read_write' : 'read', type };
  }
  return bindings;
}
