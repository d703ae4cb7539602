// The problems that `cornerflux verify` checks when it is given no case: every equation, scheme and
// boundary kind, with sources and a bed, and then each of the further terms and time-dependent boundaries, on an odd and stretched grid.

import type { CaseDefinition, CaseOptions } from '../../cases/definition.js';
import { loadCase } from '../../cases/load.js';
import { KERNELS, type KernelName } from '../../gpu/state/layout.js';
import { EQUATION_NAMES, type EquationName } from '../../model/equations/index.js';
import { InputError } from '../../model/messages/errors.js';
import {
  CPU_PRECISIONS,
  PRECISIONS,
  type CpuPrecision,
  type Precision,
} from '../../model/precision/precision.js';
import { equationOf, type Problem } from '../../model/problem.js';
import {
  isGlobalFlux,
  isHighOrder,
  isOneDimensional,
  SCHEME_NAMES,
  SCHEMES,
  takesIntegrator,
  type SchemeName,
} from '../../model/schemes.js';
import { BOUNDARY_KINDS, type BoundaryKind } from '../../model/boundaries/kinds.js';
import { canRun } from '../../model/support.js';
import type { SimulationOptions } from '../options.js';
import { obstacleToPairs } from '../precision/choice.js';
import { CELLS_FOR_LARGE_RUN } from './large-run.js';

/** Switches on every source that an equation has. */
const SOURCE_STRENGTHS: Record<string, number> = { accel_x: 0.05, accel_y: -0.1, coriolis: 0.8, gravity: 1 };

/** `fv2` is total variation diminishing up to 0.6. Beyond that it can amplify rounding, as in pure advection. */
const FV2_CFL = 0.5;

const CELLS = [37, 23] as const;

type Tables = Pick<CaseDefinition, 'source' | 'inlet' | 'solid' | 'geometry'>;
type Sides = BoundaryKind | CaseDefinition['boundary'];

/** A scheme for 1D gets one periodic row between sides of one kind, and one column between mixed ones. */
function shapeOf(
  { scheme = 'gf', cells = CELLS }: CaseOptions,
  sides: Sides,
): Pick<CaseOptions, 'cells'> & Pick<CaseDefinition, 'boundary'> {
  const [nx, ny] = typeof cells === 'number' ? [cells, cells] : cells;
  const isCut = isOneDimensional(scheme) && nx > 1 && ny > 1;
  if (typeof sides !== 'string') return { cells: isCut ? [1, ny] : cells, boundary: sides };
  return isCut
    ? { cells: [nx, 1], boundary: { left: sides, right: sides } }
    : { cells, boundary: { all: sides } };
}

/** Waves that differ per field, and a disc whose edge sets off the shock sensor. It needs nothing of an equation but its names. */
export function probeProblem(
  name: EquationName,
  boundary: Sides,
  options: CaseOptions = {},
  tables: Tables = {},
): Problem {
  const equation = equationOf({ equation: name });
  const height = isHighOrder(options.scheme ?? 'gf') ? 0.4 : 0.15;
  const initial = equation.primitives.map((primitive, k): [string, string] => {
    const wave = `0.1 * sin(2 * pi * x + ${k}) * cos(pi * y - ${2 * k}) + ${height} * disc`;
    return [primitive, equation.vector?.includes(k) ? wave : `${1 + k / 10} + ${wave}`];
  });
  const shape = shapeOf(options, boundary);
  const definition: CaseDefinition = {
    equation: name,
    domain: { x: [0, 1], y: [0, 2] },
    cells: CELLS,
    end_time: 1,
    parameters: Object.fromEntries(
      Object.entries(SOURCE_STRENGTHS).filter(([key]) => key in equation.constants),
    ),
    define: { disc: 'hypot(x - 0.4, (y - 1.1) / 2) < 0.2' },
    bed: equation.surface ? { b: '0.1 * cos(2 * pi * x + 1) * sin(pi * y + 2)' } : undefined,
    initial: Object.fromEntries(initial),
    boundary: shape.boundary,
    ...tables,
  };
  return {
    // The sources would make every scheme take rk2, and leave forward Euler unchecked.
    ...loadCase(definition, {
      ...options,
      cells: shape.cells,
      cfl: options.cfl ?? (options.scheme === 'fv2' && options.dt === undefined ? FV2_CFL : undefined),
      integrator: options.integrator ?? SCHEMES[options.scheme ?? 'gf'].integrator,
    }),
    name: `${name}/${typeof boundary === 'string' ? boundary : 'mixed'}`,
  };
}

