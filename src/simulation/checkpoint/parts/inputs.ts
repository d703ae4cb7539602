// The parts that say which problem a run solves.

import type { Series } from '../../../model/drive.js';
import { seriesKey } from '../../../model/laterals/lateral.js';
import * as z from 'zod/mini';
import type { CaseOptions } from '../../../cases/definition.js';
import type { Problem } from '../../../model/problem.js';
import { INTEGRATOR_NAMES, SCHEME_NAMES } from '../../../model/schemes.js';
import { cells, pair, positive } from '../archive.js';
import { inputPart } from '../part.js';

export const CASE_SOURCE = z.object({ fileName: z.string(), text: z.string() });

export const PINNED_OPTIONS = z.object({
  cells,
  scheme: z.enum(SCHEME_NAMES),
  integrator: z.enum(INTEGRATOR_NAMES),
  cfl: positive,
  /** It came with format 6. */
  longerSteps: z.optional(z.boolean()),
  dt: z.optional(positive),
  coriolisLimit: z.optional(z.boolean()),
  endTime: z.number(),
  parameters: z.record(z.string(), z.number()),
  /** It came with format 6. No earlier run that was saved could change its [physics]. */
  physics: z.optional(z.record(z.string(), z.union([z.number(), z.string()]))),
});

/** Every choice, so that a later change of a default cannot change the run. */
export function pinnedOptions(problem: Problem): z.infer<typeof PINNED_OPTIONS> {
  const { grid, scheme, integrator, cfl, longerSteps, dt, coriolisLimit, endTime, parameters } = problem;
  const stepping = { scheme, integrator, cfl, longerSteps, dt, coriolisLimit, endTime };
  return { cells: [grid.nx, grid.ny], ...stepping, parameters, physics: problem.physicsOverrides };
}

const choices = inputPart({
  metadata: { options: PINNED_OPTIONS },
  options: pinnedOptions,
  save: (problem) => ({ options: pinnedOptions(problem) }),
  // Format 1 was written before rotation limited the step.
  restore: ({ options }, { version }) => (version === 1 ? { ...options, coriolisLimit: false } : options),
});

interface FileContents extends Pick<CaseOptions, 'bed'> {
  initial: Record<string, ArrayLike<number>>;
  series: Record<string, Series>;
  extent?: Pick<Problem['grid'], 'x' | 'y'>;
}

function fileContentsOf({ grid, bed, drives, laterals = [], initial }: Problem): FileContents {
  const arrays = Object.entries(initial).flatMap(([name, { data }]) =>
    typeof data === 'function' ? [] : [[name, data] as const],
  );
  const followed = [
    ...Object.entries(drives),
    ...laterals.map((lateral) => [seriesKey(lateral), lateral.rate] as const),
  ];
  const series = followed.flatMap(([side, { value }]) =>
    typeof value === 'function' ? [] : [[side, value] as const],
  );
  return {
    initial: Object.fromEntries(arrays),
    series: Object.fromEntries(series),
    ...(typeof bed?.data === 'object' && { bed: bed.data, extent: { x: grid.x, y: grid.y } }),
  };
}

const seriesName = (key: string): string => `series_${encodeURIComponent(key)}`;

/** The inputs that came as arrays and not from the case's text. Every bed is saved with the state. */
const files = inputPart({
  metadata: {
    stored: z.object({
      bed: z.boolean(),
      initial: z.array(z.string()),
      /** These two came with format 3. */
      series: z._default(z.array(z.string()), []),
      extent: z.optional(z.object({ x: pair, y: pair })),
    }),
  },
  numbersPerCell: (problem) => Object.keys(fileContentsOf(problem).initial).length,
  options: fileContentsOf,
  save(problem, archive) {
    const { initial, series, bed, extent } = fileContentsOf(problem);
    // What is not finite can only be in solid cells, which are never read.
    for (const [name, data] of problem.solid ? Object.entries(initial) : [])
      initial[name] = Float64Array.from(data, (value) => (Number.isFinite(value) ? value : 0));
    archive.fields(initial, 'initial_');
    for (const [side, { times, values }] of Object.entries(series)) {
      const both = Float64Array.from([times, values].flatMap((row) => Array.from(row)));
      archive.array(seriesName(side), [2, times.length], both);
    }
    return {
      stored: { bed: bed !== undefined, initial: Object.keys(initial), series: Object.keys(series), extent },
    };
  },
  restore({ stored }, archive) {
    const seriesOf = (name: string): Series => {
      const length = archive.length(name, 1, Infinity);
      const both = archive.array(name, [2, length], Float64Array);
      return { times: both.subarray(0, length), values: both.subarray(length) };
    };
    return {
      initial: archive.fields(stored.initial, 'initial_'),
      series: Object.fromEntries(stored.series.map((side) => [side, seriesOf(seriesName(side))])),
      extent: stored.extent,
      bed: stored.bed ? archive.field('b') : undefined,
    };
  },
});

/** The points of the solid's file, and how many each of its polygons has. It came with format 6. */
const outline = inputPart({
  metadata: { outline: z.optional(z.array(z.int().check(z.gte(3)))) },
  options: ({ outline }) => ({ outline }),
  save({ outline }, archive) {
    if (outline) archive.array('outline', [outline.flat().length, 2], Float64Array.from(outline.flat(2)));
    return { outline: outline?.map(({ length }) => length) };
  },
  restore({ outline: counts }, archive) {
    if (!counts) return {};
    const values = archive.array('outline', [counts.reduce((sum, count) => sum + count, 0), 2], Float64Array);
    let at = 0;
    const next = (): [number, number] => [values[at++], values[at++]];
    return { outline: counts.map((length) => Array.from({ length }, next)) };
  },
});

const textOrNumbers = z.union([z.string(), z.readonly(z.array(z.number()))]);

/** It came with format 6. */
const georeference = inputPart({
  metadata: {
    georeference: z.optional(
      z.object({
        wkt: z.optional(z.string()),
        geoKeys: z.optional(z.record(z.string(), z.union([z.number(), textOrNumbers]))),
        gridMapping: z.optional(z.record(z.string(), textOrNumbers)),
        scale: positive,
        metres: z.optional(positive),
      }),
    ),
  },
  options: ({ georeference }) => ({ georeference }),
  save: ({ georeference }) => ({ georeference }),
  restore: (saved) => saved,
});

const roughnessOf = ({ roughness }: Problem): ArrayLike<number> | undefined =>
  typeof roughness?.data === 'object' ? roughness.data : undefined;

/** Manning's n from a raster. It came with format 6. */
const roughness = inputPart({
  metadata: { roughness: z.optional(z.boolean()) },
  numbersPerCell: (problem) => Number(Boolean(roughnessOf(problem))),
  options: (problem) => ({ roughness: roughnessOf(problem) }),
  save(problem, archive) {
    archive.fields({ manning: roughnessOf(problem) });
    return { roughness: roughnessOf(problem) && true };
  },
  restore: ({ roughness: isStored }, archive) => (isStored ? { roughness: archive.field('manning') } : {}),
});

export const INPUT_PARTS = { roughness, choices, files, outline, georeference };

/** With the case's text, gives the problem again without its files. */
export function portableOptions(problem: Problem): CaseOptions {
  return Object.values(INPUT_PARTS).reduce((all, part) => ({ ...all, ...part.options(problem) }), {});
}
