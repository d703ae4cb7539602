// Reads a case's scheme and time stepping.

import { DRYING_CFL } from '../../model/coefficients.js';
import { dries, physicsOf, type Problem } from '../../model/problem.js';
import {
  INTEGRATOR_NAMES,
  isSecondOrderInTime,
  SAFE_SCHEME,
  SCHEME_NAMES,
  SCHEMES,
  takesIntegrator,
} from '../../model/schemes.js';
import type { Entry } from '../entry.js';
import { Scope } from '../expression/scope.js';
import { readNumber } from './parameters.js';

export const STEPPING_KEYS = ['scheme', 'integrator', 'cfl', 'dt'] as const;

type Stepping = Partial<Record<(typeof STEPPING_KEYS)[number], Entry>>;

export function readStepping(
  given: Stepping,
  overrides: Stepping,
  scope: Scope,
  subject: Pick<Problem, 'equation' | 'parameters' | 'physics'>,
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
  // A case's own integrator belongs to its own scheme.
  if (isSecondOrderInTime(scheme) && override.scheme && override.scheme !== written.scheme)
    written.integrator = undefined;
  // Forward Euler amplifies the oscillations of rotation and gravity, which the dissipation does not reach.
  const integrator =
    override.integrator ??
    written.integrator ??
    (physicsOf(subject).sources || dries(subject) ? 'rk2' : SCHEMES[scheme].integrator);
  if (!takesIntegrator(scheme, integrator)) {
    throw (overrides.integrator ?? given.integrator)!.mistake(
      `${scheme} has two stages of its own, so its integrator is ${SCHEMES[scheme].integrator}`,
    );
  }
  const cfl = override.cfl ?? written.cfl ?? (dries(subject) ? DRYING_CFL : SCHEMES[scheme].cfl[integrator]);
  // Asking for a cfl number asks for steps that follow it.
  return {
    scheme,
    integrator,
    cfl,
    dt: override.dt ?? (override.cfl === undefined ? written.dt : undefined),
  };
}
