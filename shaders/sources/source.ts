import type { ShaderContext } from '../prelude.js';
import type { Term } from '../terms/term.js';

/** Its `code` defines `fn NAMESource(q: State, i: i32, row: i32) -> State`: s for the state q in the cell (i, row). */
export type Source = (context: ShaderContext) => Pick<Term, 'code' | 'begin'>;
