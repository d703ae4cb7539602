import { formatCells } from '../../model/messages/wording.js';
import type { Problem } from '../../model/problem.js';

const LABELS: Partial<Record<string, string>> = {
  rho: 'density ρ',
  rhou: 'momentum ρu',
  rhov: 'momentum ρv',
  rhoE: 'energy ρE',
  u: 'velocity u',
  v: 'velocity v',
  p: 'pressure p',
  temperature: 'temperature p/ρ',
  total_energy: 'total energy',
  force_x: 'force along x',
  force_y: 'force along y',
  h: 'depth h',
  hu: 'discharge hu',
  hv: 'discharge hv',
  eta: 'surface η',
  h_max: 'greatest depth',
  b: 'bed b',
  mach: 'Mach number',
  froude: 'Froude number',
};

export function labelOf(name: string): string {
  return LABELS[name] ?? name;
}

/** Of any field or expression. A user's `h` in a gas is no depth. */
export function fieldLabel({ formulaFields, statisticFormulas }: Problem, field: string): string {
  return formulaFields?.user.includes(field) || statisticFormulas?.has(field) ? field : labelOf(field);
}

/** What a saved figure or plot says of its run. */
export function describeRun({ title, grid, scheme }: Problem, namesScheme = true): string {
  return `${title}, ${formatCells([grid.nx, grid.ny])}${namesScheme ? `, ${scheme}` : ''}`;
}
