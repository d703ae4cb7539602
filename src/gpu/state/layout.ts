// How a grid is cut into row bands, so that no buffer outgrows a storage binding.

import { layerPitch, VECTORS_PER_CORNER } from '../../../shaders/bindings.js';
import {
  SCRATCH_FLOATS,
  scratchOf,
  type ScratchName,
} from '../../../shaders/schemes/fourth-order/scratch.js';
import { MAX_STRIP_WIDTH } from '../../../shaders/schemes/strips.js';
import { entryFloats } from '../../../shaders/weights/near-table.js';
import { mapCount } from '../../model/maps.js';
import { InputError } from '../../model/messages/errors.js';
import { formatBytes } from '../../model/messages/wording.js';
import { floatsPerLayerCell } from '../../model/precision/deviations.js';
import { floatsPerCell, LANES, type Precision } from '../../model/precision/precision.js';
import { ghostDepth, hasDye, layersOf, stagesOf, type Problem } from '../../model/problem.js';
import { isGlobalFlux, isSecondOrderInTime } from '../../model/schemes.js';
import type { LayerName, Layers } from '../../model/state.js';
import { retakesSteps } from '../../model/stepping/retakes.js';
import { copiesIn, routesOf, type Route } from '../../model/stepping/routes.js';
import { speedReadsNeighbours } from '../../model/stepping/step-speeds.js';

export const KERNELS = ['two-pass', 'fused'] as const;
export type KernelName = (typeof KERNELS)[number];

/** `auto` starts as `two-pass`, with room for both. */
export const KERNEL_CHOICES = [...KERNELS, 'auto'] as const;
export type KernelChoice = (typeof KERNEL_CHOICES)[number];

export const VECTOR_BYTES = LANES * Float32Array.BYTES_PER_ELEMENT;

/** WebGPU's default. Larger bands are no faster, and would only grow the corner buffer. */
const LARGEST_BINDING = 128 * 2 ** 20;

/** Rows start on multiples of 256 bytes, so that a binding can start at any of them. */
const PITCH_STEP = 256 / VECTOR_BYTES;

export interface BandRows {
  readonly firstRow: number;
  readonly rows: number;
}

/** Of the state, or of a layer. */
export interface BandShape {
  /** Cells from one row to the next: the ghosts, and room for the last strip to read past them. */
  readonly pitch: number;
  /** Layers of ghost cells on each side. */
  readonly ghosts: number;
  readonly bands: readonly BandRows[];
  /** The rows of the tallest band. Every buffer has room for them. */
  readonly bandRows: number;
  readonly floatsPerCell: number;
  readonly copies: number;
}

export interface Layout extends BandShape {
  readonly kernel: KernelName;
  readonly precision: Precision;
  readonly layers: Layers<BandShape>;
  readonly flows?: BandShape;
  /** The size of each band's maps, without its table of places near a solid, or 0. */
  readonly mapBytes: number;
  /** The size of the corner buffer that all bands share, or 0. */
  readonly cornerBytes: number;
  /** Those of the other buffers between the passes of a stage, which they share too. */
  readonly scratchBytes: Readonly<Partial<Record<ScratchName, number>>>;
  /** The most floats that any buffer with ghosts holds for a cell. */
  readonly widestCell: number;
  readonly totalBytes: number;
}

export function cellBytes(precision: Precision): number {
  return floatsPerCell(precision) * Float32Array.BYTES_PER_ELEMENT;
}

export function bandBytes({ pitch, ghosts, bandRows, floatsPerCell }: BandShape): number {
  return pitch * (bandRows + 2 * ghosts) * floatsPerCell * Float32Array.BYTES_PER_ELEMENT;
}

/** The smallest binding that takes bands of this many rows. */
export function rowsToBindingBytes(layout: Layout, rows: number): number {
  const cornerRowBytes = layout.cornerBytes / (layout.bandRows + 1);
  return Math.max(
    bandBytes({ ...layout, floatsPerCell: layout.widestCell, bandRows: rows }),
    cornerRowBytes * (rows + 1),
  );
}

