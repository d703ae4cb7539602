// Checkpoints and links pin every setting. Left so, none would follow the text or the parameters any more.

import type { CaseSource } from '../../cases/built-in.js';
import type { CaseOptions } from '../../cases/definition.js';
import { resolveSource } from '../../cases/load.js';
import { InputError } from '../../model/messages/errors.js';
import type { Problem } from '../../model/problem.js';
import { pinnedOptions, portableOptions } from '../../simulation/checkpoint/parts/inputs.js';
import { isSame } from './lines.js';
import { splitOptions } from './stand-ins.js';

/** Each comes before those whose default depends on whether it is given. */
const SETTINGS = [
  'cells',
  'endTime',
  'integrator',
  'cfl',
  'dt',
  'longerSteps',
  'coriolisLimit',
  'scheme',
] as const;

const without = <T extends object>(table: T, key: string): T =>
  Object.fromEntries(Object.entries(table).filter(([name]) => name !== key)) as T;

/** Of the `options` that gave `problem`, only those that make a difference. */
export function unpinned(source: CaseSource, options: CaseOptions, problem: Problem): CaseOptions {
  const { arrays } = splitOptions(portableOptions(problem));
  const givesTheSame = (fewer: CaseOptions): boolean => {
    try {
      const other = resolveSource(source, { ...fewer, ...arrays });
      return isSame(pinnedOptions(other), pinnedOptions(problem));
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  };
  let needed = options;
  const tryOut = (fewer: CaseOptions): void => void (givesTheSame(fewer) && (needed = fewer));
  tryOut({ ...needed, parameters: {} });
  for (const name of Object.keys(needed.parameters ?? {}))
    tryOut({ ...needed, parameters: without(needed.parameters!, name) });
  for (const key of SETTINGS) if (needed[key] !== undefined) tryOut(without(needed, key));
  return needed;
}
