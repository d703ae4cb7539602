// What is open, as one value, and the ways to change it.

import { caseSource } from '../../cases/load.js';
import type { SchemeName } from '../../model/schemes.js';
import { isBuiltIn, withOptions, withScheme, type RunConfig } from '../run/config.js';
import { DEFAULT_VIEW, type ViewState } from '../view-state.js';
import type { Files } from './files.js';
import { isSame, Lines, namesIn } from './lines.js';
import { isReplacedBy } from './stand-ins.js';

/** A state to start from, in place of the text's initial one. */
export interface Start {
  /** One per compared scheme. */
  readonly checkpoints: readonly Blob[];
  /** What the user is told that it is. */
  readonly summary: string;
  /** What it would cost to lose. */
  readonly computingSeconds: number;
  /** The save that a run from it goes on writing. */
  readonly id?: string;
  /** Equal for runs that are copies of each other. It is known only for those that the page ran from t = 0. */
  readonly recipe?: string;
}

export interface OpenCase extends RunConfig {
  readonly view: ViewState;
  /** Where playing stops, if not at the case's end. */
  readonly until?: number;
  readonly start?: Start;
  /** The text alone does not lead to this state. */
  readonly isChangedByHand?: boolean;
  /** The page chose it, and not the user. */
  readonly isDemo?: boolean;
  /** Its options are a link's: all the settings, chosen or not. */
  readonly isPinned?: boolean;
  /** The data file that the page wrote this very text for. */
  readonly madeUpFor?: string;
  /** Given each time that it is started. It finds that run's save. */
  readonly runId?: string;
}

/** What Setup and the toolbar can choose. */
export interface Choices extends Partial<Pick<RunConfig, 'kernel' | 'precision' | 'compare'>> {
  readonly scheme?: SchemeName;
  readonly cells?: readonly [number, number];
  readonly parameters?: Readonly<Record<string, string>>;
}

export const openCase = (config: RunConfig): OpenCase => ({ ...config, view: DEFAULT_VIEW });

export function isUsersOwn({ source, options, start }: OpenCase): boolean {
  const changes = Object.keys({ ...options.parameters, ...options.physics });
  return start !== undefined || changes.length > 0 || !isBuiltIn(source);
}

/** From t = 0, and from the files themselves where the page has them. */
export function restarted(open: OpenCase): OpenCase {
  const isStale = open.standIns?.some((held) => isReplacedBy(open.files, held));
  const standIns = isStale ? open.standIns!.filter((held) => !isReplacedBy(open.files, held)) : open.standIns;
  return { ...open, standIns, start: undefined, isChangedByHand: undefined, isDemo: undefined };
}

export function withFiles(open: OpenCase, files: Files): OpenCase {
  return { ...open, files: new Map([...open.files, ...files]) };
}

export function withChoices(open: OpenCase, { scheme, cells, parameters, ...rest }: Choices): OpenCase {
  const base = scheme ? withScheme(open, scheme) : open;
  return {
    ...withOptions(base, {
      cells: cells ?? base.options.cells,
      parameters: { ...base.options.parameters, ...parameters },
    }),
    ...rest,
  };
}

/**
 * A choice stays, unless the edit is of the very thing that it replaces, or removes a name that it uses.
 * The end time is the text's again.
 */
export function withText(open: OpenCase, text: string): OpenCase {
  const source = caseSource(text, open.source.fileName);
  if (source.text === open.source.text) return open;
  const [before, after] = [new Lines(open.source), new Lines(source)];
  const stays = (...keys: string[]): boolean =>
    keys.every((key) => isSame(before.meaningOf(before.at(key)), after.meaningOf(after.at(key))));
  const isRemoved = (name: string): boolean =>
    before.definitionOf(name) !== undefined && after.definitionOf(name) === undefined;
  const kept = <T>(table: string, chosen: Readonly<Record<string, T>> = {}): Record<string, T> =>
    Object.fromEntries(
      Object.entries(chosen).filter(
        ([key, value]) =>
          stays('equation') &&
          isSame(before.at(table, key), after.at(table, key)) &&
          !namesIn(value).some(isRemoved),
      ),
    );
  const { cells, scheme, integrator, cfl, dt, longerSteps, coriolisLimit } = open.options;
  const options = {
    ...(stays('cells') && { cells }),
    ...(stays('scheme') && { scheme }),
    ...(stays('scheme', 'integrator', 'cfl', 'dt') && { integrator, cfl, dt, longerSteps, coriolisLimit }),
    parameters: kept('parameters', open.options.parameters),
    physics: kept('physics', open.options.physics),
  };
  return { ...open, source, options, madeUpFor: undefined };
}
