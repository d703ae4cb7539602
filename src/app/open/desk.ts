// All of the user's work in one tab: what runs, what is not applied yet, and the way back.
// Every change to it is one of these plain functions.

import type { InputError } from '../../model/messages/errors.js';
import { filesOf, MissingFileError, type Files } from './files.js';
import { isSame } from './lines.js';
import { isUsersOwn, restarted, withFiles, withText, type Choices, type OpenCase } from './open-case.js';

const MOST_STEPS_BACK = 30;

/** What Edit shows in place of the text that runs: typing, or a case that did not open. */
export interface Draft {
  /** What `text` is an edit of. */
  readonly open: OpenCase;
  readonly text: string;
  /** It is no version of the case that runs. */
  readonly isAnother?: boolean;
  readonly error?: InputError;
}

export interface Work {
  readonly open: OpenCase;
  readonly draft?: Draft;
  /** Those made under Setup and not applied. */
  readonly choices?: Choices;
}

/** Work that Undo or Redo brings back. */
export interface Earlier extends Work {
  readonly label: string;
  /** A change by hand replaced it, which needs no notice. */
  readonly isQuiet?: boolean;
}

export interface Request {
  readonly open: OpenCase;
  /** A revision restarts the case with a change. A continuation is the same work after a reload or a lost device. */
  readonly kind: 'another' | 'revision' | 'by hand' | 'continuation' | 'undo' | 'redo';
  /** The draft's text, if this is the draft. */
  readonly applied?: string;
}

export interface Desk extends Work {
  /** What is being set up. */
  readonly pending?: Request;
  /** Both have the nearest first. */
  readonly past: readonly Earlier[];
  readonly future: readonly Earlier[];
}

/** The case that was last asked for, be that running or still being set up. */
export const latestCase = ({ open, pending }: Desk): OpenCase => pending?.open ?? open;

export const shownText = ({ open, draft }: Work): string => draft?.text ?? open.source.text;

/** The controls that show the running case have nothing to say about the one that is coming. */
export const isAnotherPending = ({ pending }: Desk): boolean =>
  pending !== undefined && ['another', 'undo', 'redo'].includes(pending.kind);

export function withOpen(desk: Desk, changes: Partial<OpenCase>): Desk {
  return { ...desk, open: { ...desk.open, ...changes } };
}

export function typed(desk: Desk, text: string): Desk {
  const draft = { open: desk.open, ...desk.draft, text };
  const isIdle = !draft.isAnother && text === desk.open.source.text;
  return { ...desk, draft: isIdle ? undefined : draft };
}

export function chosen(desk: Desk, { parameters = {}, ...rest }: Choices): Desk {
  const choices = { ...rest, ...(Object.keys(parameters).length > 0 && { parameters }) };
  return { ...desk, choices: Object.keys(choices).length > 0 ? choices : undefined };
}

export function givenFiles(desk: Desk, files: Files): Desk {
  return { ...desk, draft: desk.draft && { ...desk.draft, open: withFiles(desk.draft.open, files) } };
}

/** A change to the latest case. */
export function revision(desk: Desk, change: (open: OpenCase) => OpenCase): Request {
  const { pending } = desk;
  const isNew = pending && pending.kind !== 'continuation' && pending.kind !== 'by hand';
  return isNew
    ? { ...pending, open: change(restarted(pending.open)) }
    : { kind: 'revision', open: change(restarted({ ...latestCase(desk), until: undefined })) };
}

/** What "Apply" asks for under Edit. */
export function application(desk: Desk): Request {
  if (!desk.draft) return revision(desk, (open) => open);
  const { open, text, isAnother } = desk.draft;
  const edited = restarted(withText(open, text));
  return isAnother
    ? { kind: 'another', open: edited, applied: text }
    : { kind: 'revision', open: { ...edited, until: undefined }, applied: text };
}

function draftLabel({ open: { source }, isAnother }: Draft): string {
  return isAnother
    ? `${source.fileName}, which did not open`
    : `edits to ${source.fileName} that you had not applied`;
}

function labelOf({ open, draft, choices }: Work, title: string): string {
  const parts = [
    open.start?.summary ?? (isUsersOwn(open) && `your case ${title}`),
    draft && draftLabel(draft),
    choices && 'choices under Setup that you had not applied',
  ];
  return parts.filter(Boolean).join(', and ') || title;
}

export const isWorthKeeping = ({ open, draft, choices }: Work): boolean =>
  isUsersOwn(open) || draft !== undefined || choices !== undefined;

/** What could be redone goes to the far end of the past, so that it is not lost either. Strokes make room first. */
function history({ past, future }: Desk, left?: Earlier): Pick<Desk, 'past' | 'future'> {
  if (!left && future.length === 0) return { past, future };
  const all = [...(left ? [left] : []), ...past, ...future.filter(isWorthKeeping)];
  while (all.length > MOST_STEPS_BACK) {
    const stroke = all.findLastIndex(({ isQuiet }, n) => isQuiet && n > 0);
    all.splice(stroke, 1);
  }
  return { past: all, future: [] };
}

