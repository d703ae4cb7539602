// One time step of the reference: the integrator's stages, the dye's two sweeps, and the statistics.

import type { FaultyCell, Step, Stepper } from '../loop/batch.js';
import { cellIndex, gather, scatter } from '../model/block.js';
import { countedInStages, countedSides, CrossingTally, firstFaceOf } from '../model/boundaries/crossings.js';
import type { Moment } from '../model/boundaries/edges.js';
import { SIDES } from '../model/boundaries/kinds.js';
import { dyeOf } from '../model/dye.js';
import { fillSolid } from '../model/geometry/solid-cells.js';
import { inletsIn, placesAfterStep } from '../model/laterals/lateral.js';
import { dries, hasFriction, physicsOf, stagesOf, type Problem } from '../model/problem.js';
import { addsMass } from '../model/sources/index.js';
import { sourceCheck } from '../model/sources/rows.js';
import { MOMENTS } from '../model/sources/user.js';
import type { BedRows, DyeRange, Layers } from '../model/state.js';
import { routesOf, type Route } from '../model/stepping/routes.js';
import { stallCheck, stepSpeeds, watchSpeeds } from '../model/stepping/step-speeds.js';
import { cellsAlong, imposeFluxes } from './boundaries/imposed-flux.js';
import { cool } from './cooling.js';
import { exchangedAtSolids, sweepDye } from './dye.js';
import { speedReliever } from './longer-steps.js';
import type { Patch, Scalar, Vector } from './patch.js';
import { Pointwise } from './pointwise.js';
import { addRain } from './rain.js';
import type { Region } from './region.js';
import { applyScheme } from './schemes/index.js';
import type { Cells, Faces } from './schemes/scheme.js';
import { withImplicitFriction } from './sources/friction.js';
import { inletRate, withInletDye } from './sources/inlets.js';
import { user } from './sources/user.js';
import { gatherStatistics } from './statistics.js';
import { timesWeight } from './weighted-patch.js';

/** qⁿ + weight·(q − qⁿ + Δt·L(q)), which is the stage of Shu and Osher with weights that add up to 1 exactly. */
function advanced(start: Scalar, q: Scalar, rate: Scalar, weight: number, dt: number): Scalar {
  const next = new Float64Array(q.length);
  for (let at = 0; at < q.length; at++) next[at] = start[at] + weight * (q[at] - start[at] + dt * rate[at]);
  return next;
}

export const referenceRoutes = (problem: Problem): Route[][] =>
  routesOf(problem, { isInPlace: false, sparesStart: true });

export class ReferenceStepper implements Stepper {
  state: Vector;
  readonly layers: Layers<Vector> = {};
  fault?: FaultyCell;
  private readonly physics: Pointwise;
  private readonly tally: CrossingTally;
  private readonly routes: Route[][];
  private readonly copies: Vector[];
  /** Of the last step. */
  private start?: Vector;
  private spareDye?: Vector;
  /** Summed over the stages so far, with the integrator's weights. */
  private readonly massFluxes?: Faces;
  /** The same for what the dye gains at the corners on a solid. */
  private readonly exchanged?: Vector;

  constructor(
    private readonly problem: Problem,
    private readonly bed: BedRows,
    private readonly grid: Region,
    crossed: Float64Array,
    private readonly dyeRange?: DyeRange,
  ) {
    this.tally = new CrossingTally(problem, crossed);
    this.physics = new Pointwise(problem);
    this.routes = referenceRoutes(problem);
    this.state = grid.allocate();
    this.copies = [this.state];
    this.massFluxes = dyeRange && grid.allocate(4);
    this.exchanged = dyeRange && problem.solid && grid.allocate(2);
  }

  begin(moment: Moment): number {
    return this.grid.fillGhosts(this.state, moment);
  }

