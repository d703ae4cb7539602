// A shock sensor takes a steep enough atmosphere for a shock and mixes it, and the run still ends well.

import {
  accelerates,
  accelerationVaries,
  physicsOf,
  schemeSpacing,
  sensesShocks,
  type Problem,
} from '../problem.js';
import { SECOND_ORDER_SENSOR, sensingTermOf, SHOCK_SENSOR, type SensingTerm } from '../schemes.js';
import type { Watcher } from '../state.js';
import { FOURTH_ORDER_SENSOR_GAIN } from '../stepping/retakes.js';
import { describeCell } from './faults.js';
import { formatNumber } from './wording.js';

/** The relative jump in density across a corner at which each sensor starts to act. */
const ONSETS: Record<SensingTerm, number> = {
  shocks: SHOCK_SENSOR.onset,
  secondOrder: SECOND_ORDER_SENSOR.onset,
  fourthOrder: SECOND_ORDER_SENSOR.onset / FOURTH_ORDER_SENSOR_GAIN,
};

/** It looks for the coldest cell. */
export function steepAtmosphere(problem: Problem): Watcher | undefined {
  // Under a varying acceleration it may be rotation, and not pressure, that holds the gas up.
  if (!accelerates(problem) || accelerationVaries(problem) || !sensesShocks(problem)) return undefined;
  const w = new Float64Array(4 * problem.grid.nx);
  let coldest = { temperature: Infinity, i: 0, j: 0 };
  return {
    see(j, conserved): void {
      physicsOf(problem).primitives(conserved.subarray(0, w.length), w);
      for (let k = 0; k < w.length; k += 4)
        if (w[k + 3] / w[k] < coldest.temperature) coldest = { temperature: w[k + 3] / w[k], i: k / 4, j };
    },
    notes(): string[] {
      const { temperature, i, j } = coldest;
      const [{ dx, dy }, [ax, ay]] = [schemeSpacing(problem), physicsOf(problem).acceleration!];
      const cells = temperature / (Math.abs(ax * dx) + Math.abs(ay * dy));
      const needed = 1 / ONSETS[sensingTermOf(problem.scheme)!];
      if (cells >= needed) return [];
      return [
        `the scale height p/(rho·|a|) is only ${formatNumber(cells, 2)} cells ${describeCell(problem.grid, i, j)}, and ` +
          `${problem.scheme} needs ${formatNumber(needed, 2)}: it takes a steeper atmosphere for a shock, and mixes it; use more cells`,
      ];
    },
  };
}
