// A built-in shallow water case over a bed from a file.

import { untilRead } from '../../io/data-file.js';
import { InputError } from '../../model/messages/errors.js';
import { problemOf, type RunConfig } from './config.js';

const withoutTable = (text: string, name: string): string =>
  text.replace(new RegExp(`^\\[${name}\\]\\n(?:(?!\\[).*\\n)*`, 'm'), '');

/** It keeps the case's domain if the raster covers that, and takes the raster's otherwise. */
export async function caseWithBed(config: RunConfig, file: string): Promise<RunConfig> {
  // The exact solution and the description are those of the old bed.
  const rest = withoutTable(withoutTable(config.source.text, 'bed'), 'exact').replace(
    /^description = .*\n/m,
    '',
  );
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
