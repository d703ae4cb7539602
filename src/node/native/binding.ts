// Puts a library's programs in place of one thread's WebAssembly. The build also turns this into a script for workers.
//
// Each program is on trial in the first step that uses it. The WebAssembly then still does the work, and the native
// code writes to memory of its own, where the two are compared. A failed trial therefore changes nothing.

import type { Binding, Library, NativeStatus } from '../../cpu/slabs/library.js';
import { FLOATS, MARGIN, swappedPlane, type RowFunction } from '../../cpu/rows.js';
import type { WorkPlan } from '../../cpu/slabs/plan.js';
import { messageOf } from '../../model/messages/errors.js';
import { CALL, type Addon } from './addon.js';

type Functions = Record<string, RowFunction>;

/** A library cannot be unloaded, so it is loaded once. */
const addons = new Map<string, Addon>();

function load({ key, paths }: Library): Addon {
  for (const path of addons.has(key) ? [] : paths) {
    try {
      const module = { exports: {} as Addon };
      process.dlopen(module, path);
      addons.set(key, module.exports);
      break;
    } catch (error) {
      if (path === paths.at(-1)) throw error;
    }
  }
  return addons.get(key)!;
}

class NativeBinding implements Binding {
  status: NativeStatus = { hasChanged: false };
  private readonly originals: readonly Functions[];
  private readonly call = new Float64Array(new ArrayBuffer(8 * Object.keys(CALL).length));
  /** Each ends the trial of a program that has passed so far. */
  private readonly passed = new Set<() => void>();
  private hasStepped = false;

  constructor(
    library: Library,
    private readonly plan: WorkPlan,
    private readonly functions: readonly Functions[],
  ) {
    this.originals = functions.map((own) => ({ ...own }));
    try {
      const addon = load(library);
      functions.forEach((own, n) => this.beginTrials(addon, own, plan.own[n].memory));
    } catch (error) {
      this.fail(`the build could not be loaded (${messageOf(error)})`);
    }
  }

  beforeStep(): void {
    if (this.hasStepped && this.passed.size > 0 && !this.status.failure) {
      for (const endTrial of this.passed) endTrial();
      this.passed.clear();
      this.status = { hasChanged: true };
    }
    this.hasStepped = true;
  }

  undo(): void {
    this.passed.clear();
    this.functions.forEach((own, n) => Object.assign(own, this.originals[n]));
  }

  private fail(failure: string): void {
    this.status = { hasChanged: false, failure };
    this.undo();
  }

  /** It takes the process's own addresses. */
  private functionOf(run: () => void, index: number, base: number): RowFunction {
    const { call } = this;
    return (input, output, scratch, parameters, turn, row, column = 0) => {
      call[CALL.index] = index;
      call[CALL.input] = base + input;
      call[CALL.output] = base + output;
      call[CALL.scratch] = base + scratch;
      call[CALL.parameters] = base + parameters;
      call[CALL.turn] = turn;
      call[CALL.row] = row;
      call[CALL.column] = column;
      run();
      return call[CALL.result];
    };
  }

  private beginTrials(addon: Addon, functions: Functions, memory: WebAssembly.Memory): void {
    const { programs, precision } = this.plan;
    const Floats = FLOATS[precision];
    const size = Floats.BYTES_PER_ELEMENT;
    const room = (bytes: number[]): number => Math.max(...bytes) / size + 4 * MARGIN;
    const scratchCells = room(Object.values(programs).map(({ scratchBytes }) => scratchBytes));
    const rowCells = room(Object.values(programs).map(({ shape }) => shape.rowBytes));
    // The trials' scratch, and then their row of results.
    const [cells, spare] = [new Floats(memory.buffer), new Floats(scratchCells + rowCells)];
    const base = addon.address(cells);
    const toSpare = addon.address(spare) - base;
    const run = addon.caller(this.call);
    const agree = (first: number, firstSpare: number, count: number): boolean => {
      for (let i = 0; i < count; i++) if (!Object.is(cells[first + i], spare[firstSpare + i])) return false;
      return true;
    };

    for (const [index, [name, { shape, warmUp, stores, reports }]] of Object.entries(programs).entries()) {
      const [original, native] = [functions[name], this.functionOf(run, index, base)];
      const planes = new Set(stores.flatMap((plane) => [plane, swappedPlane(plane, shape.swap?.width ?? 0)]));
      const starts = [...planes].map((plane) => (plane * shape.planeBytes) / size + 2 * MARGIN);
      // With the cells that a vector could run over.
      const count = shape.columns + MARGIN;
      const endTrial = (): void => void (functions[name] = native);
      functions[name] = (input, output, scratch, ...rest) => {
        const first = output / size;
        for (const at of starts) spare.set(cells.subarray(first + at, first + at + count), scratchCells + at);
        const tried = native(input, toSpare + scratchCells * size, toSpare, ...rest);
        const largest = original(input, output, scratch, ...rest);
        const [parameters, turn] = rest;
        const columns =
          shape.countAt === undefined
            ? shape.columns
            : new Float64Array(memory.buffer, parameters)[shape.countAt];
        if (turn < warmUp) return largest;
        const isSame =
          Object.is(tried, largest) &&
          starts.every((at) => agree(first + at, scratchCells + at, count)) &&
          (!reports || agree(scratch / size + 2 * MARGIN, 2 * MARGIN, columns));
        if (isSame) this.passed.add(endTrial);
        else this.fail(`the build gave other bits in a trial of the program "${name}"`);
        return largest;
      };
    }
  }
}

export function bind(library: Library, plan: WorkPlan, functions: readonly Functions[]): Binding {
  return new NativeBinding(library, plan, functions);
}
