// A link holds the case's text, every choice and the view, deflated, after the #. It never names
// anything to fetch. Released links must open for ever: a change needs a new version and a migration.

import { deflateSync, inflateSync, strFromU8, strToU8 } from 'fflate';
import * as z from 'zod/mini';
import { KERNELS } from '../../../gpu/state/layout.js';
import { COLOUR_MAPS } from '../../../io/pictures/colour-maps.js';
import { InputError } from '../../../model/messages/errors.js';
import type { Problem } from '../../../model/problem.js';
import { SCHEME_NAMES } from '../../../model/schemes.js';
import { CASE_SOURCE, PINNED_OPTIONS, pinnedOptions } from '../../../simulation/checkpoint/parts/inputs.js';
import type { ViewState } from '../../view-state.js';
import { PAGE_PRECISIONS, type RunConfig } from '../config.js';

/** A link has the oldest version that holds all of it, so that older releases open it if they can. */
const VERSION = { plain: 2, withTime: 3, withNewOptions: 4 };
const PREFIX = /^#run(\d+)=/;
const MOST_CHARACTERS = 200_000;
const MOST_JSON_BYTES = 3_000_000;

const share = z.number().check(z.gte(0), z.lte(1));
const extent = share.check(z.gt(0));

const VIEW_STATE = z.object({
  field: z.optional(z.string()),
  map: z.optional(z.enum(COLOUR_MAPS)),
  range: z.optional(z.tuple([z.number(), z.number()]).check(z.refine(([low, high]) => low < high))),
  isLog: z.optional(z.boolean()),
  showsCells: z.optional(z.boolean()),
  showsStreamlines: z.optional(z.boolean()),
  showsTracers: z.optional(z.boolean()),
  camera: z.object({
    x: share,
    y: share,
    zoom: z.number().check(z.gte(1)),
    span: z.optional(z.tuple([extent, extent])),
  }),
  cut: z.object({ along: z.enum(['x', 'y']), at: share }),
}) satisfies z.ZodMiniType<ViewState>;

const LINK = z.object({
  source: CASE_SOURCE,
  options: z.partial(PINNED_OPTIONS),
  kernel: z.enum(KERNELS),
  /** Version 1 has none. */
  precision: z._default(z.enum(PAGE_PRECISIONS), 'auto'),
  compare: z.array(z.enum(SCHEME_NAMES)).check(z.maxLength(2)),
  view: VIEW_STATE,
  until: z.optional(z.number().check(z.gte(0))),
});

export function encodeLink(
  { source, options: chosen, kernel, precision, compare }: RunConfig,
  problem: Problem,
  view: ViewState,
  until?: number,
): string {
  // The text has the rest. Parameters that were not chosen stay free to follow those that they depend on.
  const pinned = pinnedOptions(problem);
  const parameters = Object.fromEntries(
    Object.entries(pinned.parameters).filter(([name]) => Object.hasOwn(chosen.parameters ?? {}, name)),
  );
  const options = { ...pinned, parameters, endTime: chosen.endTime };
  const run = LINK.parse({ source, options, kernel, precision, compare, view, until });
  const base64 = btoa(strFromU8(deflateSync(strToU8(JSON.stringify(run)), { level: 9 }), true));
  const version =
    (options.physics ?? options.longerSteps)
      ? VERSION.withNewOptions
      : until === undefined
        ? VERSION.plain
        : VERSION.withTime;
  const hash = `#run${version}=${base64.replaceAll('+', '-').replaceAll('/', '_').replace(/=+$/, '')}`;
  if (hash.length > MOST_CHARACTERS) throw new InputError('this case is too long for a link; share its file');
  return hash;
}

/** Undefined if `hash` is no share link at all. */
export function decodeLink(hash: string): { config: RunConfig; view: ViewState; until?: number } | undefined {
  const prefix = PREFIX.exec(hash);
  if (!prefix) return undefined;
  if (Number(prefix[1]) > Math.max(...Object.values(VERSION)))
    throw new InputError('this link was made by a newer Cornerflux');
  try {
    const base64 = hash.slice(prefix[0].length, MOST_CHARACTERS).replaceAll('-', '+').replaceAll('_', '/');
    const json = inflateSync(strToU8(atob(base64), true), { out: new Uint8Array(MOST_JSON_BYTES) });
    const { view, until, ...config } = LINK.parse(JSON.parse(strFromU8(json)));
    return { config: { ...config, files: new Map() }, view, until };
  } catch {
    throw new InputError('this link is damaged or cut short');
  }
}