const TIDE = { kind: 'level', value: '1 + 0.1 * sin(9 * t)' } as const;
const RIVER = { kind: 'discharge', value: '0.2 + 0.1 * sin(7 * t)' } as const;
const SWELL = { kind: 'open', value: '0.05 * sin(11 * t)' } as const;
const OUTLET = { kind: 'slope', value: 0.002 } as const;
const DYE = '0.5 + 0.4 * sin(2 * pi * x) * cos(pi * y) + disc';
/** A beach, with an island off it. */
const COAST = '1.3 * x^2 + 1.2 * exp(-((x - 0.25)^2 + (y - 0.4)^2) / 0.02)';
/** A disc in the open, one on the right side, and a wedge on the bottom. */
const BODIES =
  'hypot(x - 0.3, y - 1.3) < 0.17 || hypot(x - 0.97, y - 1.6) < 0.1 || y < 0.3 - 2 * abs(x - 0.6)';

interface Extra extends Tables {
  readonly equation: EquationName;
  readonly boundary: CaseDefinition['boundary'];
  readonly options: CaseOptions;
}

/** What a case may add to its equation. Each runs under those of `gf`, `gf2` and `gf4` that have it, or the scheme that is asked for. */
const EXTRAS: Record<string, Extra> = {
  viscous: {
    equation: 'euler',
    boundary: { left: 'fixed', right: 'outflow', bottom: 'wall', top: 'extrapolate' },
    options: { physics: { viscosity: 4e-3, conduction: 6e-3, dye_diffusion: 2e-3 }, initial: { dye: DYE } },
  },
  dyed: {
    equation: 'shallow-water',
    boundary: { left: 'outflow', right: 'wall', bottom: 'fixed', top: 'outflow' },
    options: { initial: { dye: DYE } },
  },
  friction: {
    equation: 'shallow-water',
    boundary: {},
    options: { physics: { manning: 2 }, initial: { dye: DYE } },
  },
  driven: {
    equation: 'shallow-water',
    boundary: { left: RIVER, right: SWELL, bottom: TIDE, top: 'wall' },
    options: {},
  },
  river: {
    equation: 'shallow-water',
    boundary: { left: OUTLET, right: RIVER, bottom: 'outflow', top: OUTLET },
    options: { physics: { manning: 0.3 } },
  },
  rk3: {
    equation: 'shallow-water',
    boundary: { left: TIDE, right: 'fixed', bottom: 'wall', top: RIVER },
    options: { integrator: 'rk3' },
  },
  drying: {
    equation: 'shallow-water',
    boundary: { left: SWELL, right: 'wall', bottom: RIVER, top: TIDE },
    options: {
      integrator: 'rk2',
      bed: COAST,
      physics: { manning: 0.05 },
      initial: { eta: '1 + 0.2 * disc', dye: DYE },
    },
  },
  forced: {
    equation: 'euler',
    boundary: { left: 'fixed', right: 'outflow', bottom: 'wall', top: 'extrapolate' },
    options: {
      physics: { accel_y: '0.3 * sin(2 * pi * x - 5 * t)', cooling: '0.3 * rho^2 * temperature^0.7 - 0.3' },
    },
    source: { rho: '0.2 * cos(pi * y)', rhou: '-20 * x^2 * rhou' },
  },
  fed: {
    equation: 'shallow-water',
    boundary: { left: TIDE, right: 'wall', bottom: 'outflow', top: 'fixed' },
    options: {
      integrator: 'rk2',
      bed: COAST,
      physics: { coriolis: 'y', dry_depth: 1e-4 },
      initial: { eta: '1 + 0.2 * disc', dye: DYE },
    },
    source: { h: '0.2 * (1 + sin(4 * t + y))', hv: '-0.3 * hv' },
  },
  flood: {
    equation: 'shallow-water',
    boundary: { left: { ...TIDE, dye: 'y / 2' }, right: OUTLET, bottom: 'wall', top: 'wall' },
    options: {
      integrator: 'rk2',
      bed: COAST,
      physics: {
        manning: '0.1 + 0.2 * y',
        rain: '0.3 * exp(-(y - 1 - 2 * t)^2)',
        infiltration: '0.1 + t',
        dry_depth: 1e-4,
      },
      initial: { eta: '1 + 0.2 * disc', dye: DYE },
    },
    inlet: {
      river: {
        where: 'hypot(x - 0.9, y - 1.2) < 0.12',
        discharge: '0.02 * (1 + sin(9 * t))',
        dye: '0.5 + t',
      },
      pump: { at: [0.3, 1.6], discharge: -0.002 },
    },
  },
  tunnel: {
    equation: 'euler',
    boundary: {
      left: {
        kind: 'inflow',
        temperature: '1.3 + 0.1 * y',
        u: '0.3 + 0.1 * sin(3 * y - 9 * t)',
        dye: 'y / 2',
      },
      right: { kind: 'pressure', value: '1.3 + 0.05 * sin(7 * t)' },
      bottom: { kind: 'no-slip', speed: '0.2 * x * cos(5 * t)', temperature: '1.2 + 0.2 * x' },
      top: { kind: 'open', v: 0.3, dye: '0.5 + 0.5 * sin(4 * t)' },
    },
    options: { physics: { viscosity: 4e-3, conduction: 6e-3 }, initial: { dye: DYE } },
  },
  jet: {
    equation: 'euler',
    boundary: {
      left: { kind: 'no-slip', temperature: 1.5 },
      right: 'no-slip',
      bottom: { kind: 'inflow', rho: 1.1, u: 0.1, v: 0.5, p: 1.4, where: 'x < 0.4' },
      top: { kind: 'wall', temperature: 1.1 },
    },
    options: { physics: { viscosity: 4e-3, conduction: 6e-3 } },
  },
  speaker: {
    equation: 'acoustics',
    boundary: {
      left: { kind: 'inflow', u: '0.2 * sin(9 * t)', where: 'y > 0.7' },
      right: 'open',
      bottom: { kind: 'pressure', value: '1.2 + 0.1 * x' },
      top: { kind: 'open', p: '1.2 + 0.1 * sin(5 * x - 8 * t)' },
    },
    options: {},
  },
  bodies: {
    equation: 'euler',
    boundary: { left: 'fixed', right: 'outflow', bottom: 'wall', top: 'extrapolate' },
    options: { physics: { dye_diffusion: 2e-3 }, initial: { dye: DYE } },
    solid: { where: BODIES },
  },
  sticky: {
    equation: 'euler',
    boundary: { bottom: 'no-slip', top: 'open' },
    options: { physics: { viscosity: 4e-3, conduction: 6e-3, accel_y: '0.3 * sin(2 * pi * x - 5 * t)' } },
    solid: { where: BODIES },
  },
  round: {
    equation: 'euler',
    boundary: { left: { kind: 'inflow', rho: 1, u: 0.3, dye: 1 }, right: 'outflow', top: 'wall' },
    // Without diffusion the dye's limiter amplifies rounding, in the trough ahead of the incoming front.
    options: { physics: { conduction: 6e-3, dye_diffusion: 2e-3 }, initial: { dye: DYE } },
    source: { rho: '0.2 * cos(pi * y)' },
    geometry: 'axisymmetric',
    solid: { where: BODIES },
  },
  horn: {
    equation: 'acoustics',
    boundary: { top: 'open' },
    options: {},
    geometry: 'axisymmetric',
    solid: { where: BODIES },
  },
};

