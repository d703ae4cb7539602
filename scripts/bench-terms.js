// What the dye, viscosity, a body, axisymmetry and monitors cost, beside a plain step.   npm run bench:terms [-- NX NY [SCHEME [cpu|gpu]]]

import { LAYER, printCosts } from './shear-layer-costs.js';

const monitor = {
  enstrophy: 'integral(vorticity^2) / 2',
  mode: 'integral(v * exp(-y^2) * sin(2 * pi * x))',
  peak: 'maximum(rho * v^2 / 2)',
};

await printCosts(
  { ...LAYER, monitor },
  {
    dye: { initial: { ...LAYER.initial, dye: 'cos(2 * pi * y)^2' } },
    viscosity: { physics: { viscosity: 1e-6, conduction: 1e-6 } },
    'a body': { solid: { where: 'hypot(x - 0.5, y) < 0.125' } },
    axisymmetry: { geometry: 'axisymmetric', domain: { x: [0, 2], y: [0, 1] }, boundary: { top: 'wall' } },
  },
);
