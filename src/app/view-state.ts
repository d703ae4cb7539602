import * as z from 'zod/mini';
import { COLOUR_MAPS } from '../io/pictures/colour-maps.js';

const share = z.number().check(z.gte(0), z.lte(1));

/** How a run is looked at. Links and saves hold it, so new keys must be optional. */
export const VIEW_STATE = z.object({
  /** Without these three: the case's main field, a map that suits it, and its own range. */
  field: z.optional(z.string()),
  map: z.optional(z.enum(COLOUR_MAPS)),
  range: z.optional(z.tuple([z.number(), z.number()]).check(z.refine(([low, high]) => low < high))),
  /** The centre as shares of the domain, and the magnification from the whole of it. */
  camera: z.object({ x: share, y: share, zoom: z.number().check(z.gte(1)) }),
  /** The line that the plots cut along, at a share of the other axis. */
  cut: z.object({ along: z.enum(['x', 'y']), at: share }),
});

export type ViewState = z.infer<typeof VIEW_STATE>;
export type Camera = ViewState['camera'];

export const DEFAULT_VIEW: ViewState = { camera: { x: 0.5, y: 0.5, zoom: 1 }, cut: { along: 'x', at: 0.5 } };
