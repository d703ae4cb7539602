// Reads a case's scheme and time stepping.

import { DRYING_CFL } from '../../model/coefficients.js';
import { formatCells } from '../../model/messages/wording.js';
import { dries, mayOscillate, type Problem } from '../../model/problem.js';
import {
  defaultCfl,
  hasOneIntegrator,
  INTEGRATOR_NAMES,
  isSecondOrderInTime,
  SAFE_SCHEME,
  SCHEME_NAMES,
  SCHEMES,
  takesIntegrator,
} from '../../model/schemes.js';
import { takesGrid } from '../../model/support.js';
import type { Entry } from '../entry.js';
import { Scope } from '../expression/scope.js';
import { readNumber } from './values.js';

export const STEPPING_KEYS = ['scheme', 'integrator', 'cfl', 'dt'] as const;

type Stepping = Partial<Record<(typeof STEPPING_KEYS)[number], Entry>>;

export function readStepping(
  given: Stepping,
  overrides: Stepping,
  scope: Scope,
  subject: Pick<Problem, 'equation' | 'parameters' | 'physics' | 'forces' | 'userFormulas' | 'grid'>,
): Pick<Problem, keyof Stepping> {
  const [written, override] = [given, overrides].map(({ scheme, integrator, cfl, dt }) => ({
    scheme: scheme?.choice('scheme', SCHEME_NAMES),
    integrator: integrator?.choice('integrator', INTEGRATOR_NAMES),
    cfl: cfl && readNumber(cfl, scope, 0),
    dt: dt && readNumber(dt, scope, 0),
  }));
  const wanted = override.integrator ?? written.integrator;
  // A flood's front is a shock, which `gf` does not survive.
  const wantsSafety = dries(subject) && wanted !== 'euler';
  const safe = !wanted || takesIntegrator(SAFE_SCHEME, wanted) ? SAFE_SCHEME : 'gf-shock';
  const scheme = override.scheme ?? written.scheme ?? (wantsSafety ? safe : 'gf');
  if (!takesGrid(scheme, subject)) {
    const cells = formatCells([subject.grid.nx, subject.grid.ny]);
    throw (overrides.scheme ?? given.scheme)!.mistake(
      `${scheme} runs only on one row or one column of cells, and this grid is ${cells}; use gf, which is its form in 2D`,
    );
  }
  // A case's own integrator belongs to its own scheme.
  if (hasOneIntegrator(scheme) && override.scheme && override.scheme !== written.scheme)
    written.integrator = undefined;
  // Forward Euler amplifies the oscillations of rotation and gravity, which the dissipation does not reach.
  const usual = SCHEMES[scheme].integrator;
  const integrator =
    override.integrator ??
    written.integrator ??
    (usual === 'euler' && (mayOscillate(subject) || dries(subject)) ? 'rk2' : usual);
  if (!takesIntegrator(scheme, integrator)) {
    const reason = isSecondOrderInTime(scheme)
      ? 'has two stages of its own'
      : 'needs three stages to be stable';
    throw (overrides.integrator ?? given.integrator)!.mistake(
      `${scheme} ${reason}, so its integrator is ${usual}`,
    );
  }
  const cfl = override.cfl ?? written.cfl ?? (dries(subject) ? DRYING_CFL : defaultCfl(scheme, integrator));
  // Asking for a cfl number asks for steps that follow it.
  return {
    scheme,
    integrator,
    cfl,
    dt: override.dt ?? (override.cfl === undefined ? written.dt : undefined),
  };
}
