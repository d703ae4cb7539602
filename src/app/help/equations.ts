// The equations that a problem solves, as TeX, with only the terms that it has.

import { parseExpression } from '../../cases/expression/parse.js';
import type { EquationName } from '../../model/equations/index.js';
import { isAxisymmetric } from '../../model/geometry/weights.js';
import {
  accelerates,
  constantsOf,
  equationOf,
  hasDye,
  hasFriction,
  type Problem,
} from '../../model/problem.js';
import { FORCE_NAMES, type ForceName, type UserFormula } from '../../model/sources/user.js';
import { expressionToTex, nameToTex, numberToTex } from './typeset.js';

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

/** The symbol of the case's own source for any of these conserved fields, if it has one. */
const own = ({ userFormulas }: Problem, fields: readonly number[], symbol: string): string | false =>
  fields.some((k) => userFormulas?.source[k]) && symbol;

function dyeLines(problem: Problem, mass: string): string[] {
  if (!hasDye(problem)) return [];
  const diffusion = problem.physics.dye_diffusion > 0 && tex`\nabla\cdot(${mass} D\,\nabla C)`;
  return [
    conserved(
      `(${mass} C)`,
      tex`(${mass} C\,\mathbf{u})`,
      sum(diffusion, own(problem, [0], `C s_{${mass}}`)),
    ),
  ];
}

