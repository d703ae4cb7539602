// Which copies of the state the stages of a step read and write.

import type { Route } from '../../../shaders/schemes/stage.js';
import { stagesOf, type Problem } from '../../model/problem.js';
import { isSecondOrderInTime } from '../../model/schemes.js';
import { speedReadsNeighbours } from '../../model/stepping/step-speeds.js';
import { retakesSteps } from '../../model/stepping/retakes.js';

export function copiesFor(problem: Problem, isOnePass: boolean): number {
  return (
    1 +
    Math.max(
      ...routesOf(problem, isOnePass)
        .flat()
        .map(({ to }) => to),
    )
  );
}

/**
 * A route for each stage, from each copy that a step may start in. A step ends where the next entry starts.
 * One pass cannot write to a copy in which it reads neighbours, so it takes turns where two passes work in place.
 */
export function routesOf(problem: Problem, isOnePass: boolean): Route[][] {
  const stages = stagesOf(problem);
  // A step that may be taken again must spare its start, so two passes stay in the other copy.
  if (!isOnePass && retakesSteps(problem))
    return [0, 1].map((start) =>
      stages.map((_, n) => ({ start, from: n === 0 ? start : 1 - start, to: 1 - start })),
    );
  // One pass ends there too, by way of a third copy.
  if (retakesSteps(problem) || (isOnePass && isSecondOrderInTime(problem.scheme)))
    return [0, 1].map((start) => {
      const path = [start, ...stages.map((_, n) => ((stages.length - n) % 2 === 1 ? 1 - start : 2))];
      return stages.map((_, n) => ({ start, from: path[n], to: path[n + 1] }));
    });
  const homes = (isOnePass || speedReadsNeighbours(problem)) && stages.length === 1 ? 2 : 1;
  const between = stages.slice(1).map((_, n) => homes + (isOnePass ? n % 2 : 0));
  return Array.from({ length: homes }, (_, start) => {
    const path = [start, ...between, (start + 1) % homes];
    return stages.map((_, n) => ({ start, from: path[n], to: path[n + 1] }));
  });
}
