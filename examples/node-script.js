// How fast does the Kelvin–Helmholtz instability grow?   node examples/node-script.js

import { createSimulation, deriveField, loadCase } from 'cornerflux';

const problem = loadCase('kelvin-helmholtz', { cells: [64, 32] });
const sim = await createSimulation(problem, { backend: 'gpu' });
console.log(`Running on ${sim.adapter}`);

for (let time = 20; time <= 80; time += 20) {
  await sim.advanceTo(time);
  const { kineticY } = await sim.diagnostics();
  console.log(
    `t = ${time}: vertical kinetic energy / mach² = ${(kineticY / problem.parameters.mach ** 2).toFixed(3)}`,
  );
}

const mach = deriveField(problem, await sim.snapshot(), 'mach');
console.log(`The largest Mach number is ${mach.reduce((a, b) => Math.max(a, b)).toFixed(4)}`);
sim.destroy();
