// The parts that say what a run has come to.

import * as z from 'zod/mini';
import { CROSSING_PARTS, faceCount } from '../../../model/boundaries/crossings.js';
import { equationOf } from '../../../model/problem.js';
import { STEP_FACTOR } from '../../../model/stepping/retakes.js';
import { count, nonNegative } from '../archive.js';
import { runPart } from '../part.js';
import { records } from './records.js';
import { state } from './state.js';

const clock = runPart({
  metadata: { clock: z.object({ time: nonNegative, steps: count }) },
  save: ({ engine }) => ({ clock: engine.clock }),
  restore: (saved) => saved,
});

/** It came with format 5. */
const retakes = runPart({
  metadata: {
    retakes: z.optional(z.object({ caution: z.number().check(z.gte(STEP_FACTOR.least), z.lte(1)), count })),
  },
  save: ({ engine: { retakes } }) => ({ retakes: { caution: retakes.stepFactor, count: retakes.count } }),
  restore: ({ retakes }) => ({ retakes: retakes && { stepFactor: retakes.caution, count: retakes.count } }),
});

/** For shallow water. Without it the count begins at the checkpoint. */
const waterBudget = runPart({
  metadata: {
    waterBudget: z.optional(z.object({ since: nonNegative, start: z.number(), added: z.number() })),
  },
  async save({ problem, engine, ledger }, archive) {
    if (faceCount(problem) > 0)
      archive.array('crossed', [faceCount(problem), CROSSING_PARTS], (await engine.totals()).crossed);
    return { waterBudget: ledger };
  },
  restore: ({ waterBudget }, archive, problem) => ({
    ledger: waterBudget,
    crossed:
      waterBudget && faceCount(problem) > 0
        ? archive.array('crossed', [faceCount(problem), CROSSING_PARTS], Float64Array)
        : undefined,
  }),
});

/** It came with format 6. Before that nothing could widen the range of the initial dye. */
const dyeRange = runPart({
  metadata: {
    dyeRange: z.optional(
      z.object({ low: z.number(), high: z.number() }).check(z.refine(({ low, high }) => low <= high)),
    ),
  },
  save: ({ engine }) => ({ dyeRange: engine.dyeRange }),
  restore: (saved) => saved,
});

const perturbation = runPart({
  metadata: { perturbed: z.boolean() },
  numbersPerCell: (problem) => (problem.perturbation ? equationOf(problem).fields.length : 0),
  save({ unperturbed }, archive) {
    archive.fields(unperturbed ?? {}, 'unperturbed_');
    return { perturbed: unperturbed !== undefined };
  },
  restore: ({ perturbed }, archive, problem) => ({
    unperturbed: perturbed ? archive.fields(equationOf(problem).fields, 'unperturbed_') : undefined,
  }),
});

/** It came with format 6. */
const byHand = runPart({
  metadata: { changedByHandAt: z.optional(nonNegative) },
  save: ({ changedByHandAt }) => ({ changedByHandAt }),
  restore: (saved) => saved,
});

export const RUN_PARTS = { state, clock, retakes, waterBudget, dyeRange, perturbation, byHand, records };
