// The metadata of a checkpoint. A change here needs a new version in format.ts.

import * as z from 'zod/mini';
import { KERNELS } from '../../gpu/state/layout.js';
import { COLOUR_MAPS } from '../../io/pictures/colour-maps.js';
import { PRECISIONS } from '../../model/precision/precision.js';
import { INTEGRATOR_NAMES, SCHEME_NAMES } from '../../model/schemes.js';
import { SIDES } from '../../model/boundaries/kinds.js';
import { STEP_FACTOR } from '../../model/stepping/retakes.js';
import { FORMATS } from '../schedule.js';

const positive = z.number().check(z.positive());
const pair = z.tuple([z.number(), z.number()]);
const nonNegative = z.number().check(z.nonnegative());
const reference = z.object({ rest: z.array(z.number()), bed: z.number() });
const count = z.int().check(z.nonnegative());

export const METADATA = z.object({
  case: z.object({ fileName: z.string(), text: z.string() }),
  /** Every choice, so that a later change of a default cannot change the run. */
  options: z.object({
    cells: z.tuple([count, count]),
    scheme: z.enum(SCHEME_NAMES),
    integrator: z.enum(INTEGRATOR_NAMES),
    cfl: positive,
    dt: z.optional(positive),
    coriolisLimit: z.optional(z.boolean()),
    endTime: z.number(),
    parameters: z.record(z.string(), z.number()),
  }),
  /** The inputs that came as arrays and not from the case's text. */
  stored: z.object({
    bed: z.boolean(),
    initial: z.array(z.string()),
    /** These two came with format 3. The extent is that of a bed from a file. */
    series: z._default(z.array(z.enum(SIDES)), []),
    extent: z.optional(z.object({ x: pair, y: pair })),
  }),
  clock: z.object({ time: nonNegative, steps: count }),
  /** It came with format 5. `caution` is the step factor. */
  retakes: z.optional(z.object({ caution: z.number().check(z.gte(STEP_FACTOR.least), z.lte(1)), count })),
  /** For shallow water. Without it the count begins at the checkpoint. */
  waterBudget: z.optional(z.object({ since: nonNegative, start: z.number(), added: z.number() })),
  perturbed: z.boolean(),
  /** These two came with format 4. Before it, the CPU backend wrote a checkpoint that has no `gpu`, in `double`. */
  backend: z.optional(z.enum(['gpu', 'cpu', 'reference'])),
  cpu: z.optional(
    z.object({
      /** Only in `single`. */
      reference: z.optional(reference),
      maxSpeed: nonNegative,
      faintest: z.object({ state: nonNegative, dye: nonNegative }),
    }),
  ),
  gpu: z.optional(
    z.object({
      kernel: z.enum(KERNELS),
      /** Format 1 has none, and is `single`. */
      precision: z._default(z.enum(PRECISIONS), 'single'),
      reference,
      tick: positive,
      maxSpeed: positive,
    }),
  ),
  schedule: z.object({
    every: z.optional(positive),
    at: z.array(z.number()),
    formats: z.array(z.enum(FORMATS)),
    style: z.optional(
      z.partial(
        z.object({
          field: z.string(),
          range: pair,
          map: z.enum(COLOUR_MAPS),
          isLog: z.boolean(),
          size: z.tuple([count, count]),
        }),
      ),
    ),
    historyEvery: z.optional(positive),
    stepLimit: z.optional(count),
  }),
});

export type Metadata = z.infer<typeof METADATA>;
