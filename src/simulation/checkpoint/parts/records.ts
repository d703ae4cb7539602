// The part that holds what a front end keeps about a run.

import * as z from 'zod/mini';
import { COLOUR_MAPS } from '../../../io/pictures/colour-maps.js';
import { historyColumns } from '../../../model/observing/history.js';
import { hasDye } from '../../../model/problem.js';
import { FORMATS } from '../../schedule.js';
import { count, pair, positive } from '../archive.js';
import { FIRST_WITH_CARRIED_DYE, type RunRecords } from '../format.js';
import { runPart } from '../part.js';
import { CASE_SOURCE } from './inputs.js';

export const records = runPart({
  metadata: {
    case: CASE_SOURCE,
    schedule: z.object({
      every: z.optional(positive),
      at: z.readonly(z.array(z.number())),
      formats: z.readonly(z.array(z.enum(FORMATS))),
      fields: z.optional(z.readonly(z.array(z.string()))),
      style: z.optional(
        z.partial(
          z.object({
            field: z.string(),
            range: pair,
            map: z.enum(COLOUR_MAPS),
            isLog: z.boolean(),
            size: z.readonly(z.tuple([count, count])),
          }),
        ),
      ),
      historyEvery: z.optional(positive),
      stepLimit: z.optional(count),
    }),
  },
  save({ problem }, archive, { source, schedule, history, frameTimes }) {
    const shape = [history.length, historyColumns(problem).length];
    archive.array('history', shape, Float64Array.from(history.flat()));
    archive.array('frame_times', [frameTimes.length], Float64Array.from(frameTimes));
    return { case: source, schedule };
  },
  restore({ case: source, schedule }, archive, problem): { records: RunRecords } {
    const lacked = Number(hasDye(problem) && archive.version < FIRST_WITH_CARRIED_DYE);
    const [rows, width] = [archive.length('history'), historyColumns(problem).length - lacked];
    // A monitor may be undefined.
    const values = archive.rawArray('history', [rows, width], Float64Array);
    const history = Array.from({ length: rows }, (_, row) => [
      ...values.subarray(row * width, (row + 1) * width),
      ...new Array<number>(lacked).fill(NaN),
    ]);
    const frameTimes = [...archive.array('frame_times', [archive.length('frame_times')], Float64Array)];
    return { records: { source, schedule, history, frameTimes } };
  },
});
