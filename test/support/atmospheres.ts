// Atmospheres of height 1 with γ = 1.4 and a gravity of 1, whose temperature p/ρ is 1 − lapse·height.

import { loadCase } from '../../src/index.js';

export const LAPSES = { neutral: 2 / 7, stable: 0.19, isothermal: 0, inverted: -0.3 };
/** The time that sound takes over the height. */
export const CROSSING = 1 / Math.sqrt(1.4);

/** Gravity points down, and is turned towards −x by `angle` degrees. Walls close each axis that it acts along. */
export function layered({ lapse, angle = 0, initial, ...more }) {
  const [sin, cos] = [
    Math.sin((angle * Math.PI) / 180),
    angle === 90 ? 0 : Math.cos((angle * Math.PI) / 180),
  ];
  const [across, up] = [sin, cos].map((part) => (part === 0 ? 'periodic' : 'wall'));
  return loadCase({
    equation: 'euler',
    domain: { x: [0, 1], y: [0, 1] },
    cells: 16,
    end_time: 200 * CROSSING,
    parameters: { accel_x: -sin, accel_y: -cos },
    define: {
      height: '-(accel_x * x + accel_y * y)',
      warmth: `1 - (${lapse}) * height`,
      load: lapse === 0 ? 'exp(-height)' : `warmth^(1 / (${lapse}))`,
    },
    initial: { rho: 'load / warmth', u: 0, v: 0, p: 'load', ...initial },
    boundary: { left: across, right: across, bottom: up, top: up },
    ...more,
  });
}

/** The displacement at the top wall, for a linear mode that goes as exp(ikx − iωt), by the midpoint rule. */
function displacementAtTop(lapse, k, omegaSquared) {
  const slopes = (y, [lift, push]) => {
    const T = 1 - lapse * y;
    const rho = (lapse === 0 ? Math.exp(-y) : T ** (1 / lapse)) / T;
    const [c2, N2] = [1.4 * T, (2 / 7 - lapse) / T];
    return [
      lift / c2 + ((k ** 2 / omegaSquared - 1 / c2) * push) / rho,
      rho * (omegaSquared - N2) * lift - push / c2,
    ];
  };
  let mode = [0, 1];
  for (let n = 0, h = 1e-3; n < 1000; n++) {
    const halfway = slopes(n * h, mode).map((slope, i) => mode[i] + (h / 2) * slope);
    mode = slopes((n + 0.5) * h, halfway).map((slope, i) => mode[i] + h * slope);
  }
  return mode[0];
}

/** ω² of the gravest gravity wave in linear theory. It is negative where the atmosphere is unstable. */
export function squaredFrequency(lapse, k) {
  const boussinesq = (((2 / 7 - lapse) / (1 - lapse / 2)) * k ** 2) / (k ** 2 + Math.PI ** 2);
  let [near, far] = [0.8 * boussinesq, 1.2 * boussinesq];
  for (let n = 0; n < 40; n++) {
    const middle = (near + far) / 2;
    if (displacementAtTop(lapse, k, middle) * displacementAtTop(lapse, k, near) > 0) near = middle;
    else far = middle;
  }
  return near;
}

/** The values of a monitor at these times. */
export async function monitored(solver, name, times) {
  const values = [];
  for (const time of times) {
    await solver.advanceTo(time);
    values.push((await solver.diagnostics()).monitors[name]);
  }
  solver.destroy();
  return values;
}

export const evenTimes = (end, count) => Array.from({ length: count }, (_, n) => (end * (n + 1)) / count);
