// The compute shaders that a large run on a hardware GPU compiles, as text, for a vendor's offline compiler.

import { startKernel } from '../shaders/boundaries/drives.js';
import { ghostKernel } from '../shaders/boundaries/ghosts.js';
import { dyeKernel } from '../shaders/dye/sweeps.js';
import { kernelSource, type Kernel } from '../shaders/kernel.js';
import { inletDyePass, rainPass } from '../shaders/laterals/passes.js';
import { statisticKernel, timingKernel } from '../shaders/statistics/kernels.js';
import { totalsKernel } from '../shaders/totals.js';
import type { CaseDefinition, CaseOptions } from '../src/cases/definition.js';
import { loadCase } from '../src/cases/load.js';
import { stagePasses } from '../src/gpu/plans/stages.js';
import { kernelRoutes, KERNELS, planLayout, type KernelName } from '../src/gpu/state/layout.js';
import { hardwareTuning } from '../src/gpu/tuning/tuning.js';
import type { Edge } from '../src/model/boundaries/edges.js';
import { PRECISIONS, type Precision } from '../src/model/precision/precision.js';
import { equationOf, hasDye, ruledSides, statisticsOf, type Problem } from '../src/model/problem.js';
import { isGlobalFlux, SCHEME_NAMES } from '../src/model/schemes.js';
import { canRun } from '../src/model/support.js';
import { obstacleToPairs } from '../src/simulation/precision/choice.js';

const CELLS = 4096;
const TICK = 2 ** -36;

const TUNNEL: CaseDefinition = {
  equation: 'euler',
  domain: { x: [0, 1], y: [0, 1] },
  end_time: 1,
  initial: { rho: 1, u: 0.1, v: 0, p: 1 },
  boundary: { all: 'wall', left: { kind: 'inflow', rho: 1, u: 0.1 }, right: 'open' },
  solid: { where: 'hypot(x - 0.3, y - 0.5) < 0.01' },
};
const ROUND: CaseDefinition = { ...TUNNEL, geometry: 'axisymmetric', solid: undefined };
const GATHERED: CaseDefinition = {
  ...TUNNEL,
  boundary: undefined,
  solid: undefined,
  statistic: {
    greatest: 'greatest(mach, 0.5)',
    mean: 'mean(vorticity * dye * sin(x - t) + log(p), 0.5)',
    first: 'first(p > 1.1)',
  },
};

const VALLEY: CaseDefinition = {
  equation: 'shallow-water',
  domain: { x: [0, 1], y: [0, 1] },
  end_time: 1,
  bed: { b: '1 - x' },
  physics: { manning: '0.03 + 0.1 * y', rain: '1e-5 * exp(-(x - t)^2)', infiltration: 1e-6 },
  inlet: { river: { at: [0.1, 0.5], discharge: 1, dye: 1 } },
  initial: { h: 0, u: 0, v: 0 },
  boundary: { all: 'wall', right: { kind: 'slope', value: 1 } },
};

/** Each equation plain, and with all that it can add. */
const FLOWS: Record<string, [string | CaseDefinition, CaseOptions]> = {
  euler: ['kelvin-helmholtz', {}],
  'euler-viscous-dyed': ['kh-lecoanet', { parameters: { accel_y: -0.1 } }],
  'euler-sources': ['forced-turbulence', { physics: { cooling: 'rho^2 * temperature^0.7' } }],
  'euler-body': [TUNNEL, {}],
  'euler-body-viscous-dyed': [
    TUNNEL,
    { physics: { viscosity: 1e-4 }, parameters: { accel_y: -0.1 }, initial: { dye: 'y' } },
  ],
  'euler-axisymmetric': [ROUND, {}],
  'euler-axisymmetric-body-dyed': [
    { ...ROUND, solid: TUNNEL.solid },
    { parameters: { accel_x: -0.1 }, initial: { dye: 'y' } },
  ],
  'euler-statistics': [GATHERED, { initial: { dye: 'y' } }],
  'shallow-water': ['supercritical-bump', {}],
  'shallow-water-rain': [VALLEY, {}],
  'shallow-water-river': ['macdonald-channel', { physics: { dry_depth: 1e-4 }, initial: { dye: 'x < 100' } }],
};

function kernelsOf(problem: Problem, kernel: KernelName, precision: Precision): Kernel[] {
  const { pitch, bandRows } = planLayout(problem, kernel, undefined, precision);
  const { fields, vector } = equationOf(problem);
  // Its values change the constants, and nothing else.
  const reference = { rest: fields.map((_, k) => (vector?.includes(k) ? 0 : 1.1 + k)), bed: 0.1 };
  const tuning = hardwareTuning(problem, precision);
  const edges = ruledSides(problem).map((side): Edge => ({
    side,
    kind: problem.boundaries[side],
    isSolid: [],
    initial: new Float64Array(fields.length * CELLS).fill(1),
    bed: new Float64Array(CELLS),
    manning: new Float64Array(CELLS).fill(problem.physics.manning),
  }));
  const context = {
    problem,
    edges,
    reference,
    precision,
    pitch,
    bandRows,
    tuning,
    dyeRange: { low: 0, high: 1 },
  };
  const stages = kernelRoutes(problem, kernel)[0].flatMap((route, stage) =>
    [
      ghostKernel({ ...context, stage }, TICK),
      ...stagePasses({ ...context, stage, route }, kernel, TICK),
    ].map((pass) => ({ ...pass, label: `${pass.label} ${stage + 1}` })),
  );
  const sweeps = (['X', 'Y'] as const).flatMap((axis) =>
    [1, 2].map((n) => ({ ...dyeKernel(context, axis, n === 2), label: `dye ${axis.toLowerCase()} ${n}` })),
  );
  return [
    ...stages,
    ...(hasDye(problem) ? sweeps : []),
    ...(edges.length > 0 ? [startKernel(problem, TICK)] : []),
    ...(problem.statistics ? [timingKernel(problem, TICK)] : []),
    ...(problem.laterals ? [rainPass(context), inletDyePass(context)] : []),
    ...statisticsOf(problem).map((each) => ({ ...statisticKernel(context, each), label: each.name })),
    totalsKernel(hasDye(problem) ? context : { ...context, dyeRange: undefined }),
  ];
}

/** By file name: flow, scheme, kernel, precision, and the pass with its stage. A shader that recurs has only its first name. */
export function hardwareShaders(): Map<string, string> {
  const names = new Map<string, string>();
  for (const [flow, [name, options]] of Object.entries(FLOWS)) {
    for (const scheme of SCHEME_NAMES.filter((scheme) =>
      canRun(scheme, loadCase(name, { ...options, cells: CELLS })),
    )) {
      const problem = loadCase(name, { ...options, scheme, cells: CELLS });
      for (const kernel of isGlobalFlux(scheme) ? KERNELS : (['fused'] as const)) {
        for (const precision of PRECISIONS) {
          if (precision === 'extended' && obstacleToPairs(problem)) continue;
          for (const pass of kernelsOf(problem, kernel, precision)) {
            const [source, label] = [kernelSource(pass), pass.label.replaceAll(' ', '-')];
            if (!names.has(source))
              names.set(source, `${[flow, scheme, kernel, precision, label].join('_')}.wgsl`);
          }
        }
      }
    }
  }
  return new Map([...names].map(([source, name]) => [name, source]));
}
