// The CPU's programs for the cells near a solid. They run on tiles of the grid, which hold other cells too.

import { ZONE } from '../../src/model/geometry/near.js';
import { equationOf } from '../../src/model/problem.js';
import { summed } from '../dye/mass-fluxes.js';
import { prelude } from '../prelude.js';
import { schemeOf } from '../schemes/in-place.js';
import { solidMap } from '../weights/cells.js';
import { cornerShares } from '../weights/near.js';
import { unroll, wgsl } from '../wgsl.js';
import { common, type ProgramContext } from './programs.js';

const FACES = [
  'sw.halfEdges.y + nw.halfEdges.x',
  'se.halfEdges.y + ne.halfEdges.x',
  'sw.halfEdges.w + se.halfEdges.z',
  'nw.halfEdges.w + ne.halfEdges.z',
];

/** It stores each cell's rate, and sums up the dye's mass fluxes and exchange. */
export function nearProgram(given: ProgramContext): string {
  const context = { ...given, isNear: true, isRagged: true };
  const { near = 0, flows } = context;
  const { length: width } = equationOf(context.problem).fields;
  const add = (plane: number, value: string): string => {
    const before = `load(${plane}, i, row)`;
    return `keep(${plane}, i, row, select(${before}, ${summed(context, before, `(${value})`)}, ${solidMap(context, 'zone')} == ${ZONE.nearFluid}));`;
  };
  return wgsl`
${schemeOf(context)}
${cornerShares(context)}
${common(context)}

fn run(i: i32, row: i32) {
  beginSweep();
  let sw = shareOf(i, row, true, true);
  let se = shareOf(i + 1, row, false, true);
  let nw = shareOf(i, row + 1, true, false);
  let ne = shareOf(i + 1, row + 1, false, false);
  let rate = assemble(sw.contribution + se.contribution, nw.contribution + ne.contribution);
  ${unroll(width, (k) => `store(${near + k}, rate[${k}]);`)}
#if ${flows !== undefined}
  let exchanged = (sw.exchanged + se.exchanged) + (nw.exchanged + ne.exchanged);
  ${unroll(FACES.length, (k) => add(flows! + k, FACES[k]))}
  ${unroll(2, (k) => add(near + width + k, `exchanged[${k}]`))}
#endif
}`;
}

/** Before the dye's sweeps. */
export function dyeExchangeProgram(context: ProgramContext): string {
  const [dye, rates] = [context.dye!, context.near! + equationOf(context.problem).fields.length];
  return wgsl`
${prelude(context)}
${common({ ...context, isRagged: true })}

fn run(i: i32, row: i32) {
  ${unroll(2, (k) => `keep(${dye + k}, i, row, load(${dye + k}, i, row) + clock.dt * load(${rates + k}, i, row));`)}
}`;
}