  step(step: Step): number {
    const { count, dt, momentAfter } = step;
    const stages = stagesOf(this.problem);
    const start = (this.start = this.state);
    if (this.exchanged) this.grid.fillLayerGhosts(this.layers.dye!);
    let speed = 0;
    for (const [n, { from, to }] of this.routes[this.copies.indexOf(start)].entries()) {
      // Every copy needs the `fixed` ghosts.
      this.state = this.copies[to] ??= start.map((field) => field.slice());
      this.stage(start, this.copies[from], n, step);
      speed = this.inspect(this.state, n, step);
      if (this.fault) return NaN;
      speed = Math.max(speed, this.grid.fillGhosts(this.state, momentAfter(stages[n + 1]?.time ?? 1)));
    }

    this.tally.count(dt);
    if (this.massFluxes) this.moveDye(count % 2 === 0 ? [0, 1] : [1, 0], step, this.massFluxes);
    const { problem, grid, state, layers, bed, dyeRange } = this;
    if (placesAfterStep(problem).length > 0) {
      addRain(problem, { block: grid.block, bed, state, dye: layers.dye }, step, this.tally);
      speed = Math.max(
        this.fastestAt(step.timeAfter(MOMENTS.end)),
        grid.fillGhosts(state, momentAfter(MOMENTS.end)),
      );
    }
    gatherStatistics(problem, grid, { state, layers, bed, dyeRange }, step);
    return speed;
  }

  undo(): void {
    this.state = this.start!;
    this.fault = undefined;
  }

  private stage(wholeStart: Vector, wholeQ: Vector, stage: number, step: Step): void {
    const { dt, discharges, timeAfter } = step;
    const { grid, physics, problem, state: next } = this;
    const { weight, time } = stagesOf(problem)[stage];

    for (const patch of grid.patches()) {
      const [start, q] = [grid.within(patch, wholeStart), grid.within(patch, wholeQ)];
      const bed = grid.bedWithin(patch);
      const cells = {
        ...step,
        patch,
        physics,
        q,
        bed,
        time: timeAfter(time),
        start: stage === 0 ? undefined : start,
      };
      const { rates, massFluxes, givenUp } = applyScheme(cells);
      this.tallySource(cells, stage);
      imposeFluxes(cells, { rates, massFluxes }, grid.edges, discharges);
      for (const side of countedSides(problem))
        for (const { at, place } of cellsAlong(patch, side))
          this.tally.add(stage, firstFaceOf(problem, side) + place, massFluxes![SIDES.indexOf(side)][at]);
      const braked = hasFriction(problem) && dries(problem) ? withImplicitFriction(cells, rates) : rates;
      const moved = patch.vector((k) => advanced(start[k], q[k], braked[k], weight, dt));
      this.keep(patch, moved, next);
      const addTo = (sums: Vector, own: Vector): void => {
        const earlier = grid.within(patch, sums);
        this.keep(
          patch,
          own.map((rate, k) => patch.each((at) => weight * ((stage === 0 ? 0 : earlier[k][at]) + rate[at]))),
          sums,
        );
      };
      if (this.massFluxes) addTo(this.massFluxes, massFluxes!);
      if (!this.exchanged) continue;
      const carried = grid.within(patch, this.layers.dye!);
      addTo(
        this.exchanged,
        exchangedAtSolids(patch, givenUp!, carried, this.dyeRange!, timeAfter(MOMENTS.middle)),
      );
    }
  }

  private tallySource(cells: Cells, stage: number): void {
    const { problem, block } = cells.patch;
    for (const counted of countedInStages(problem)) {
      const { lateral, rows } = counted;
      const s = lateral === undefined ? user(cells)[0] : inletRate(cells, inletsIn(problem)[lateral]);
      for (let j = Math.max(block.first, rows.first); j < Math.min(block.end, rows.end); j++)
        this.tally.addRow(
          stage,
          counted,
          j,
          s.subarray(cellIndex(block, 0, j), cellIndex(block, problem.grid.nx, j)),
        );
    }
  }