/** Undefined under a scheme that lacks it. */
export function extraProblem(name: string, options: CaseOptions): Problem | undefined {
  const { equation, boundary, options: own, ...tables } = EXTRAS[name];
  const { scheme = 'gf', integrator = own.integrator } = options;
  if (!canRun(scheme, probeProblem(equation, boundary, { ...own, cells: 4 }, tables))) return undefined;
  if (own.integrator && !takesIntegrator(scheme, own.integrator)) return undefined;
  return {
    ...probeProblem(equation, boundary, { ...own, ...options, integrator }, tables),
    name: `${equation}/${name}`,
  };
}

export interface MatrixEntry {
  readonly problem: Problem;
  /** On the GPU. */
  readonly kernel?: KernelName;
  readonly precision: Precision | CpuPrecision;
  /** It is to run as in large-run.ts. */
  readonly isLarge?: boolean;
}

/** Those that a check of the CPU backend covers. */
export function cpuPrecisions(choice: SimulationOptions['precision'] = 'auto'): readonly CpuPrecision[] {
  return choice === 'auto' ? CPU_PRECISIONS : [choice === 'single' ? choice : 'double'];
}

const SIDES_OF_LARGE_RUNS: readonly CaseDefinition['boundary'][] = [
  { left: 'wall', right: 'extrapolate', bottom: 'fixed', top: 'outflow' },
  { all: 'periodic' },
  { left: 'fixed', right: 'outflow', bottom: 'wall', top: 'wall' },
];

