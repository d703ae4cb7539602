// WGSL → graph → schedule → WebAssembly. docs/architecture.md says which WGSL it takes.

import type { CpuPrecision } from '../../model/precision/precision.js';
import type { RowProgram, RowShape } from '../rows.js';
import { emit, type Scheduled } from './emit.js';
import { schedule } from './schedule.js';
import { trace } from './trace.js';
import { WasmWriter } from './wasm-writer.js';
import { encodeModule } from './wasm.js';

export interface ProgramSource {
  readonly wgsl: string;
  readonly shape: RowShape;
  /** For values that may not be finite: no product is regrouped, and x − x, 0·x and 0/x are worked out. */
  readonly isExact?: boolean;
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
  const scheduled = Object.entries(sources).map(([name, { wgsl, shape, isExact }]) => ({
    name,
    shape,
    schedule: schedule(trace(wgsl, isExact)),
  }));
  const functions = scheduled.map((program) => {
    const { name, shape, schedule } = program;
    const writer = new WasmWriter(shape, precision);
    const scratchBytes = emit(program, precision, writer) * shape.planeBytes;
    programs[name] = { shape, lead: schedule.lead.dy, warmUp: schedule.warmUp, scratchBytes };
    return writer.finish(name);
  });
  return { bytes: encodeModule(functions, isShared), programs, scheduled };
}
