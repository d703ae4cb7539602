// A pulse of sound between walls, on a canvas of your own.   npx vite examples/own-page

import { createSimulation, loadCase } from 'cornerflux';

const size = 128;
const problem = loadCase({
  equation: 'acoustics',
  domain: { x: [0, 1], y: [0, 1] },
  cells: size,
  end_time: 1,
  initial: { u: 0, v: 0, p: (x, y) => Math.exp(-300 * ((x - 0.3) ** 2 + (y - 0.4) ** 2)) },
  boundary: { all: 'wall' },
});
const sim = await createSimulation(problem);
const canvas = Object.assign(document.querySelector('canvas'), { width: size, height: size });

async function draw() {
  const { fields, time } = await sim.snapshot();
  const image = new ImageData(size, size);
  fields.p.forEach((p, cell) => {
    // Row 0 of a field is at the bottom, and row 0 of an image at the top.
    const pixel = (size - 1 - Math.floor(cell / size)) * size + (cell % size);
    image.data.set([128 + 900 * p, 128, 128 - 900 * p, 255], 4 * pixel);
  });
  canvas.getContext('2d').putImageData(image, 0, 0);
  document.querySelector('p').textContent = `t = ${time.toFixed(2)} on ${sim.adapter}`;
}

for (let frame = 1; frame <= 100; frame++) {
  await sim.advanceTo((frame / 100) * problem.endTime);
  await draw();
}
sim.destroy();
