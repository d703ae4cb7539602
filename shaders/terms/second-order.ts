// What `gf2` adds to `gf`. Heun's second stage puts the first one's time derivative R into the residual, as in
// the residual distribution schemes of Ricchiuto and Abgrall (2010). safeguard.ts has the rest.

import { sensesShocks } from '../../src/model/problem.js';
import { retakesSteps } from '../../src/model/stepping/retakes.js';
import { wgsl } from '../wgsl.js';
import { safeguard } from './safeguard.js';
import { sensor } from './sensor.js';
import type { CornerTerm } from './term.js';

export const secondOrder: CornerTerm = (context) => {
  const isSecondStage = context.stage === 1;
  const isGuarded = sensesShocks(context.problem);
  const mayRetake = context.stage !== undefined && retakesSteps(context.problem);
  return {
    hasCellTerms: isSecondStage || isGuarded,
    begin: 'beginSecondOrder',
    ...(isSecondStage && { members: 'r: vec4f,', recall: 'recallRate' }),
    beforeDissipation: 'secondOrder',
    code: wgsl`
#if ${isGuarded}
${sensor(context)}
${safeguard(context)}
#endif

var<private> areaPerStep: f32;
#if ${context.stage === 0}
fn openingStepFactor() -> f32 { return bitcast<f32>(atomicLoad(&clock.nextStepFactor)); }
#endif

fn beginSecondOrder() {
#if ${isSecondStage}
  areaPerStep = DX * DY / clock.dt;
#endif
#if ${mayRetake}
  useStepFactor(${isSecondStage ? 'clock.stepFactor' : 'openingStepFactor()'});
#endif
}

#if ${isSecondStage}
// R = ΔxΔy·(q¹ − qⁿ)/Δt
fn recallRate(given: Cell, i: i32, row: i32) -> Cell {
  var cell = given;
  cell.r = areaPerStep * minus(cell.q, readStart(i, row - band.firstRow));
  return cell;
}
#endif

fn secondOrder(given: Upwinding, sw: Cell, se: Cell, nw: Cell, ne: Cell) -> Upwinding {
  var result = given;
#if ${isSecondStage}
  let isNarrow = ${context.isNear ? 'around.isNarrow' : false};
  let meanR = select(vectorMean(sw.r, se.r, nw.r, ne.r), vec4f(), isNarrow);
  result.upwindedX += 2 * meanR;
  result.upwindedY = result.upwindedX;
  result.upwindedSource = result.upwindedX;
#endif
#if ${isGuarded}
  let theta = blendingFactor(shockSensor(sw, se, nw, ne, given.mean));
  var speed = theta * fastestWave(sw, se, nw, ne);
#if ${isSecondStage}
  speed += (1 - theta) * eddySpeed(sw, se, nw, ne, given.mean, given.phi + meanR);
#endif
  result = withLaxFriedrichs(result, theta, 2 * max(DX, DY) * speed, sw, se, nw, ne);
#endif
#if ${isSecondStage}
  let weight = select(2 * (1 - result.theta), 0, isNarrow);
  result.cellTerms.sw += weight * (meanR - sw.r);
  result.cellTerms.se += weight * (meanR - se.r);
  result.cellTerms.nw += weight * (meanR - nw.r);
  result.cellTerms.ne += weight * (meanR - ne.r);
#endif
  return result;
}`,
  };
};
