import { fillGhosts, ghostLines, sideBefore } from '../../model/boundaries/ghosts.js';
import { normalOf, SIDES, type Boundaries } from '../../model/boundaries/kinds.js';
import { equationOf, recordOf, ruledSides } from '../../model/problem.js';
import { sourcesOf, type SourceName } from '../../model/sources/index.js';
import { Patch, type Vector } from '../patch.js';
import type { Cells, Source } from '../schemes/scheme.js';
import { friction } from './friction.js';
import { inlets } from './inlets.js';
import { user } from './user.js';

const SOURCES: Record<SourceName, Source> = {
  uniform: ({ physics, q }) => physics.sources(q),
  friction,
  inlets,
  user,
};

/** Behind a side of a gas that has a rule, it negates the component across that side. */
function turnAround(patch: Patch, fields: Vector): Vector {
  const { problem } = patch;
  for (const side of ruledSides(problem).filter((ruled) => !recordOf(problem, ruled).drive)) {
    const { axis } = normalOf(side);
    const k = equationOf(problem).vector![axis];
    const signs = patch.along(axis, (index) => (sideBefore(problem, axis, index) === side ? -1 : 1));
    fields[k] = fields[k].map((value, at) => signs[at] * value);
  }
  return fields;
}

/**
 * Behind a wall or a driven side is the mirror image of the source, not the source of the ghost, or mass would leak.
 * A `slope` side has a copy, to go with its falling bed. Behind another side with a rule, it is the image of the source of the ghost's image.
 */
export function mirror(patch: Patch, s: Vector): Vector {
  const { problem, block } = patch;
  const kinds = SIDES.map((side) => {
    const { drive, ghost } = recordOf(problem, side);
    if (problem.boundaries[side] === 'slope') return [side, 'extrapolate'];
    return [side, drive ? 'wall' : ghost ? 'fixed' : problem.boundaries[side]];
  });
  const walled = { ...problem, boundaries: Object.fromEntries(kinds) as Boundaries };
  fillGhosts(ghostLines(walled, block), turnAround(patch, s), equationOf(problem).vector);
  return s;
}

/** Each of the problem's sources, with its ghosts. */
export function eachSource(cells: Cells): Vector[] {
  const { patch, q } = cells;
  return sourcesOf(patch.problem).map((name) =>
    mirror(patch, SOURCES[name]({ ...cells, q: turnAround(patch, [...q]) })),
  );
}

export function sumOfSources({ patch, sources = [] }: Cells): Vector {
  return patch.vector((k) => patch.each((at) => sources.reduce((sum, s) => sum + s[k][at], 0)));
}
