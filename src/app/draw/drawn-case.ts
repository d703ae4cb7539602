// What a stroke does to a case's text.

import type { CaseSource } from '../../cases/built-in.js';
import { polygonShape } from '../../model/geometry/shapes.js';
import type { Polygon, Shape } from '../../model/geometry/solid.js';
import { isAxisymmetric } from '../../model/geometry/weights.js';
import { cellSize, centreY, type Grid } from '../../model/grid.js';
import { hasDye, type Problem } from '../../model/problem.js';
import { withItemAdded, withItemReplaced, withKey } from './case-text.js';
import { Outlines } from './outlines.js';
import type { Stroke } from './stroke.js';

const written = (polygon: Polygon): string => `[${polygon.map(([x, y]) => `[${x}, ${y}]`).join(', ')}]`;

/** A case's first body brings monitors of its force, unless their names may be taken. */
function withForces(source: CaseSource, problem: Problem): CaseSource {
  if (problem.solid || /\b(?:drag|lift|force_[xy])"?\s*[=:]/i.test(source.text)) return source;
  const dragged = withKey(source, 'monitor', 'drag', '"integral(force_x)"');
  return isAxisymmetric(problem) ? dragged : withKey(dragged, 'monitor', 'lift', '"integral(force_y)"');
}

function overlaps(shape: Shape, cut: Polygon, grid: Grid): boolean {
  const [eraser, cell] = [polygonShape(cut), cellSize(grid).dx];
  return Array.from({ length: grid.ny }, (_, j) => centreY(grid, j)).some((position) =>
    eraser
      .spansOn({ axis: 0, position, extent: grid.x, cell })
      .some((extent) => shape.spansOn({ axis: 0, position, extent, cell }).length > 0),
  );
}

/** Polygons are cut themselves. What an expression or a file gives can only be covered up. */
function withErased(source: CaseSource, { solid, grid }: Problem, cut: Polygon): CaseSource {
  if (!solid) return source;
  const { polygons = [], others } = solid.parts;
  const outlines = new Outlines(grid);
  const rest = polygons.reduceRight((text, polygon, n) => {
    const pieces = outlines.remainder(polygon, cut);
    return pieces ? withItemReplaced(text, 'polygons', n, pieces.map(written)) : text;
  }, source);
  return others && overlaps(others, cut, grid) ? withItemAdded(rest, 'erased', written(cut)) : rest;
}

/** The case as it must be to take a tool's strokes. */
export function readyFor(tool: Stroke['tool'], source: CaseSource, problem: Problem): CaseSource {
  if (tool === 'dye') return hasDye(problem) ? source : withKey(source, 'initial', 'dye', '0');
  return tool === 'body' ? withForces(withKey(source, 'solid', 'polygons', '[]'), problem) : source;
}

/** `problem` is that of `source`. The dye itself is a part of the state, and not of the text. */
export function withStroke(source: CaseSource, problem: Problem, stroke: Stroke): CaseSource {
  const ready = readyFor(stroke.tool, source, problem);
  if (stroke.tool === 'dye') return ready;
  const outline = new Outlines(problem.grid).of(stroke);
  return stroke.tool === 'body'
    ? withItemAdded(ready, 'polygons', written(outline))
    : withErased(source, problem, outline);
}
