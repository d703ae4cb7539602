// WGSL → graph → schedule → WebAssembly. docs/architecture.md says which WGSL it takes.

import type { CpuPrecision } from '../../model/precision/precision.js';
import type { RowProgram, RowShape } from '../rows.js';
import { emit } from './emit.js';
import { schedule } from './schedule.js';
import { trace } from './trace.js';
import { encodeModule } from './wasm.js';

export interface ProgramSource {
  readonly wgsl: string;
  readonly shape: RowShape;
  /** For values that may not be finite: no product is regrouped, and x − x, 0·x and 0/x are worked out. */
  readonly isExact?: boolean;
  /** The same program once more, with its planes in other places. */
  readonly twin?: { readonly name: string; readonly placeOf: (plane: number) => number };
}

/** A module that exports a `RowFunction` under the name of each source. */
export function compile(
  sources: Readonly<Record<string, ProgramSource>>,
  precision: CpuPrecision,
  isShared: boolean,
): { bytes: Uint8Array<ArrayBuffer>; programs: Record<string, RowProgram> } {
  const programs: Record<string, RowProgram> = {};
  const functions = Object.entries(sources).flatMap(([name, { wgsl, shape, isExact, twin }]) => {
    const scheduled = schedule(trace(wgsl, isExact));
    const emitted = emit(name, scheduled, shape, precision, (plane) => plane);
    const scratchBytes = emitted.scratchRows * shape.planeBytes;
    programs[name] = { shape, lead: scheduled.lead.dy, warmUp: scheduled.warmUp, scratchBytes };
    if (!twin) return [emitted];
    programs[twin.name] = programs[name];
    return [emitted, emit(twin.name, scheduled, shape, precision, twin.placeOf)];
  });
  return { bytes: encodeModule(functions, isShared), programs };
}
