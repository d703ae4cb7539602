// The public library. Everything exported here keeps working in later releases.

export { listCases, loadCase, parseCase, readCase } from './cases/load.js';
export { deriveField } from './model/observing/derived.js';
export { CornerfluxError, GpuError, InputError, UnphysicalStateError } from './model/messages/errors.js';
export { createSimulation } from './simulation/create.js';
export { crossCheck } from './simulation/cross-check/cross-check.js';
export { energySpectrum } from './simulation/measuring/spectrum.js';

export type { CaseDefinition, CaseOptions } from './cases/definition.js';
export type { Problem } from './model/problem.js';
export type { Snapshot } from './model/state.js';
export type { SimulationOptions } from './simulation/options.js';
export type { CrossCheckOptions, CrossCheckReport } from './simulation/cross-check/cross-check.js';
export type { Diagnostics, ErrorNorms } from './simulation/measuring/diagnostics.js';
export type { Spectrum } from './simulation/measuring/spectrum.js';
export type { WaterBudget } from './simulation/measuring/water-budget.js';
export type { AdvanceOptions, Progress, Simulation } from './simulation/simulation.js';
