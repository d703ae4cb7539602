// A built-in shallow water case over a bed from a file.

import { untilRead } from '../../io/data-file.js';
import { InputError } from '../../model/messages/errors.js';
import type { OpenCase } from '../open/open-case.js';
import { problemOf } from './config.js';

/** The tables and keys that hold for the case's own bed alone. */
const OF_THE_OLD_BED =
  /^\[(?:bed|exact|published\.\w+)\]\n(?:(?!\[).*\n)*|^(?:description|look_for) = .*\n/gm;

/** It keeps the case's domain if the raster covers that, and takes the raster's otherwise. */
export async function caseWithBed(config: OpenCase, file: string): Promise<OpenCase> {
  const rest = config.source.text.replace(OF_THE_OLD_BED, '');
  const text = `${rest.trimEnd()}\n\n[bed]\nfile = ${JSON.stringify(file)}\n`;
  const [inPlace, moved] = [text, text.replace(/^domain = .*\n/m, '')].map((text) => ({
    ...config,
    source: { ...config.source, text },
  }));
  try {
    await untilRead(() => problemOf(inPlace));
    return inPlace;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.reason.includes('does not cover the domain') ? moved : inPlace;
  }
}