const SYSTEMS: Partial<Record<EquationName, (problem: Problem) => Equations>> = {
  acoustics: (problem) => ({
    title: 'Linear acoustics',
    lines: [
      tex`\partial_t \mathbf{u} + \nabla p = ${sum(own(problem, [0, 1], tex`\mathbf{s}_{\mathbf{u}}`))}`,
      conserved('p', tex`\mathbf{u}`, sum(own(problem, [2], 's_p'))),
    ],
    symbols: 'u = (u, v) is the velocity and p the pressure. The speed of sound is 1.',
    constants: [],
  }),

  euler(problem) {
    const { physics, userFormulas } = problem;
    const parameters = constantsOf(problem);
    const [isViscous, conducts] = [physics.viscosity > 0, physics.conduction > 0];
    const isPulled = accelerates(problem);
    const stress = tex`\mathsf{S} = \rho\nu\left(\nabla\mathbf{u} + \nabla\mathbf{u}^{\mathsf T} - \tfrac23(\nabla\cdot\mathbf{u})\,\mathsf{I}\right)`;
    return {
      title:
        isViscous || conducts
          ? 'The compressible Navier–Stokes equations'
          : 'The Euler equations of an ideal gas',
      lines: [
        conserved(tex`\rho`, tex`(\rho\mathbf{u})`, sum(own(problem, [0], tex`s_\rho`))),
        conserved(
          tex`(\rho\mathbf{u})`,
          tex`(\rho\mathbf{u}\otimes\mathbf{u}) + \nabla p`,
          sum(
            isViscous && tex`\nabla\cdot\mathsf{S}`,
            isPulled && tex`\rho\mathbf{a}`,
            Boolean(userFormulas?.coriolis) && tex`f_c \rho\,(v, -u)`,
            own(problem, [1, 2], tex`\mathbf{s}_{\rho\mathbf{u}}`),
          ),
        ),
        conserved(
          tex`(\rho E)`,
          tex`\big((\rho E + p)\,\mathbf{u}\big)`,
          sum(
            isViscous && tex`\nabla\cdot(\mathsf{S}\mathbf{u})`,
            conducts && tex`\nabla\cdot\big(\rho\chi\nabla(p/\rho)\big)`,
            isPulled && tex`\rho\,\mathbf{u}\cdot\mathbf{a}`,
            Boolean(userFormulas?.cooling) && '-L',
            own(problem, [3], tex`s_{\rho E}`),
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
        ['a_x', userFormulas?.accel_x ? 0 : parameters.accel_x],
        ['a_y', userFormulas?.accel_y ? 0 : parameters.accel_y],
        [tex`\nu`, physics.viscosity],
        [tex`\chi`, physics.conduction],
      ],
    };
  },

  'shallow-water'(problem) {
    const { physics, bed, userFormulas } = problem;
    const parameters = constantsOf(problem);
    const sources = sum(
      bed !== undefined && tex`-gh\nabla b`,
      Boolean(userFormulas?.accel_x ?? userFormulas?.accel_y) && tex`h\mathbf{a}`,
      Boolean(parameters.coriolis || userFormulas?.coriolis) && tex`f_c h\,(v, -u)`,
      hasFriction(problem) && tex`-\dfrac{g n^2 |\mathbf{u}|\,\mathbf{u}}{h^{1/3}}`,
      own(problem, [1, 2], tex`\mathbf{s}_{h\mathbf{u}}`),
    );
    return {
      title: 'The shallow water equations',
      lines: [
        conserved(
          'h',
          tex`(h\mathbf{u})`,
          sum(own(problem, [0], 's_h'), problem.laterals !== undefined && 'r'),
        ),
        conserved(
          tex`(h\mathbf{u})`,
          tex`(h\mathbf{u}\otimes\mathbf{u}) + \nabla\big(\tfrac12 g h^2\big)`,
          sources,
        ),
        ...dyeLines(problem, 'h'),
      ],
      symbols:
        'h is the depth, u = (u, v) the velocity, b the height of the bed, and η = h + b that of the surface.' +
        (problem.laterals ? ' r is the depth per time from rain and inlets, less the infiltration.' : ''),
      constants: [
        ['g', parameters.gravity],
        ['f_c', userFormulas?.coriolis ? 0 : parameters.coriolis],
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

const FORCE_SYMBOLS: Record<ForceName, string> = {
  accel_x: 'a_x',
  accel_y: 'a_y',
  coriolis: 'f_c',
  cooling: 'L',
};

/** What the symbols of the case's own physics stand for. */
function ownLines(problem: Problem): string[] {
  const { userFormulas: formulas, parameters } = problem;
  const { fields, constants } = equationOf(problem);
  const line = (symbol: string, formula?: UserFormula, added = 0): string[] =>
    formula
      ? [
          `${symbol} = ${sum(added !== 0 && numberToTex(added), expressionToTex(parseExpression(formula.text)))}`,
        ]
      : [];
  return [
    ...fields.flatMap((name, k) => line(`s_{${nameToTex(name)}}`, formulas?.source[k])),
    ...FORCE_NAMES.flatMap((name) =>
      line(FORCE_SYMBOLS[name], formulas?.[name], name in constants ? parameters[name] : 0),
    ),
  ];
}

/** What ∇· is around an axis. */
const AROUND_AXIS = {
  line: tex`\nabla\cdot\mathbf{F} = \partial_x F_x + \dfrac{1}{y}\,\partial_y (y F_y)`,
  symbols: 'x runs along the axis, y is the radius, and nothing turns around the axis.',
};

export function equationsOf(problem: Problem): Omit<Equations, 'constants'> {
  const { title, lines, symbols, constants } = SYSTEMS[problem.equation]?.(problem) ?? BALANCE_LAW;
  const values = [...constants, ['D', problem.physics.dye_diffusion] as const]
    .filter(([, value]) => value !== 0)
    .map(([symbol, value]) => `${symbol} = ${numberToTex(Number(value.toPrecision(6)))}`);
  const hasAxis = isAxisymmetric(problem);
  return {
    title: hasAxis ? `${title}, axisymmetric` : title,
    lines: [
      ...lines,
      ...(hasAxis ? [AROUND_AXIS.line] : []),
      ...ownLines(problem),
      ...(values.length > 0 ? [values.join(tex`,\allowbreak\quad `)] : []),
    ],
    symbols: [
      symbols,
      hasDye(problem) && 'C is the concentration of the dye.',
      hasAxis && AROUND_AXIS.symbols,
    ]
      .filter(Boolean)
      .join(' '),
  };
}