  /** Copies a patch's own cells into the whole grid's fields. */
  private keep(patch: Patch, values: Vector, fields: Vector): void {
    const { block } = patch;
    this.grid.within(patch, fields).forEach((field, k) => {
      for (let j = block.first; j < block.end; j++) {
        const at = cellIndex(block, 0, j);
        field.set(values[k].subarray(at, at + this.problem.grid.nx), at);
      }
    });
  }

  /** Settles thin water, cools the gas, looks for an unphysical cell, and gives the largest λ. */
  private inspect(q: Vector, stage: number, { dt, timeAfter }: Step): number {
    const { problem, bed } = this;
    const { nx, ny } = problem.grid;
    const physics = physicsOf(problem);
    const next = stagesOf(problem).at(stage + 1);
    const time = timeAfter(next?.time ?? MOMENTS.end);
    const cools = !next && problem.userFormulas?.cooling;
    const [findSpeeds, markFailures, markStalls] = [
      stepSpeeds(problem, bed, time),
      sourceCheck(problem, bed, time, !next),
      next ? undefined : stallCheck(problem),
    ];
    const relieve = problem.longerSteps && speedReliever(problem, this.grid.block, this.start![0]);
    const [row, speeds] = [new Float64Array(nx * q.length), new Float64Array(nx)];
    let fastest = 0;
    for (let j = 0; j < ny; j++) {
      const at = cellIndex(this.grid.block, 0, j);
      gather(q, at, row);
      physics.settle?.(row);
      if (cools) cool(problem, j, row, timeAfter(MOMENTS.middle), dt);
      if (physics.settle ?? cools) scatter(row, q, at);
      findSpeeds(j, row, speeds);
      if (relieve) relieve(j, row, speeds);
      markFailures(j, row, speeds);
      markStalls?.(j, row, speeds);
      fillSolid(problem, j, speeds, 0);
      for (let i = 0; i < nx; i++) {
        if (!Number.isFinite(speeds[i]))
          this.fault ??= { cell: [i, j], q: row.slice(i * q.length, (i + 1) * q.length) };
        fastest = Math.max(fastest, speeds[i]);
      }
    }
    return fastest;
  }

  private fastestAt(time: number): number {
    const { nx, ny } = this.problem.grid;
    const watched = watchSpeeds(this.problem, this.bed, time, this.grid.rowsOf(this.state));
    const row = new Float64Array(nx * this.state.length);
    for (let j = 0; j < ny; j++) watched.rows(j, row);
    return watched.fastest;
  }

  private moveDye(axes: readonly number[], step: Step, fluxes: Faces): void {
    const { grid, layers } = this;
    grid.fillLayerGhosts(fluxes);
    this.exchanged?.forEach((rates, k) =>
      rates.forEach((rate, at) => (layers.dye![k][at] += step.dt * rate)),
    );
    for (const patch of inletsIn(this.problem).length > 0 ? grid.patches() : [])
      this.keep(patch, withInletDye(patch, grid.within(patch, layers.dye!), step), layers.dye!);
    for (const axis of axes) {
      const carried = layers.dye!;
      grid.fillLayerGhosts(carried);
      const next = this.spareDye ?? carried.map((field) => field.slice());
      for (const patch of grid.patches()) {
        const [flows, before] = [grid.within(patch, fluxes), grid.within(patch, carried)];
        this.keep(patch, sweepDye(patch, axis, step, flows, before, this.dyeRange!), next);
      }
      [layers.dye, this.spareDye] = [next, carried];
    }
    for (const patch of grid.patches()) {
      const [amount, swept] = grid.within(patch, layers.dye!);
      // The sweeps have made it that, but for rounding and for what a source adds, which has the cell's own dye.
      const mass = timesWeight(patch, grid.within(patch, this.state)[0]);
      const settled = addsMass(this.problem)
        ? amount.map((held, at) => held + dyeOf(held, swept[at], this.dyeRange!) * (mass[at] - swept[at]))
        : amount;
      this.keep(patch, [settled, mass], layers.dye!);
    }
  }
}
