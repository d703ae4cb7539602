// The equations that a problem solves, as TeX, with only the terms that it has.

import type { EquationName } from '../../model/equations/index.js';
import { hasDye, type Problem } from '../../model/problem.js';
import { numberToTex } from './typeset.js';

const tex = String.raw;

export interface Equations {
  readonly title: string;
  readonly lines: string[];
  readonly symbols: string;
  /** Each with its symbol. */
  readonly constants: [string, number][];
}

const sum = (...terms: (string | false)[]): string =>
  terms.filter(Boolean).join(' + ').replaceAll('+ -', '-') || '0';
const conserved = (quantity: string, flux: string, source: string): string =>
  tex`\partial_t ${quantity} + \nabla\cdot${flux} = ${source}`;

function dyeLines(problem: Problem, mass: string): string[] {
  if (!hasDye(problem)) return [];
  const diffusion = problem.physics.dye_diffusion > 0 && tex`\nabla\cdot(${mass} D\,\nabla C)`;
  return [conserved(`(${mass} C)`, tex`(${mass} C\,\mathbf{u})`, sum(diffusion))];
}

const SYSTEMS: Partial<Record<EquationName, (problem: Problem) => Equations>> = {
  acoustics: () => ({
    title: 'Linear acoustics',
    lines: [tex`\partial_t \mathbf{u} + \nabla p = 0`, conserved('p', tex`\mathbf{u}`, '0')],
    symbols: 'u = (u, v) is the velocity and p the pressure. The speed of sound is 1.',
    constants: [],
  }),

  euler(problem) {
    const { parameters, physics } = problem;
    const [isViscous, conducts] = [physics.viscosity > 0, physics.conduction > 0];
    const accelerates = parameters.accel_x !== 0 || parameters.accel_y !== 0;
    const stress = tex`\mathsf{S} = \rho\nu\left(\nabla\mathbf{u} + \nabla\mathbf{u}^{\mathsf T} - \tfrac23(\nabla\cdot\mathbf{u})\,\mathsf{I}\right)`;
    return {
      title:
        isViscous || conducts
          ? 'The compressible Navier–Stokes equations'
          : 'The Euler equations of an ideal gas',
      lines: [
        conserved(tex`\rho`, tex`(\rho\mathbf{u})`, '0'),
        conserved(
          tex`(\rho\mathbf{u})`,
          tex`(\rho\mathbf{u}\otimes\mathbf{u}) + \nabla p`,
          sum(isViscous && tex`\nabla\cdot\mathsf{S}`, accelerates && tex`\rho\mathbf{a}`),
        ),
        conserved(
          tex`(\rho E)`,
          tex`\big((\rho E + p)\,\mathbf{u}\big)`,
          sum(
            isViscous && tex`\nabla\cdot(\mathsf{S}\mathbf{u})`,
            conducts && tex`\nabla\cdot\big(\rho\chi\nabla(p/\rho)\big)`,
            accelerates && tex`\rho\,\mathbf{u}\cdot\mathbf{a}`,
          ),
        ),
        ...dyeLines(problem, tex`\rho`),
        tex`p = (\gamma - 1)\left(\rho E - \tfrac12\rho|\mathbf{u}|^2\right)`,
        ...(isViscous ? [stress] : []),
      ],
      symbols:
        'ρ is the density, u = (u, v) the velocity, p the pressure and E the total energy per unit mass.',
      constants: [
        [tex`\gamma`, parameters.gamma],
        ['a_x', parameters.accel_x],
        ['a_y', parameters.accel_y],
        [tex`\nu`, physics.viscosity],
        [tex`\chi`, physics.conduction],
      ],
    };
  },

  'shallow-water'(problem) {
    const { parameters, physics, bed } = problem;
    const sources = sum(
      bed !== undefined && tex`-gh\nabla b`,
      parameters.coriolis !== 0 && tex`f_c h\,(v, -u)`,
      physics.manning > 0 && tex`-\dfrac{g n^2 |\mathbf{u}|\,\mathbf{u}}{h^{1/3}}`,
    );
    return {
      title: 'The shallow water equations',
      lines: [
        conserved('h', tex`(h\mathbf{u})`, '0'),
        conserved(
          tex`(h\mathbf{u})`,
          tex`(h\mathbf{u}\otimes\mathbf{u}) + \nabla\big(\tfrac12 g h^2\big)`,
          sources,
        ),
        ...dyeLines(problem, 'h'),
      ],
      symbols:
        'h is the depth, u = (u, v) the velocity, b the height of the bed, and η = h + b that of the surface.',
      constants: [
        ['g', parameters.gravity],
        ['f_c', parameters.coriolis],
        ['n', physics.manning],
      ],
    };
  },
};

/** For an equation that has no entry above. */
const BALANCE_LAW: Equations = {
  title: 'A system of balance laws',
  lines: [tex`\partial_t \mathbf{q} + \partial_x \mathbf{f} + \partial_y \mathbf{g} = \mathbf{s}`],
  symbols: 'q is the state, f and g are its fluxes, and s is its source.',
  constants: [],
};

export function equationsOf(problem: Problem): Omit<Equations, 'constants'> {
  const { title, lines, symbols, constants } = SYSTEMS[problem.equation]?.(problem) ?? BALANCE_LAW;
  const values = [...constants, ['D', problem.physics.dye_diffusion] as const]
    .filter(([, value]) => value !== 0)
    .map(([symbol, value]) => `${symbol} = ${numberToTex(Number(value.toPrecision(6)))}`);
  return {
    title,
    lines: values.length > 0 ? [...lines, values.join(tex`,\allowbreak\quad `)] : lines,
    symbols: hasDye(problem) ? `${symbols} C is the concentration of the dye.` : symbols,
  };
}
