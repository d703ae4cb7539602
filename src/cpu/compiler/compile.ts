// WGSL → graph → schedule → WebAssembly. docs/architecture.md says which WGSL it takes.

import type { CpuPrecision } from '../../model/precision/precision.js';
import type { RowProgram, RowShape } from '../rows.js';
import { emit } from './emit.js';
import { schedule, type Schedule } from './schedule.js';
import { trace } from './trace.js';
import { WasmWriter } from './wasm-writer.js';
import { encodeModule, type WasmFunction } from './wasm.js';

export interface ProgramSource {
  readonly wgsl: string;
  readonly shape: RowShape;
  /** For values that may not be finite: no product is regrouped, and x − x, 0·x and 0/x are worked out. */
  readonly isExact?: boolean;
  /** The same program once more, with its planes in other places. */
  readonly twin?: { readonly name: string; readonly placeOf: (plane: number) => number };
}

export interface Scheduled extends Pick<ProgramSource, 'shape' | 'twin'> {
  readonly name: string;
  readonly schedule: Schedule;
}

/** What native code is built from. */
export interface Compiled {
  readonly precision: CpuPrecision;
  /** The WebAssembly. */
  readonly bytes: Uint8Array;
  readonly scheduled: readonly Scheduled[];
}

/** A module that exports a `RowFunction` under the name of each source. */
export function compile(
  sources: Readonly<Record<string, ProgramSource>>,
  precision: CpuPrecision,
  isShared: boolean,
): { bytes: Uint8Array<ArrayBuffer>; programs: Record<string, RowProgram>; scheduled: Scheduled[] } {
  const programs: Record<string, RowProgram> = {};
  const scheduled = Object.entries(sources).map(([name, { wgsl, shape, isExact, twin }]) => ({
    name,
    shape,
    twin,
    schedule: schedule(trace(wgsl, isExact)),
  }));
  const functions = scheduled.flatMap(({ name, shape, twin, schedule }) => {
    const written = (as: string, placeOf?: (plane: number) => number): WasmFunction => {
      const writer = new WasmWriter(shape, precision, placeOf);
      const scratchBytes = emit(schedule, precision, writer) * shape.planeBytes;
      programs[as] = { shape, lead: schedule.lead.dy, warmUp: schedule.warmUp, scratchBytes };
      return writer.finish(as);
    };
    return twin ? [written(name), written(twin.name, twin.placeOf)] : [written(name)];
  });
  return { bytes: encodeModule(functions, isShared), programs, scheduled };
}
