// What `gf2` adds to `gf`. Heun's second stage puts the first one's time derivative R into the residual, as in
// the residual distribution schemes of Ricchiuto and Abgrall (2010). safeguard.ts has the rest.

import { sensesShocks } from '../../src/model/problem.js';
import { retakesSteps } from '../../src/model/stepping/retakes.js';
import { wgsl } from '../wgsl.js';
import { BLEND, SAFEGUARD } from './safeguard.js';
import { sensor } from './sensor.js';
import type { CornerTerm } from './term.js';

export const secondOrder: CornerTerm = (context) => {
  const isSecondStage = context.stage === 1;
  const isGuarded = sensesShocks(context.problem);
  return {
    hasCellTerms: isSecondStage || isGuarded,
    code: wgsl`
#if ${isGuarded}
${sensor(context)}
${BLEND}
${SAFEGUARD}
#endif
var<private> areaPerStep: f32;
#if ${context.stage === 0}
fn openingStepFactor() -> f32 { return bitcast<f32>(atomicLoad(&clock.nextStepFactor)); }
#endif`,
    begin: wgsl`
#if ${isSecondStage}
  areaPerStep = DX * DY / clock.dt;
#endif
#if ${context.stage !== undefined && retakesSteps(context.problem)}
  perStepFactor = 1 / ${isSecondStage ? 'clock.stepFactor' : 'openingStepFactor()'};
#endif`,
    ...(isSecondStage && {
      members: 'r: vec4f,',
      recall: 'cell.r = areaPerStep * minus(q, readStart(i, row - band.firstRow));',
    }),
    beforeDissipation: wgsl`
#if ${isSecondStage}
  let meanR = 0.25 * ((sw.r + nw.r) + (se.r + ne.r));
  upwinded += 2 * meanR;
#endif
#if ${isGuarded}
  let theta = blend(shockSensor(sw, se, nw, ne, mean));
  var speed = theta * fastestWave(sw, se, nw, ne);
#if ${isSecondStage}
  speed += (1 - theta) * eddySpeed(sw, se, nw, ne, mean, phi + meanR);
#endif
  tau *= 1 - theta;
  cellTerms = laxFriedrichs(2 * max(DX, DY) * speed, sw, se, nw, ne);
#else
  let theta = 0.0;
#endif
#if ${isSecondStage}
  let weight = 2 * (1 - theta);
  cellTerms.sw += weight * (meanR - sw.r);
  cellTerms.se += weight * (meanR - se.r);
  cellTerms.nw += weight * (meanR - nw.r);
  cellTerms.ne += weight * (meanR - ne.r);
#endif`,
  };
};
