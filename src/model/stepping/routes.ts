// Which copies of the state the stages of a step read and write, on every backend.

import { stagesOf, type Problem } from '../problem.js';

/** The copies that a stage reads and writes, and the one that its step began in. They may coincide. */
export interface Route {
  readonly start: number;
  readonly from: number;
  readonly to: number;
}

export interface Routing {
  /** A stage may write to the copy that it reads. */
  readonly isInPlace: boolean;
  /** A step leaves its start as it is, as one must that may be taken again. Steps then take turns over two copies. */
  readonly sparesStart: boolean;
}

/** A route for each stage, from each copy that a step may start in. A step ends where the next entry starts. */
export function routesOf(problem: Problem, { isInPlace, sparesStart }: Routing): Route[][] {
  const { length } = stagesOf(problem);
  return (sparesStart ? [0, 1] : [0]).map((start) => {
    const after = (stage: number): number => {
      if (sparesStart) return isInPlace || (length - stage) % 2 === 1 ? 1 - start : 2;
      return stage === length - 1 ? start : isInPlace ? 1 : 1 + (stage % 2);
    };
    return Array.from({ length }, (_, n) => ({ start, from: n === 0 ? start : after(n - 1), to: after(n) }));
  });
}

export const copiesIn = (routes: readonly Route[][]): number =>
  1 + Math.max(...routes.flat().map(({ to }) => to));
