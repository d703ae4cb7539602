import { withoutSolid } from '../model/geometry/solid-cells.js';
import { densityJump } from '../model/messages/density-jump.js';
import { fallingAtmosphere } from '../model/messages/falling-atmosphere.js';
import { steepAtmosphere } from '../model/messages/steep-atmosphere.js';
import type { Problem } from '../model/problem.js';
import type { Watcher } from '../model/state.js';

/** Looks at the rows of a new state for what its scheme would get wrong without failing. */
export function watchState(problem: Problem): Watcher {
  const watchers = [densityJump(problem), steepAtmosphere(problem), fallingAtmosphere(problem)].filter(
    (watcher) => watcher !== undefined,
  );
  let next = 0;
  return {
    see(j, row): void {
      // The set-up may read a row several times.
      if (j !== next || watchers.length === 0) return;
      next++;
      const fluid = withoutSolid(problem, j, row);
      for (const watcher of watchers) watcher.see(j, fluid);
    },
    notes: () => watchers.flatMap((watcher) => watcher.notes()),
  };
}
