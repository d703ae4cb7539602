import { expect, test } from 'vitest';
import { requestDevice } from '../../src/gpu/device/device.js';
import { createSimulation, loadCase } from '../../src/index.js';
import { device } from '../support/solve.js';
import { withChangedShaders } from '../support/tampering.js';

const problem = loadCase('kelvin-helmholtz', { cells: [24, 12] });
const REFUSED = {
  name: 'GpuError',
  kind: 'refused',
  message: expect.stringContaining('The GPU refused a call'),
};
/** What is tested is that these end at all. */
const PROMPTLY = { timeout: 5000 };

test.each([
  ['a step', (sim) => sim.advanceTo(1)],
  ['a snapshot', (sim) => sim.snapshot()],
  ['the diagnostics', (sim) => sim.diagnostics()],
])(
  '%s on a destroyed buffer is an error, and spares the other runs on the device',
  PROMPTLY,
  async (_, use) => {
    const [sim, other] = [
      await createSimulation(problem, { device }),
      await createSimulation(problem, { device }),
    ];
    sim.engine.state.bands[0].copies[0].destroy();
    await expect(use(sim)).rejects.toMatchObject(REFUSED);
    await expect(sim.snapshot()).rejects.toMatchObject(REFUSED);
    await other.advanceSteps(2);
    for (const each of [sim, other]) each.destroy();
  },
);

test('a shader that does not compile is an error', PROMPTLY, () =>
  withChangedShaders(device, 'fn fluxX(', 'fn fluxZ(', () =>
    expect(createSimulation(problem, { device })).rejects.toMatchObject(REFUSED),
  ),
);

test('an error that no scope caught ends the run', PROMPTLY, async () => {
  const own = await requestDevice();
  const sim = await createSimulation(problem, { device: own });
  own.createBuffer({ size: 4, usage: 0 });
  await expect(sim.advanceTo(1)).rejects.toMatchObject(REFUSED);
  own.destroy();
});

test('an adapter is chosen by number or by name', async () => {
  const first = await createSimulation(problem, { adapter: 0 });
  const named = await createSimulation(problem, { adapter: first.adapter.slice(1, 7).toUpperCase() });
  expect([first.backend, named.adapter]).toEqual(['gpu', first.adapter]);
  for (const sim of [first, named]) sim.destroy();
  await expect(createSimulation(problem, { adapter: 'abacus' })).rejects.toThrow(
    `no adapter "abacus" (valid: 0: ${first.adapter}`,
  );
});
