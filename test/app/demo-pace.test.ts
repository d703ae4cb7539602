import { expect, test } from 'vitest';
import { DemoPace } from '../../src/app/run/demo-pace.js';

test('however fast the machine, the opening case takes five seconds, and is free after its end', () => {
  const session = { time: 0, problem: { endTime: 2 }, runners: [{ status: { timeStep: 1e-3 } }] };
  let clock = 100;
  const pace = new DemoPace(session, () => clock);
  for (; session.time < 2; clock += 0.01) session.time += 1e-3 * pace.stepsDue;
  expect(clock).toBeCloseTo(105, 1);
  expect(pace.stepsDue).toBe(Infinity);
});
