// What a case's own physics adds to a step.   npm run bench:sources [-- NX NY [SCHEME [cpu|gpu]]]

import { LAYER, printCosts } from './shear-layer-costs.js';

const FORCE = '0.01 * sin(2 * pi * y) * exp(cos(pi * x))';

await printCosts(LAYER, {
  'a force under [source]': { source: { rhou: `rho * ${FORCE}` } },
  accel_x: { physics: { accel_x: FORCE } },
  'accel_x and accel_y': { physics: { accel_x: FORCE, accel_y: `-${FORCE}` } },
  'a power-law cooling': { physics: { cooling: '0.01 * rho^2 * temperature^0.7' } },
});
