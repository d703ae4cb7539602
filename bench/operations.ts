// Counts the arithmetic of a cell update in the programs that the CPU backend compiles.

import { loadCase } from '../src/cases/load.js';
import { compile } from '../src/cpu/compiler/compile.js';
import { keyOf, shifted, type Node, type Ref } from '../src/cpu/compiler/graph.js';
import type { Schedule } from '../src/cpu/compiler/schedule.js';
import { encodingOf } from '../src/cpu/encoding.js';
import { programSources } from '../src/cpu/programs.js';
import { edgesOf } from '../src/model/boundaries/edges.js';
import { Pacer } from '../src/model/pacer.js';
import type { CpuPrecision } from '../src/model/precision/precision.js';
import { findReference } from '../src/model/precision/reference.js';
import type { SchemeName } from '../src/model/schemes.js';
import { startingState } from '../src/simulation/set-up/start.js';

/** Each counts as one. Comparisons, selections and changes of sign do not count. */
const ARITHMETIC: readonly Node['op'][] = ['add', 'sub', 'mul', 'div', 'sqrt', 'min', 'max'];

/** A value that is kept counts once, and any other once for each loop and place that needs it. */
function operationsIn({ loops, kept, stores, report }: Schedule): number {
  const done = new Set<string>();
  let count = 0;
  const workOut = (loop: number, ref: Ref): void => {
    const key = `${loop} ${keyOf(ref)}`;
    if (!ref.node.variesX || done.has(key)) return;
    done.add(key);
    if (ARITHMETIC.includes(ref.node.op)) count++;
    for (const arg of ref.node.args) if (!kept.has(arg.node)) workOut(loop, shifted(arg, ref.dx, ref.dy));
  };
  for (const [node, { loop, lag }] of kept) workOut(loop, shifted({ node, dx: 0, dy: 0 }, 0, -lag));
  for (const ref of [...stores.values(), ...(report ? [report] : [])])
    if (!kept.has(ref.node)) workOut(loops.at(-1)!.loop, ref);
  return count;
}

/** The mean over the stages, for the Kelvin–Helmholtz case. */
export async function operationsPerUpdate(scheme: SchemeName, precision: CpuPrecision): Promise<number> {
  const problem = loadCase('kelvin-helmholtz', { scheme, cells: [64, 32] });
  const start = await startingState(problem, {}, new Pacer());
  const atRest = precision === 'single' ? await findReference(problem, start, new Pacer()) : undefined;
  const sources = programSources(encodingOf(problem, start, atRest), edgesOf(problem, start.bed));
  const stages = compile({ sources, precision }).scheduled.filter(({ name }) => /^stage\d+$/.test(name));
  return stages.reduce((sum, { schedule }) => sum + operationsIn(schedule), 0) / stages.length;
}
