// From WGSL to a graph. shaders/cpu/programs.ts says what a program may call.

import { Evaluator } from './evaluate.js';
import { constantOf, Graph, shifted, type Ref } from './graph.js';
import { UnsupportedError, type Scalar } from './values.js';

/** What a program does at one cell. */
export interface Trace {
  readonly graph: Graph;
  /** By plane. */
  readonly stores: ReadonlyMap<number, Ref>;
  readonly report?: Ref;
}

export function trace(source: string, isExact = false): Trace {
  const graph = new Graph(isExact);
  const stores = new Map<number, Ref>();
  let report: Ref | undefined;
  const evaluator = new Evaluator(source, graph, {
    load(plane, { ref: i }, { ref: row }) {
      if (i.node.op !== 'column' || row.node.op !== 'row')
        throw new UnsupportedError('a read of a cell at no fixed distance');
      return { kind: 'float', ref: shifted(graph.leaf('load', constantOf(plane.ref)), i.dx, row.dy) };
    },
    parameter: ({ ref }) => ({ kind: 'float', ref: graph.leaf('parameter', constantOf(ref)) }),
    infinity: () => ({ kind: 'float', ref: graph.constant(Infinity) }),
    store: (plane, { ref }) => void stores.set(constantOf(plane.ref)!, ref),
    report: ({ ref }) => void (report = ref),
  });
  const place = (['column', 'row'] as const).map((op): Scalar => ({ kind: 'integer', ref: graph.leaf(op) }));
  evaluator.call('run', place);
  return { graph, stores, report };
}
