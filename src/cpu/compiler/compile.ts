// WGSL → graph → schedule → WebAssembly. docs/architecture.md says which WGSL it takes.

import type { CpuPrecision } from '../../model/precision/precision.js';
import type { Executable, RowProgram, RowShape } from '../rows.js';
import { emit } from './emit.js';
import { schedule, type Schedule } from './schedule.js';
import { trace, type Trace } from './trace.js';
import { WasmWriter } from './wasm-writer.js';
import { encodeModule } from './wasm.js';

/** In nodes. As measured, more cuts gain nothing in a smaller program, or in `double`. */
const LARGE_PROGRAM = 300;

export interface ProgramSource {
  readonly wgsl: string;
  readonly shape: RowShape;
  /** For values that may not be finite: no product is regrouped, and x − x, 0·x and 0/x are worked out. */
  readonly isExact?: boolean;
}

export interface Scheduled {
  readonly name: string;
  readonly shape: RowShape;
  readonly trace: Trace;
  readonly schedule: Schedule;
}

export interface Compiled {
  /** The WebAssembly. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly programs: Readonly<Record<string, RowProgram>>;
  readonly scheduled: readonly Scheduled[];
}

/** All that decides the code of a run. */
export interface Recipe {
  readonly sources: Readonly<Record<string, ProgramSource>>;
  readonly precision: CpuPrecision;
  /** Whether threads share its memory. */
  readonly isShared?: boolean;
}

/** A module that exports a `RowFunction` under the name of each source. */
export function compile({ sources, precision, isShared = false }: Recipe): Compiled {
  const programs: Record<string, RowProgram> = {};
  const scheduled = Object.entries(sources).map(([name, { wgsl, shape, isExact }]) => {
    const traced = trace(wgsl, isExact);
    const cuts = precision === 'single' && traced.graph.nodes.length > LARGE_PROGRAM ? 'many' : 'few';
    return { name, shape, trace: traced, schedule: schedule(traced, cuts) };
  });
  const functions = scheduled.map(({ name, shape, schedule }) => {
    const writer = new WasmWriter(shape, precision);
    emit(schedule, shape, precision, writer);
    const scratchBytes = schedule.scratchRows * shape.planeBytes;
    programs[name] = {
      shape,
      lead: schedule.lead.dy,
      warmUp: schedule.warmUp,
      scratchBytes,
      stores: [...schedule.stores.keys()],
      reports: schedule.report !== undefined,
    };
    return writer.finish(name);
  });
  return { bytes: encodeModule(functions, isShared), programs, scheduled };
}

/** A run that goes on with another solid has the same programs, which take far longer than the rest of its set-up. */
let latest: { key: string; result: Compiled & Executable } | undefined;

export async function compileRun(recipe: Recipe): Promise<Compiled & Executable> {
  const key = JSON.stringify(recipe);
  if (latest?.key === key) return latest.result;
  const compiled = compile(recipe);
  const result = { ...compiled, module: await WebAssembly.compile(compiled.bytes) };
  latest = { key, result };
  return result;
}