export function largestBinding({ limits }: GPUDevice): number {
  return Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize, LARGEST_BINDING);
}

/** One pass cannot write to a copy in which it reads neighbours, so it takes turns where two passes work in place. */
export function kernelRoutes(problem: Problem, kernel: KernelName): Route[][] {
  const isOnePass = kernel === 'fused';
  const lastStageReadsStart =
    stagesOf(problem).length === 1
      ? isOnePass || speedReadsNeighbours(problem)
      : isOnePass && isSecondOrderInTime(problem.scheme);
  return routesOf(problem, {
    isInPlace: !isOnePass,
    sparesStart: retakesSteps(problem) || lastStageReadsStart,
  });
}

export function planLayout(
  problem: Problem,
  requested: KernelChoice,
  bindingBytes = LARGEST_BINDING,
  precision: Precision = 'single',
): Layout {
  const { nx, ny } = problem.grid;
  // The other schemes have nothing to store between passes.
  const kernel = !isGlobalFlux(problem.scheme) ? 'fused' : requested === 'auto' ? 'two-pass' : requested;

  const ghosts = ghostDepth(problem);
  const pitch = PITCH_STEP * Math.ceil((nx + MAX_STRIP_WIDTH + 2 * ghosts) / PITCH_STEP);
  const cornerRowBytes = kernel === 'two-pass' ? pitch * VECTORS_PER_CORNER * VECTOR_BYTES : 0;
  const widestCell = Math.max(
    floatsPerCell(precision),
    mapCount(problem) + entryFloats(problem),
    ...scratchOf(problem).map((name) => SCRATCH_FLOATS[name]),
  );
  const mostRows = Math.floor(
    Math.min(
      bindingBytes / (pitch * widestCell * Float32Array.BYTES_PER_ELEMENT) - 2 * ghosts,
      bindingBytes / cornerRowBytes - 1,
    ),
  );
  // An even split then leaves every band enough rows to fill its neighbours' ghosts.
  if (mostRows < Math.min(ny, 2 * ghosts)) {
    throw new InputError(`rows of ${nx} cells do not fit a storage binding of ${formatBytes(bindingBytes)}`);
  }
  const count = Math.ceil(ny / mostRows);
  const start = (band: number): number => Math.floor((band * ny) / count);
  const bands = Array.from({ length: count }, (_, n) => ({
    firstRow: start(n),
    rows: start(n + 1) - start(n),
  }));
  const copies = copiesIn(kernelRoutes(problem, requested === 'auto' ? 'fused' : kernel));
  const bandRows = Math.ceil(ny / count);
  const cornerBytes = cornerRowBytes * (bandRows + 1);
  const state = { pitch, ghosts, bands, bandRows, floatsPerCell: floatsPerCell(precision), copies };
  // The dye's two sweeps go to its second copy and back.
  const layers = layersOf(problem).map((name): [LayerName, BandShape] => [
    name,
    {
      ...state,
      pitch: layerPitch(state),
      floatsPerCell: floatsPerLayerCell(problem, name, precision),
      copies: name === 'dye' ? 2 : 1,
    },
  ]);
  const flows = hasDye(problem) ? { ...state, floatsPerCell: LANES, copies: 1 } : undefined;
  const scratchBytes = Object.fromEntries(
    scratchOf(problem).map((name) => [name, bandBytes({ ...state, floatsPerCell: SCRATCH_FLOATS[name] })]),
  );
  const mapBytes = bandBytes({ ...state, floatsPerCell: mapCount(problem) });
  const totalBytes = [state, ...(flows ? [flows] : []), ...layers.map(([, shape]) => shape)].reduce(
    (sum, shape) => sum + shape.copies * count * bandBytes(shape),
    Object.values(scratchBytes).reduce((sum, bytes) => sum + bytes, cornerBytes + count * mapBytes),
  );
  return {
    ...state,
    kernel,
    precision,
    layers: Object.fromEntries(layers),
    flows,
    mapBytes,
    cornerBytes,
    scratchBytes,
    widestCell,
    totalBytes,
  };
}
