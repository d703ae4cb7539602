// What a run is to write, and what is wrong or odd about that.

import { checkFigureSize } from '../../io/pictures/figure/size.js';
import { InputError } from '../../model/messages/errors.js';
import { quote } from '../../model/messages/wording.js';
import { fieldNames } from '../../model/observing/derived.js';
import type { Problem } from '../../model/problem.js';
import type { Schedule } from '../../simulation/schedule.js';
import type { BackendFlags, JsonFlag, OutputFlags } from '../flags.js';
import { sayNote } from '../terminal.js';

const MOST_OUTPUTS = 1_000_000;

export type RunFlags = BackendFlags & OutputFlags & JsonFlag & { steps?: number; tEnd?: number };

/** The schedule with the flags' changes. */
export function scheduleFrom(base: Schedule, flags: RunFlags): Schedule {
  return {
    every: flags.every ?? base.every,
    at: flags.at ?? base.at,
    historyEvery: flags.historyEvery ?? base.historyEvery,
    formats: flags.format ?? base.formats,
    fields: flags.fields ?? base.fields,
    style: {
      field: flags.field ?? base.style?.field,
      // A range belongs to its field.
      range:
        flags.range ?? (flags.field && flags.field !== base.style?.field ? undefined : base.style?.range),
      map: flags.colourMap ?? base.style?.map,
      isLog: flags.colourScale ? flags.colourScale === 'log' : base.style?.isLog,
      size: flags.size ?? base.style?.size,
    },
    stepLimit: flags.steps ?? (flags.tEnd === undefined ? base.stepLimit : undefined),
  };
}

function notesOnPlan(
  { endTime, perturbation }: Problem,
  { at, formats, stepLimit }: Schedule,
  flags: OutputFlags,
): string[] {
  const notes: string[] = [];
  const choosesFields = formats.some((format) => ['nc', 'tif', 'vti'].includes(format));
  const stylesPictures = flags.field ?? flags.range ?? flags.colourMap ?? flags.colourScale;
  if (
    flags.out === undefined &&
    (flags.format ?? flags.fields ?? flags.every ?? flags.at ?? flags.historyEvery ?? stylesPictures)
  )
    notes.push('without --out nothing is written');
  if (!formats.includes('figure') && (flags.size ?? (stylesPictures && !formats.includes('png'))))
    notes.push(
      `no figure is written; add figure to --format${flags.field && choosesFields ? ', or choose what the files hold with --fields' : ''}`,
    );
  if (flags.fields && !choosesFields)
    notes.push('--fields is for nc, tif and vti; add one of them to --format');
  if (stepLimit !== undefined) return notes;
  const late = at.filter((time) => time > endTime);
  if (late.length > 0) notes.push(`the run ends at t = ${endTime}, before the output at ${late.join(', ')}`);
  if (perturbation && perturbation.time > endTime)
    notes.push(`the run ends at t = ${endTime}, before the perturbation at ${perturbation.time}`);
  return notes;
}

function checkFields(problem: Problem, fields: readonly string[] = []): void {
  for (const field of fields.filter((name) => !fieldNames(problem).includes(name))) {
    problem.formulaFields!.read(field, { key: '--fields' });
    throw new InputError(`a saved field needs a name; give ${quote(field)} one under [field]`, {
      key: '--fields',
    });
  }
}

export function checkPlan(problem: Problem, schedule: Schedule, flags: RunFlags): void {
  const { every, historyEvery, stepLimit, style: { field, size, range, isLog } = {} } = schedule;
  for (const [flag, interval, what] of [
    ['--every', every, 'frames'],
    ['--history-every', historyEvery, 'rows'],
  ] as const) {
    if (stepLimit === undefined && interval !== undefined && problem.endTime / interval > MOST_OUTPUTS)
      throw new InputError(
        `${flag} ${interval} asks for more than ${MOST_OUTPUTS} ${what} before t = ${problem.endTime}`,
      );
  }
  checkFields(problem, schedule.fields);
  const onField = field === undefined ? [] : problem.formulaFields!.read(field, { key: '--field' }).notes;
  if (isLog && range && range[0] <= 0)
    throw new InputError(`a log colour scale needs a range above 0, and this one starts at ${range[0]}`, {
      key: '--range',
    });
  if (size) checkFigureSize(size);
  for (const note of [...onField, ...notesOnPlan(problem, schedule, flags)]) sayNote(note);
}
