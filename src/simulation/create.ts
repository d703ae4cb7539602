import { InputError } from '../model/messages/errors.js';
import type { Problem } from '../model/problem.js';
import { checkOptions, type SimulationOptions } from './options.js';
import type { Simulation } from './simulation.js';
import { Solver } from './solver.js';

/**
 * Sets a problem up on the GPU or the CPU.
 *
 * @example
 * const sim = await createSimulation(loadCase('kelvin-helmholtz'), { backend: 'gpu' });
 * await sim.advanceTo(80);
 * const { fields } = await sim.snapshot();
 * sim.destroy();
 */
export async function createSimulation(
  problem: Problem,
  options: SimulationOptions = {},
): Promise<Simulation> {
  if (!problem?.grid) throw new InputError('createSimulation takes the result of loadCase or parseCase');
  checkOptions(options);
  return Solver.create(problem, {
    ...options,
    onNote: options.onNote ?? ((note) => console.warn(`cornerflux: ${note}`)),
  });
}
