// The GPU's passes over the cells near a solid.

import { hasDye } from '../../src/model/problem.js';
import { bindingsOf, layerIndex } from '../bindings.js';
import { carriedDye } from '../dye/carried.js';
import { summed } from '../dye/mass-fluxes.js';
import { dyeReader } from '../dye/sweeps.js';
import type { Pass } from '../kernel.js';
import { prelude, type ShaderContext } from '../prelude.js';
import { correctionReaders } from '../schemes/fourth-order/scratch.js';
import { cornerInputs, globalFlux } from '../schemes/global-flux.js';
import { AT_CORNERS } from '../schemes/in-place.js';
import { formulaSupport } from '../sources/formulas.js';
import { CLOCK_STRUCT, HAS_STEPPED } from '../time-step.js';
import { wgsl } from '../wgsl.js';
import { isSolid } from './cells.js';
import { nearValues, overPlaces, storeNearValues } from './near-table.js';
import { cornerShares } from './near.js';

/** It fills the table for one stage. Each corner is worked out for each of its cells, in a loop, which spares registers. */
export function nearPass(given: ShaderContext): Pass {
  const context = { ...given, isNear: true };
  const isDyed = hasDye(context.problem);
  const code = wgsl`
${globalFlux(context)}
${correctionReaders(context)}
${CLOCK_STRUCT}
${AT_CORNERS}
${isDyed ? dyeReader(context) : ''}
${cornerShares(context)}`;
  const sum = (part: 'flows' | 'exchanged'): string =>
    `${part} = ${summed(context, nearValues(context, part), part)};\n${storeNearValues(context, part, part)}`;
  const body = wgsl`
  if (clock.running == 0${isDyed ? '' : ' || i == NX || j == band.rows'}) { return; }
  beginSweep();
  var total = vec4f();
  var flows = vec3f();
  var exchanged = vec2f();
  for (var k = 0; k < 4; k++) {
    let share = shareOf(i + (k & 1), row + (k >> 1), (k & 1) == 0, k < 2);
    total += share.contribution;
    flows += select(select(vec3f(), vec3f(0, 0, share.halfEdges.z), k == 1), share.halfEdges.xyw, k == 0);
    exchanged += share.exchanged;
  }
  let rate = assemble(total, vec4f());
  ${storeNearValues(context, 'rate', 'rate')}
  ${isDyed ? sum('flows') + sum('exchanged') : ''}`;
  const bindings = bindingsOf(context, [...cornerInputs(context), 'dye'], ['clock', 'maps']);
  return overPlaces(context, 0, { label: 'cells', bindings, code }, body);
}

/** Before the dye's sweeps: the table's mass fluxes replace the plain ones, and the corners on a solid exchange their dye. */
export function dyeExchangePass(given: ShaderContext): Pass {
  const context = { ...given, isNear: true };
  const body = wgsl`
  if (!${HAS_STEPPED}) { return; }
  flows[cellIndex(i, j)] = vec4f(${nearValues(context, 'flows')}, 0);
  if (i == NX || j == band.rows || ${isSolid(context)}) { return; }
  let gain = clock.dt * ${nearValues(context, 'exchanged')};
  dye[layerIndex(i, j)].amount += gain.x;
  dye[layerIndex(i, j)].mass += gain.y;`;
  const bindings = bindingsOf(context, ['maps'], ['clock', 'flows', 'dye']);
  const code = [
    prelude(context),
    CLOCK_STRUCT,
    formulaSupport(context),
    carriedDye(context),
    layerIndex(context),
  ].join('\n');
  return overPlaces(context, 0, { label: 'dye', bindings, code }, body);
}
