// The ghosts of a gas and of acoustics, as changes of the primitive variables of the cell that they start from. A faint
// wave so keeps its digits. src/model/equations has the same rules in plain f64.

import { normalOf, type Side } from '../../../src/model/boundaries/kinds.js';
import { LEAST_OPEN_PRESSURE } from '../../../src/model/equations/euler-sides.js';
import { equationOf, recordOf, ruledSides } from '../../../src/model/problem.js';
import { gapTo, hasValue, type SideShader } from '../../boundaries/values.js';
import type { ShaderContext } from '../../prelude.js';
import { float, wgsl } from '../../wgsl.js';

// Each defines `changedBy(q, change)`, and `openChange(point, gap, outward)` for a gap to the state outside.

const OF_SOUND = wgsl`
fn changedBy(q: State, change: vec4f) -> State { return plus(q, change); }

fn openChange(point: vec4f, gap: vec4f, outward: vec4f) -> vec4f {
  return 0.5 * (gap.z - dot(outward, gap)) * (vec4f(0, 0, 1, 0) - outward);
}`;

const OF_A_GAS = wgsl`
fn changedBy(q: State, change: vec4f) -> State {
  let velocity = primitive(pointOf(q)).yz;
  let rho = density(pointOf(q)) + change.x;
  let kinetic = 0.5 * (rho * dot(2 * velocity + change.yz, change.yz) + change.x * dot(velocity, velocity));
  return plus(q, vec4f(change.x, rho * change.yz + change.x * velocity, change.w * (1 / (GAMMA - 1)) + kinetic));
}

fn openChange(point: vec4f, gap: vec4f, outward: vec4f) -> vec4f {
  const LEAST = ${float(LEAST_OPEN_PRESSURE)};
  let p = pressure(point);
  let c = soundSpeed(point);
  let impedance = density(point) * c;
  let u = dot(outward, primitive(point));
  let dp = max(0.5 * (gap.w - impedance * dot(outward, gap)), (LEAST - 1) * p + LEAST * min(gap.w, 0));
  let du = 0.5 * (dot(outward, gap) - gap.w / impedance);
  // The entropy and the velocity along the side come from upstream.
  let upstream = select(gap, vec4f(), u + du > 0);
  let squeeze = 2 * (dp - upstream.w) / ((GAMMA - 1) * (p + dp) + (GAMMA + 1) * (p + upstream.w));
  let subsonic = vec4f(upstream.x + (density(point) + upstream.x) * squeeze, upstream.yz, dp)
    + outward * (du - dot(outward, upstream));
  return select(select(subsonic, gap, u <= -c), vec4f(), u >= c);
}`;

const namesOf = (context: ShaderContext, side: Side): string[] =>
  recordOf(context.problem, side).values.filter((name) => name !== 'dye' && hasValue(context, side, name));

function ruleOf(context: ShaderContext, side: Side): string {
  const { problem } = context;
  const [kind, names, { primitives }] = [
    problem.boundaries[side],
    namesOf(context, side),
    equationOf(problem),
  ];
  const { axis, sign } = normalOf(side);
  const along = axis === 0 ? 'X' : 'Y';
  const gapOf = (name: string, field = name): string => gapTo(context, side, name, field, `given_${name}`);
  const gaps = [0, 1, 2, 3].map((k) => {
    const field = primitives[k];
    const name = field === 'p' && kind === 'pressure' ? 'value' : field;
    if (names.includes(name)) return gapOf(name, field);
    if (kind === 'open') return `minus(primitivesOf(start.q), w)[${k}]`;
    return kind === 'inflow' && ['u', 'v'].includes(field) ? `-rounded(w)[${k}]` : '0';
  });
  const temperature = problem.userProgram?.sides[side]?.temperature;
  return wgsl`
fn ${side}Ghost(q: State, start: EdgeCell${names.map((name) => `, given_${name}: f32`).join('')}) -> State {
#if ${names.includes('where')}
  if (given_where == 0) { return mirrored(MIRROR_${along}, q); }
#endif
  let w = primitivesOf(q);
  var gap = vec4f(${gaps.join(', ')});
  ${temperature ? `gap.x = (gap.w - density(pointOf(q)) * ${gapOf('temperature')}) / (given_temperature + ${float(temperature.origin)});` : ''}
  return changedBy(q, ${kind === 'open' ? `openChange(pointOf(q), gap, ${sign} * LANE_${along})` : 'gap'});
}`;
}

export const waveSides: SideShader = {
  functions: (context) =>
    (equationOf(context.problem).gasPressure ? OF_A_GAS : OF_SOUND) +
    ruledSides(context.problem)
      .map((side) => ruleOf(context, side))
      .join(''),
  ghost: (context, side, cell, valueOf) =>
    `${side}Ghost(${[cell, 'start', ...namesOf(context, side).map(valueOf)].join(', ')})`,
};
