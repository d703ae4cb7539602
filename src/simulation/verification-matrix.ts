// The problems that `cornerflux verify` checks when it is given no case: every equation, scheme and
// boundary kind, with sources and a bed, on an odd and stretched grid.

import type { CaseDefinition, CaseOptions } from '../cases/definition.js';
import { loadCase } from '../cases/load.js';
import { KERNELS, type KernelName } from '../gpu/layout.js';
import { BOUNDARY_KINDS, type BoundaryKind } from '../model/boundaries.js';
import { EQUATION_NAMES, type EquationName } from '../model/equations/index.js';
import { equationOf, type Problem } from '../model/problem.js';
import { SCHEME_NAMES, SCHEMES } from '../model/schemes.js';

/** Switches on every source that an equation has. */
const SOURCE_STRENGTHS: Record<string, number> = { accel_x: 0.05, accel_y: -0.1, coriolis: 0.8, gravity: 1 };

/** Waves that differ per field, and a disc whose edge sets off `gf-shock`. It needs nothing of an equation but its names. */
export function probeProblem(
  name: EquationName,
  boundary: BoundaryKind | CaseDefinition['boundary'],
  options: CaseOptions = {},
): Problem {
  const equation = equationOf({ equation: name });
  const initial = equation.primitives.map((primitive, k): [string, string] => {
    const wave = `0.1 * sin(2 * pi * x + ${k}) * cos(pi * y - ${2 * k}) + 0.15 * disc`;
    return [primitive, equation.vector?.includes(k) ? wave : `${1 + k / 10} + ${wave}`];
  });
  const definition: CaseDefinition = {
    equation: name,
    domain: { x: [0, 1], y: [0, 2] },
    cells: [37, 23],
    end_time: 1,
    parameters: Object.fromEntries(
      Object.entries(SOURCE_STRENGTHS).filter(([key]) => key in equation.constants),
    ),
    define: { disc: 'hypot(x - 0.4, (y - 1.1) / 2) < 0.2' },
    bed: equation.surface ? { b: '0.1 * cos(2 * pi * x + 1) * sin(pi * y + 2)' } : undefined,
    initial: Object.fromEntries(initial),
    boundary: typeof boundary === 'string' ? { all: boundary } : boundary,
  };
  return {
    ...loadCase(definition, options),
    name: `${name}/${typeof boundary === 'string' ? boundary : 'mixed'}`,
  };
}

/** `options.scheme` and `onlyKernel` narrow the matrix. */
export function verificationMatrix(
  options: CaseOptions = {},
  onlyKernel?: KernelName,
): { problem: Problem; kernel: KernelName }[] {
  return EQUATION_NAMES.flatMap((equation) =>
    (options.scheme ? [options.scheme] : SCHEME_NAMES).flatMap((scheme) =>
      BOUNDARY_KINDS.flatMap((boundary) => {
        const problem = probeProblem(equation, boundary, { ...options, scheme });
        const kernels =
          SCHEMES[problem.scheme].family === 'face'
            ? (['fused'] as const)
            : onlyKernel
              ? [onlyKernel]
              : KERNELS;
        return kernels.map((kernel) => ({ problem, kernel }));
      }),
    ),
  );
}
