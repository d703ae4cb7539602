// What each scheme, field and boundary condition is, in a sentence or two.

import { isAxisymmetric } from '../../model/geometry/weights.js';
import type { Problem } from '../../model/problem.js';
import type { SchemeName } from '../../model/schemes.js';
import type { ViewField } from '../field/view-fields.js';

export const SCHEME_HELP: Record<SchemeName, string> = {
  gf: 'The global flux scheme of Barsukow, Ciallella, Ricchiuto and Torlo. Its dissipation is zero wherever the flow is steady, so it keeps vortices at any Mach number. It is first order in moving flow, and can fail at shocks.',
  gf2: 'A second-order extension of gf that also handles shocks. Choose it for long runs, coasts and rivers.',
  gf4: 'A fourth-order extension of gf that also handles shocks. Choose it for smooth flow and for large density contrasts. It costs the most per cell.',
  'gf-shock':
    'The same as gf where the flow changes by less than 5% from one cell to the next. At larger jumps, such as shocks and slip lines, it blends in Lax–Friedrichs dissipation.',
  'gf-upwind':
    'The upwind global flux scheme, for one row or one column of cells only. It upwinds each wave by its own direction, so it keeps slow contacts sharper than gf. It can fail at strong shocks.',
  fv1: 'The classical first-order finite volume scheme with the Rusanov flux, for comparison. It is robust, and smears vortices quickly.',
  fv2: 'The classical second-order scheme with the Rusanov flux and a slope limiter, for comparison. It loses slow vortices at low Mach number.',
};

const FIELD_HELP = new Map(
  Object.entries({
    total_energy: 'The energy per unit volume, with the potential energy of gravity.',
    force_x:
      'The force of the fluid on the solid along x, per unit volume of the cells beside it. Its integral is the drag.',
    force_y:
      'The force of the fluid on the solid along y, per unit volume of the cells beside it. Its integral is the lift.',
    rho: 'Mass per unit volume.',
    rhou: 'Momentum per unit volume along x.',
    rhov: 'Momentum per unit volume along y.',
    rhoE: 'Internal plus kinetic energy per unit volume.',
    u: 'The velocity along x.',
    v: 'The velocity along y.',
    p: 'The pressure. It is lowest in the core of a vortex.',
    temperature: 'The temperature, in units in which the gas constant is 1.',
    h: 'The depth of the water.',
    hu: 'The flow rate along x, per unit width.',
    hv: 'The flow rate along y, per unit width.',
    eta: 'The height of the water surface, h + b.',
    b: 'The height of the bed.',
    h_max: 'The greatest depth that each cell has had: a flood map.',
    dye: 'A passive tracer. The flow carries it, and it does not act on the flow.',
    speed: 'The magnitude of the velocity.',
    mach: 'The speed over the speed of sound. Above 1 the flow is supersonic.',
    froude: 'The speed over the wave speed √(gh). Above 1 the flow is supercritical.',
    vorticity: 'The local spin, ∂v/∂x − ∂u/∂y. It is positive where the flow turns anticlockwise.',
    schlieren:
      'The magnitude of the gradient of the density, the water surface or the acoustic pressure. It shows shocks and waves.',
    residual:
      'How far the flow at each cell corner is from a steady state. The dissipation of gf is proportional to it.',
  }),
);

export function fieldHelp({ name, recipe }: ViewField): string {
  if (recipe.kind === 'error') return 'The difference from the exact solution.';
  if (recipe.kind === 'delta') return 'The difference from the state just before the perturbation.';
  if (recipe.kind === 'statistic') return 'A field that the case gathers over time, under [statistic].';
  if (recipe.kind === 'formula' && recipe.isUsers) return 'A field that the case defines under [field].';
  return FIELD_HELP.get(name) ?? '';
}

export const BOUNDARY_HELP: Record<Problem['boundaries']['left'], string> = {
  periodic: 'what leaves comes back in at the opposite side',
  wall: 'a free-slip wall',
  fixed: 'the state outside keeps its initial value',
  extrapolate: 'the state outside is a copy of the nearest cell',
  outflow: 'the flow leaves, and steady states are kept',
  level: 'the water level is prescribed',
  discharge: 'the inflow is prescribed',
  slope: 'a river leaves at its normal depth',
  open: 'waves leave without reflection',
  'no-slip': 'a wall that the gas sticks to',
  inflow: 'the velocity of what comes in is prescribed',
  pressure: 'the pressure is prescribed',
};

/** For the list of boundary conditions. */
export function geometryHelp(problem: Problem): [string, string][] {
  const { solid, grid } = problem;
  const entries: [string, string][] = [];
  if (isAxisymmetric(problem) && grid.y[0] === 0) entries.push(['y = 0', 'the axis of symmetry']);
  if (solid) entries.push(['solid, in grey', solid.slips ? BOUNDARY_HELP.wall : BOUNDARY_HELP['no-slip']]);
  return entries;
}
