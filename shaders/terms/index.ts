import type { TermName } from '../../src/model/terms.js';
import { bed } from './bed.js';
import { drying } from './drying/corner.js';
import { fourthOrder } from './fourth-order/index.js';

import { coldGas } from './gravity/cold-gas.js';
import { calmCutCells } from './gravity/cut-cells.js';
import { gravityDissipation } from './gravity/dissipation.js';
import { obliqueGravity } from './gravity/oblique.js';
import { gravityWork } from './gravity/work.js';
import { imposedFlux } from './imposed-flux.js';
import { inflowCorners, outletBed } from './river-sides.js';
import { secondOrder } from './second-order.js';
import { shocks } from './shocks.js';
import { sources } from './sources.js';
import type { CornerTerm } from './term.js';
import { upwind } from './upwind.js';
import { viscosity } from './viscosity.js';
import { wallDissipation, wallPressure } from './walls.js';

export const TERMS: Record<TermName, CornerTerm> = {
  wallPressure,
  sources,
  gravityWork,
  obliqueGravity,

  bed,
  shocks,
  secondOrder,
  fourthOrder,
  upwind,
  inflowCorners,
  wallDissipation,
  gravityDissipation,
  calmCutCells,
  coldGas,
  viscosity,
  outletBed,
  drying,
  imposedFlux,
};
