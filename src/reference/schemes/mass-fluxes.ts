// The mass fluxes of a corner scheme. They follow from its mass contributions, whatever terms went into those.

import { cellIndex } from '../../model/block.js';
import { QUADRANTS, SIGNS, type Patch, type Quadrant, type Scalar } from '../patch.js';
import { sumOfSources } from '../sources/index.js';
import { massContribution, type Corners, type HalfEdges } from '../terms/term.js';
import { fluxesOf, type Cells, type Faces } from './scheme.js';

/** For each corner: how many `outflow` sides through it have its cell in this quadrant behind them. */
function behindOutflow(patch: Patch, quadrant: Quadrant): Scalar {
  const { block, problem } = patch;
  const { grid, boundaries } = problem;
  const [sx, sy] = SIGNS[quadrant];
  const count = patch.zeros();
  for (let j = block.first; j <= block.end; j++) {
    if (boundaries[sx < 0 ? 'left' : 'right'] === 'outflow')
      count[cellIndex(block, sx < 0 ? 0 : grid.nx, j)]++;
    if (boundaries[sy < 0 ? 'bottom' : 'top'] !== 'outflow' || j !== (sy < 0 ? 0 : grid.ny)) continue;
    for (let i = 0; i <= grid.nx; i++) count[cellIndex(block, i, j)]++;
  }
  return count;
}

/** Each half edge's part of its face's flux: (m_left + m_right)/4 + Δx·(3(r_sw − r_se) + r_nw − r_ne)/32 for the southern one. */
export function halfEdgesOf(cells: Cells, corners: Corners): HalfEdges {
  const { patch } = cells;
  const { dx, dy, toCell } = patch;
  const [[m], [n]] = fluxesOf(cells);
  const [source] = sumOfSources(cells);
  const behind = QUADRANTS.map((quadrant) => behindOutflow(patch, quadrant));
  const outside = patch.each((at) => behind[0][at] + behind[1][at] + behind[2][at] + behind[3][at]);

  // r: each cell's contribution per area, less the differences over its own two edges, plus its own source.
  // On an outflow side the contribution is 0.
  const unbalanced = QUADRANTS.map((quadrant) => {
    const [sx, sy] = SIGNS[quadrant];
    const contribution = massContribution(patch, corners, quadrant);
    return patch.atCorners((sw, se, nw, ne) => {
      const alongX = sy < 0 ? m[se] - m[sw] : m[ne] - m[nw];
      const alongY = sx < 0 ? n[nw] - n[sw] : n[ne] - n[se];
      return (
        (outside[ne] > 0 ? 0 : contribution[ne] / (dx * dy)) -
        alongX / dx -
        alongY / dy +
        source[ne + toCell[quadrant]]
      );
    });
  });
  // The four add up to 0, except on such a side. There the ghosts take the rest, which so goes through the side.
  const rest = patch.each((at) =>
    outside[at] > 0 ? unbalanced.reduce((sum, r) => sum + r[at], 0) / outside[at] : 0,
  );
  const [sw, se, nw, ne] = unbalanced.map((r, k) => patch.each((at) => r[at] - behind[k][at] * rest[at]));

  const halfEdge = (
    flux: Scalar,
    spacing: number,
    from: Quadrant,
    to: Quadrant,
    near: Scalar[],
    far: Scalar[],
  ): Scalar =>
    patch.atCorners(
      (_sw, _se, _nw, at) =>
        (flux[at + toCell[from]] + flux[at + toCell[to]]) / 4 +
        (spacing * (3 * (near[0][at] - near[1][at]) + (far[0][at] - far[1][at]))) / 32,
    );
  return {
    south: halfEdge(m, dx, 'sw', 'se', [sw, se], [nw, ne]),
    north: halfEdge(m, dx, 'nw', 'ne', [nw, ne], [sw, se]),
    west: halfEdge(n, dy, 'sw', 'nw', [sw, nw], [se, ne]),
    east: halfEdge(n, dy, 'se', 'ne', [se, ne], [sw, nw]),
    isOnOutflow: outside,
  };
}

/** A face is two half edges. */
export function facesFrom(patch: Patch, { south, north, west, east }: HalfEdges): Faces {
  return [
    patch.atCells((sw, _se, nw) => north[sw] + south[nw]),
    patch.atCells((_sw, se, _nw, ne) => north[se] + south[ne]),
    patch.atCells((sw, se) => east[sw] + west[se]),
    patch.atCells((_sw, _se, nw, ne) => east[nw] + west[ne]),
  ];
}
