// The WGSL of the programs that one problem needs.

import { inletDyeProgram, lateralProgram, speedProgram } from '../../shaders/cpu/lateral-programs.js';
import { GHOSTS_PER_CALL, linePlanes } from '../../shaders/cpu/line-planes.js';
import { dyeExchangeProgram, nearProgram } from '../../shaders/cpu/near-programs.js';
import { PARAMETER } from '../../shaders/cpu/parameters.js';
import {
  addedWaterProgram,
  crossingProgram,
  dyeMassProgram,
  dyeProgram,
  stageProgram,
  ghostRuleProgram,
  type ProgramContext,
} from '../../shaders/cpu/programs.js';
import { statisticsProgram } from '../../shaders/cpu/statistics.js';
import { countedInStages, countedSides } from '../model/boundaries/crossings.js';
import { normalOf } from '../model/boundaries/kinds.js';
import type { Edge } from '../model/boundaries/edges.js';
import { inletsIn, placesAfterStep } from '../model/laterals/lateral.js';
import { ruledSides, statisticsOf } from '../model/problem.js';
import { RETAKES_BEFORE_COLD_GAS, waitsForColdGas } from '../model/stepping/retakes.js';
import type { ProgramSource } from './compiler/compile.js';
import type { Encoding } from './encoding.js';
import { nearSolid, planesOf, skipsDryLand } from './planes.js';
import { lanesOf, rowShape } from './rows.js';
import { TILE_COLUMNS } from './slabs/tiles.js';

/**
 * By name: `stage0` and so on, `cold0` and so on with the term `coldGas` on, `dyeX`, `dyeY`, `dyeMass`, `dyeExchange`,
 * `dyeOfInlets`, `lateral0` and so on, `speed`, `statistics`, that of each side with a rule, and `left0` and `added0 0` and so on
 * for what crosses a side and what a source adds in a stage.
 */
export function programSources(
  { problem, precision, codec, scales, flatBed, dyeRange }: Encoding,
  edges: readonly Edge[],
): Record<string, ProgramSource> {
  const { routes, layers, bed, flows, near, maps, width, swaps, ...planes } = planesOf(problem, precision);
  const shape = swaps ? { ...planes.shape, swap: { width, at: PARAMETER.isSwapped } } : planes.shape;
  const context: ProgramContext = {
    problem,
    precision,
    reference: codec.reference,
    dyeRange,
    edges,
    flows,
    near,
    dye: layers.dye,
    maps,
    route: { start: 0, from: 0, to: 0 },
    pitch: 0,
    bandRows: 0,
    columns: shape.columns,
    isRagged: shape.columns % lanesOf(precision) !== 0,
    bed: bed === undefined ? { value: flatBed } : { plane: bed },
  };
  const sources: Record<string, ProgramSource> = {};
  const tile = { ...shape, columns: TILE_COLUMNS };
  const staged = skipsDryLand(problem) ? { ...shape, countAt: PARAMETER.columns } : shape;
  routes.forEach((route, stage) => {
    const ofStage = { ...context, stage, route };
    const addStage = (name: string, own: ProgramContext): void => {
      sources[name] = { shape: staged, wgsl: stageProgram(own, scales) };
      if (problem.solid) sources[nearSolid(name)] = { shape: tile, wgsl: nearProgram(own) };
    };
    addStage(`stage${stage}`, ofStage);
    // Programs of their own, since a branch here costs as much as both of its sides.
    if (waitsForColdGas(problem)) addStage(`cold${stage}`, { ...ofStage, retakes: RETAKES_BEFORE_COLD_GAS });
    for (const side of countedSides(problem)) {
      const along = normalOf(side).axis === 0 ? { ...shape, columns: 1 } : shape;
      sources[`${side}${stage}`] = { shape: along, wgsl: crossingProgram(ofStage, side) };
    }
    for (const [k, counted] of countedInStages(problem).entries())
      sources[`added${k} ${stage}`] = { shape, wgsl: addedWaterProgram(ofStage, counted) };
  });
  if (layers.dye !== undefined) {
    for (const axis of ['X', 'Y'] as const)
      sources[`dye${axis}`] = { shape, wgsl: dyeProgram(context, axis) };
    if (inletsIn(problem).length > 0) sources.dyeOfInlets = { shape, wgsl: inletDyeProgram(context) };
    sources.dyeMass = { shape, wgsl: dyeMassProgram(context) };
    if (problem.solid) sources.dyeExchange = { shape: tile, wgsl: dyeExchangeProgram(context) };
  }
  for (const n of placesAfterStep(problem))
    sources[`lateral${n}`] = { shape, wgsl: lateralProgram(context, n) };
  if (placesAfterStep(problem).length > 0) sources.speed = { shape, wgsl: speedProgram(context) };
  if (statisticsOf(problem).length > 0)
    sources.statistics = { shape, wgsl: statisticsProgram(context, layers) };
  for (const side of ruledSides(problem))
    sources[side] = {
      shape: rowShape(GHOSTS_PER_CALL, linePlanes(problem).count, precision),
      wgsl: ghostRuleProgram(context, side),
    };
  return sources;
}
