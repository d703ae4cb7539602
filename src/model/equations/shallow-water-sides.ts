// The sides of shallow water that follow a value in time. A state is (h, hu, hv), with u outwards.

import type { AtGhost, BoundaryRecord, BoundaryRecords, DriveRule } from '../boundaries/record.js';

/** 1/h, which falls to zero with the depth where that is under ε. */
export function velocityPerDischarge(h: number, dryDepth: number): number {
  return h < dryDepth ? h / (dryDepth * dryDepth) : 1 / h;
}

function velocityOf([h, ...discharges]: readonly number[], { coefficients }: AtGhost): number[] {
  return discharges.map((discharge) => discharge * velocityPerDischarge(h, coefficients.dry_depth));
}

function level(at: AtGhost): number[] {
  const [g, [u, v]] = [at.constants.gravity, velocityOf(at.cell, at)];
  const depth = Math.max(0, at.values.value! - at.bed);
  // Water cannot come in faster than its own waves.
  const celerity = Math.sqrt(g * depth);
  return [depth, depth * Math.max(u + 2 * (Math.sqrt(g * at.cell[0]) - celerity), -celerity), depth * v];
}

function discharge({ cell: [h, hu, hv], start: [h0], values: { value = 0 }, constants }: AtGhost): number[] {
  // A bank is a wall.
  return h0 > 0 ? [Math.max(h, Math.cbrt((value * value) / constants.gravity)), -value, 0] : [h, -hu, hv];
}

function slope({ cell: [h, , hv], values, manning }: AtGhost): number[] {
  return [h, (h ** (5 / 3) * Math.sqrt(values.value!)) / manning, hv];
}

function open(at: AtGhost): readonly number[] {
  const { cell, start, values } = at;
  const [g, [h0], [u, v], [u0]] = [at.constants.gravity, start, velocityOf(cell, at), velocityOf(start, at)];
  const c = Math.sqrt(g * cell[0]);
  if (u > c) return cell;
  // No wave comes in over land.
  const crest = h0 > 0 ? Math.max(0, h0 + values.value!) : 0;
  const leaving = u + 2 * c;
  const entering = u0 + 2 * Math.sqrt(g * h0) - 4 * Math.sqrt(g * crest);
  const depth = Math.max(0, (leaving - entering) / 4) ** 2 / g;
  return [depth, (depth * (leaving + entering)) / 2, depth * v];
}

function driven(
  ghost: BoundaryRecord['ghost'],
  factor: number,
  power: number,
  rest?: Omit<DriveRule, 'surge'>,
): BoundaryRecord {
  return { values: ['value', 'dye'], ghost, drive: { surge: { weight: 'gravity', factor, power }, ...rest } };
}

export const WATER_SIDES: BoundaryRecords = {
  level: driven(level, 3, 1 / 2, { isLevel: true }),
  discharge: driven(discharge, 2, 1 / 3, { isImposed: true }),
  open: driven(open, 3, 1 / 2),
  slope: driven(slope, 0, 1, { isImposed: true }),
};