/** Each equation under each scheme, with each of the sides that `sidesOf` gives it, and then the further terms. */
function problemsOf(options: CaseOptions, sidesOf: (equation: number) => readonly Sides[]): Problem[] {
  const among = (schemes: readonly SchemeName[]): SchemeName[] =>
    options.scheme
      ? [options.scheme]
      : schemes.filter((scheme) => !options.integrator || takesIntegrator(scheme, options.integrator));
  const plain = EQUATION_NAMES.flatMap((equation, n) =>
    among(SCHEME_NAMES).flatMap((scheme) =>
      sidesOf(n).map((boundary) => probeProblem(equation, boundary, { ...options, scheme })),
    ),
  );
  const extras = among(['gf', 'gf2', 'gf4']).flatMap((scheme) =>
    Object.keys(EXTRAS).flatMap((name) => extraProblem(name, { ...options, scheme }) ?? []),
  );
  return [...plain, ...extras];
}

function largeProblems(options: CaseOptions): Problem[] {
  const sized = { ...options, cells: options.cells ?? CELLS_FOR_LARGE_RUN };
  return problemsOf(sized, (n) => [SIDES_OF_LARGE_RUNS[n % SIDES_OF_LARGE_RUNS.length]]).map((problem) => ({
    ...problem,
    name: `${problem.name}/large`,
  }));
}

/** `options.scheme` and `only` narrow the matrix. */
export function verificationMatrix(
  options: CaseOptions = {},
  only: Pick<SimulationOptions, 'backend' | 'kernel' | 'precision'> = {},
): MatrixEntry[] {
  const problems = problemsOf(options, () => BOUNDARY_KINDS);
  if (only.backend === 'cpu')
    return cpuPrecisions(only.precision).flatMap((precision) =>
      problems.map((problem) => ({ problem, precision })),
    );
  if (only.precision === 'double')
    throw new InputError('the GPU has no double precision; to check the CPU in it, choose the cpu backend');
  const precisions = PRECISIONS.filter((precision) =>
    [undefined, 'auto', precision].includes(only.precision),
  );
  const large = largeProblems(options);
  const kernels = only.kernel && only.kernel !== 'auto' ? [only.kernel] : KERNELS;
  const entries = precisions.flatMap((precision) =>
    [...problems, ...large].flatMap((problem): MatrixEntry[] => {
      if (precision === 'extended' && obstacleToPairs(problem)) return [];
      const isLarge = large.includes(problem);
      const own = isGlobalFlux(problem.scheme) ? kernels : (['fused'] as const);
      return own.map((kernel) => ({ problem, kernel, precision, isLarge }));
    }),
  );
  if (entries.length === 0) throw new InputError(`${options.scheme} has no extended form to check`);
  return entries;
}
