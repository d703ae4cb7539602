// Reads a case's [solid].

import { readOutline } from '../../io/outline/read.js';
import { GridSolid } from '../../model/geometry/grid-solid.js';
import { differenceOf, formulaShape, polygonShape, unionOf } from '../../model/geometry/shapes.js';
import type { Point, Polygon } from '../../model/geometry/solid.js';
import { equationOf, type Problem } from '../../model/problem.js';
import { openFile } from '../data-files.js';
import type { CaseOptions } from '../definition.js';
import type { Entry } from '../entry.js';
import type { Scope } from '../expression/scope.js';
import { readFormula, readNumber, readPair } from './values.js';

const KEYS = ['where', 'polygons', 'file', 'erased', 'scale', 'angle', 'shift', 'slip'] as const;

type Table = Partial<Record<(typeof KEYS)[number], Entry>>;

function readPolygons(entry: Entry, scope: Scope): Polygon[] {
  const items = entry.list();
  // One polygon may do without the outer brackets.
  const isSingle = items.length > 0 && !Array.isArray(items[0].list()[0]?.value);
  return (isSingle ? [entry] : items).map((polygon) => {
    const points = polygon.list().map((point) => readPair(point, scope));
    if (points.length < 3) throw entry.mistake(`a polygon needs at least three points, not ${points.length}`);
    return points;
  });
}

/** Scales a file's points, turns them about its origin, and shifts them. A nose on the left rises as they turn clockwise. */
function readPlacement({ scale, angle, shift }: Table, scope: Scope): (point: Point) => Point {
  const factor = scale ? readNumber(scale, scope, 0) : 1;
  const radians = angle ? (readNumber(angle, scope) * Math.PI) / 180 : 0;
  const [cos, sin] = [factor * Math.cos(radians), factor * Math.sin(radians)];
  const [right, up] = shift ? readPair(shift, scope) : [0, 0];
  return ([x, y]) => [right + cos * x + sin * y, up + cos * y - sin * x];
}

export function readSolid(
  entry: Entry,
  subject: Pick<Problem, 'equation' | 'grid' | 'boundaries' | 'physics'>,
  scope: Scope,
  options: Pick<CaseOptions, 'readFile' | 'outline'>,
): Pick<Problem, 'solid' | 'outline'> & { notes: string[] } {
  if (equationOf(subject).surface)
    throw entry.mistake('shallow water has no solid; make a building a high part of the bed');
  const table = entry.table(KEYS);
  const { where, polygons, file, erased, slip } = table;
  if (!where && !polygons && !file) throw entry.mistake('give where, polygons or file');
  const idle = file ? undefined : (table.scale ?? table.angle ?? table.shift);
  if (idle) throw idle.mistake('this key is for an outline from a file');
  if (erased && !where && !file)
    throw erased.mistake('this key cuts parts out of where and file; change the polygons themselves');
  const isInviscid = subject.physics.viscosity === 0;
  const slips = slip?.flag() ?? isInviscid;
  if (isInviscid && !slips)
    throw slip!.mistake(
      'a no-slip body acts through the viscosity; set viscosity under [physics], or let it slip',
    );
  const place = readPlacement(table, scope);
  const { polygons: outline, notes = [] } = !file
    ? {}
    : options.outline
      ? { polygons: options.outline }
      : readOutline(openFile(file, options.readFile), file.text());
  const [drawn, cuts] = [polygons, erased].map((list) => list && readPolygons(list, scope));
  const whole = unionOf([
    ...(outline ?? []).map((points) => polygonShape(points.map(place))),
    ...(where ? [formulaShape(readFormula(where, scope, ['x', 'y']))] : []),
  ]);
  const others = cuts ? differenceOf(whole, unionOf(cuts.map(polygonShape))) : whole;
  const shape = unionOf([...(drawn ?? []).map(polygonShape), others]);
  const parts = { polygons: drawn, others: (where ?? file) && others, hasErased: cuts !== undefined };
  return { solid: new GridSolid(shape, subject, slips, entry.location, parts), outline, notes };
}
