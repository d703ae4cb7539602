import type { Counted } from '../../src/model/boundaries/crossings.js';
import { sourcesOf, type SourceName } from '../../src/model/sources/index.js';
import type { ShaderContext } from '../prelude.js';
import type { Source } from '../terms/term.js';
import { wgsl } from '../wgsl.js';
import { friction } from './friction.js';
import { inletRate, inlets } from './inlets.js';
import { user } from './user.js';

const SOURCES: Record<SourceName, Source> = {
  uniform: () => ({ code: 'fn uniformSource(q: State, i: i32, row: i32) -> State { return source(q); }' }),
  friction,
  inlets,
  user,
};

/** Defines each of the problem's sources, and `beginSources()`. */
export function sourceFunctions(context: ShaderContext): string {
  const sources = sourcesOf(context.problem).map((name) => SOURCES[name](context));
  return wgsl`
${sources.map(({ code }) => code).join('\n')}

fn beginSources() { ${sources.flatMap(({ begin }) => (begin ? `${begin}();` : [])).join(' ')} }`;
}

/** WGSL for the sum of the sources in f32, from that for each one by its name. */
export function sumOfSources({ problem }: ShaderContext, each: (name: SourceName) => string): string {
  return sourcesOf(problem).map(each).join(' + ') || 'vec4f()';
}

/** Defines `addedBy(q, i, row)`, with `name` for its name: the dh/dt of a source whose water is counted. It needs `sourceFunctions`. */
export function addedBy(context: ShaderContext, { lateral }: Counted, name = 'addedBy'): string {
  const rate = lateral === undefined ? 'rounded(userSource(q, i, row)).x' : inletRate(context, lateral);
  return `fn ${name}(q: State, i: i32, row: i32) -> f32 { return ${rate}; }`;
}