export function withoutDraft(desk: Desk): Desk {
  const { open, draft, choices } = desk;
  if (!draft) return desk;
  return { ...desk, draft: undefined, ...history(desk, { open, draft, choices, label: draftLabel(draft) }) };
}

/** The choices that a revision has neither applied nor overruled. */
function unapplied({ open: before, choices = {} }: Desk, after: OpenCase): Choices {
  const remaining = <T extends object>(table: T, of: (open: OpenCase) => object): T => {
    const [old, now] = [before, after].map((open) => new Map(Object.entries(of(open))));
    const isLeft = ([key, value]: [string, unknown]): boolean =>
      isSame(old.get(key), now.get(key)) && !isSame(value, now.get(key));
    return Object.fromEntries(Object.entries(table).filter(isLeft)) as T;
  };
  const { parameters = {}, ...rest } = choices;
  return {
    ...remaining(rest, (open) => ({ ...open, ...open.options })),
    parameters: remaining(parameters, ({ options }) => options.parameters ?? {}),
  };
}

function remainingDraft({ draft }: Desk, { open, kind, applied }: Request): Draft | undefined {
  if (!draft || draft.text === applied) return undefined;
  // The user has typed on while it was set up.
  if (applied !== undefined) return { open, text: draft.text };
  // The page opens its own case behind one that does not open.
  if (kind === 'another') return open.isDemo && draft.isAnother ? draft : undefined;
  const isOfThisText = !draft.isAnother && draft.open.source.text === open.source.text;
  return isOfThisText && draft.text !== open.source.text
    ? { open: withFiles(open, draft.open.files), text: draft.text }
    : undefined;
}

/** After `request` has started. `leaving` is the run that it ends: its title, and its state if that would be missed. */
export function opened(
  desk: Desk,
  request: Request,
  leaving: { title: string; start?: OpenCase['start'] },
): Desk {
  const { kind, applied } = request;
  const before = { ...desk.open, start: leaving.start ?? desk.open.start };
  const work = { open: before, draft: desk.draft, choices: desk.choices };
  if (kind === 'undo' || kind === 'redo') {
    const [from, to] = kind === 'undo' ? [desk.past, desk.future] : [desk.future, desk.past];
    const [{ draft, choices, isQuiet }, ...rest] = from;
    const more = [{ ...work, label: labelOf(work, leaving.title), isQuiet }, ...to];
    const [past, future] = kind === 'undo' ? [rest, more] : [more, rest];
    return { open: request.open, draft, choices, past, future };
  }
  const open = kind === 'another' ? request.open : { ...request.open, view: desk.open.view };
  if (kind === 'continuation') {
    const draft = desk.draft?.error ? desk.draft : remainingDraft(desk, request);
    return { ...desk, open, draft: draft ?? desk.draft, pending: undefined };
  }

  const draft = remainingDraft(desk, { ...request, open });
  const lostDraft = draft || applied !== undefined ? undefined : desk.draft;
  const lost = {
    open: before,
    draft: lostDraft?.text === open.source.text ? undefined : lostDraft,
    choices: kind === 'another' ? desk.choices : undefined,
  };
  const replacesFile = [...filesOf(before.source, before.files)].some(
    ([name, file]) => open.files.get(name) !== file,
  );
  const isMissed =
    kind === 'another' ? isWorthKeeping(lost) : (before.start ?? lost.draft) !== undefined || replacesFile;
  const left = {
    ...work,
    draft: applied === undefined ? desk.draft : undefined,
    label: labelOf(lost, leaving.title),
    isQuiet: kind === 'by hand' && !lost.draft,
  };
  const next = { open, draft, ...history(desk, isMissed ? left : undefined) };
  return kind === 'another' ? next : chosen(next, unapplied(desk, open));
}

/** After `request` has met a mistake. Where Edit or a dropped file can mend that, the case becomes the draft. */
export function failed(desk: Desk, { open, kind, applied }: Request, error: InputError): Desk {
  if (applied !== undefined) return { ...desk, draft: desk.draft && { ...desk.draft, error } };
  const isMendable = error instanceof MissingFileError || (!open.start && kind !== 'revision');
  if (!isMendable || kind === 'by hand') return desk;
  const isAnother = kind !== 'revision';
  if (!isAnother && desk.draft && !desk.draft.isAnother) {
    const files = desk.draft.open.files;
    return { ...desk, draft: { open: withFiles(open, files), text: desk.draft.text, error } };
  }
  // A step back that cannot be taken must not bar those behind it.
  const moved =
    kind === 'undo' ? { ...desk, past: desk.past.slice(1), future: [desk.past[0], ...desk.future] } : desk;
  const { text } = open.source;
  const cleared = desk.draft?.text === text ? moved : withoutDraft(moved);
  return { ...cleared, draft: { open, text, isAnother, error } };
}
