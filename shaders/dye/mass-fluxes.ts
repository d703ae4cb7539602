// The scheme's own mass fluxes, which move the dye and count what crosses a side. src/reference/schemes/mass-fluxes.ts is the same in plain f64.

import { imposesFlux } from '../../src/model/boundaries/edges.js';
import { SIDES } from '../../src/model/boundaries/kinds.js';
import { hasDye, stagesOf } from '../../src/model/problem.js';
import { addsMass, massSourcesOf } from '../../src/model/sources/index.js';
import type { ShaderContext } from '../prelude.js';
import { isWeighted } from '../weights/cells.js';
import { ofCells, perCell } from '../weights/corner.js';
import { float, wgsl } from '../wgsl.js';

export function findsHalfEdges({ problem, isOnSides = false }: ShaderContext): boolean {
  return hasDye(problem) || imposesFlux(problem) || isOnSides;
}

/** Defines `halfEdgesOf`: the southern, northern, western and eastern half edge's part of its face's flux. */
export function halfEdges(context: ShaderContext): string {
  const { problem, isNear = false } = context;
  const [left, right, bottom, top] = SIDES.map((side) => problem.boundaries[side] === 'outflow');
  const weighted = (values: string): string => (isWeighted(context) ? `around.alpha * ${values}` : values);
  return wgsl`
// A corner's four parts add up to 0, except on an outflow side. There the ghosts take the rest, which so goes through the side.
fn balanced(parts: vec4f, i: i32, row: i32) -> vec4f {
#if ${left || right || bottom || top}
  let acrossX = vec2f(vec2(${left} & (i == 0), ${right} & (i == NX)));
  let acrossY = vec2f(vec2(${bottom} & (row == 0), ${top} & (row == NY)));
  let behind = ${weighted('(acrossX.xyxy + acrossY.xxyy)')};
  return parts - behind * (dot(parts, vec4f(1)) / larger(dot(behind, vec4f(1)), 1e-9));
#else
  return parts;
#endif
}

fn halfEdgesOf(parts: Parts, sw: Cell, se: Cell, nw: Cell, ne: Cell, i: i32, row: i32) -> vec4f {
  // To the mass of the cells sw, se, nw and ne.
  let own = ${ofCells((cell) => `parts.cellTerms.${cell}.x`)};
  let contributions = parts.phi.x + ${perCell(context, 'lean', 'x')} * parts.dissipationX.x + ${perCell(context, 'lean', 'y')} * parts.dissipationY.x + own;
  let perArea = ${weighted('unlessOnOutflow(contributions, i, row)')} * (1 / (DX * DY));
  let m = ${weighted(ofCells((cell) => `rounded(${cell}.f).x`))};
  let n = ${weighted(ofCells((cell) => `rounded(${cell}.g).x`))};
#if ${isWeighted(context)}
  let alongX = (m.yw - m.xz) * (1 / DX);
  let alongY = (n.zw - n.xy) * (1 / DY);
#else
  let alongX = vec2f(minus(se.f, sw.f).x, minus(ne.f, nw.f).x) * (1 / DX);
  let alongY = vec2f(minus(nw.g, sw.g).x, minus(ne.g, se.g).x) * (1 / DY);
#endif
  var r = perArea - alongX.xxyy - alongY.xyxy;
#if ${addsMass(problem)}
  // Each cell gets its own source, and the rest of what Φ gives it comes through its faces.
  ${massSourcesOf(problem)
    .map((name) => `let ${name}Sources = ${name}Around(sw, se, nw, ne);`)
    .join('\n')}
  let added = ${weighted(
    ofCells((cell) =>
      massSourcesOf(problem)
        .map((name) => `rounded(${name}Sources.${cell}).x`)
        .join(' + '),
    ),
  )};
  r += added;
#else
  let added = vec4f();
#endif
  r = balanced(r, i, row);
  let rises = r.xzxy - r.ywzw;
  let means = vec4f(m.xz + m.yw, n.xy + n.zw);
  var edges = 0.25 * means + vec4f(DX, DX, DY, DY) * (1.0 / 32) * (3 * rises + rises.yxwz);
#if ${isWeighted(context)}
  // On the axis, what would go round through the ghosts goes straight across.
  edges = select(edges, vec4f(0, edges.x + edges.y, 0, 0), around.isCut);
#endif
#if ${isNear}
  let givenUp = 0.25 * (perArea + added - (2 / DX * around.sideX * m + 2 / DY * around.sideY * n));
  edges = select(edges, balanced(givenUp, i, row), around.touchesSolid);
#endif
  return edges;
}`;
}

/** WGSL for the sum over the stages so far, with the integrator's weights, from that for the sum before and for this stage's flux. */
export function summed({ problem, stage = 0 }: ShaderContext, before: string, flux: string): string {
  return stage === 0 ? flux : `${float(stagesOf(problem)[stage].weight)} * (${before} + ${flux})`;
}

/**
 * Defines `keepFlow(at, halfEdges, face)` for a corner. The rows have room past the grid, so a strip keeps all of its
 * corners without a branch, which would be slow on a software adapter.
 */
export function flowKeeper(context: ShaderContext): string {
  if (!hasDye(context.problem)) return '';
  return wgsl`
fn keepFlow(at: i32, halfEdges: vec2f, face: f32) {
  flows[at].x = ${summed(context, 'flows[at].x', 'halfEdges.x')};
  flows[at].y = ${summed(context, 'flows[at].y', 'halfEdges.y')};
  flows[at].z = ${summed(context, 'flows[at].z', 'face')};
}`;
}
