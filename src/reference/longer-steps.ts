// A slow cell counts with less than its λ. src/model/stepping/longer-steps.ts has the formula.

import { cellIndex, type Block } from '../model/block.js';
import { clamp } from '../model/grid.js';
import { physicsOf, type Problem } from '../model/problem.js';
import type { SpeedFinder } from '../model/sources/rows.js';
import { RELIEF } from '../model/stepping/longer-steps.js';
import type { Scalar } from './patch.js';

/** `density` is that at the start of the step, with its ghosts. */
export function speedReliever(problem: Problem, block: Block, density: Scalar): SpeedFinder {
  const { lastMach, slope, most, evenRatio, roughRatio } = RELIEF;
  const [physics, c] = [physicsOf(problem), new Float64Array(problem.grid.nx)];
  return (j, q, speeds) => {
    physics.soundSpeeds(q, c);
    for (let i = 0, at = cellIndex(block, 0, j); i < speeds.length; i++, at++) {
      const heaviest = Math.max(
        density[at - 1],
        density[at + 1],
        density[at - block.pitch],
        density[at + block.pitch],
      );
      const evenness = clamp((roughRatio - heaviest / density[at]) / (roughRatio - evenRatio), 0, 1);
      speeds[i] -= evenness * clamp(slope * ((1 + lastMach) * c[i] - speeds[i]), 0, most * c[i]);
    }
  };
}
