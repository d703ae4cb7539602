// One thread's part of a time step: the integrator's stages, and then the layers.

import { firstLateralParameter, PARAMETER } from '../../../shaders/cpu/parameters.js';
import {
  takeBatch,
  type Batch,
  type BatchResult,
  type FaultyCell,
  type Step,
  type Stepper,
} from '../../loop/batch.js';
import type { Plane } from '../../model/block.js';
import {
  countedInStages,
  countedOf,
  countedSides,
  CrossingTally,
  firstFaceOf,
  type Counted,
} from '../../model/boundaries/crossings.js';
import type { Moment } from '../../model/boundaries/edges.js';
import { normalOf, type Side } from '../../model/boundaries/kinds.js';
import { cellOnSide } from '../../model/boundaries/values.js';
import { CARRIED } from '../../model/dye.js';
import { rowEvaluator, type RowEvaluator } from '../../model/expressions/evaluate.js';
import { inletRows } from '../../model/laterals/lateral.js';
import { stagesOf } from '../../model/problem.js';
import { MOMENTS } from '../../model/sources/user.js';
import type { CpuMemo, RowSpan } from '../../model/state.js';
import { RETAKES_BEFORE_COLD_GAS, waitsForColdGas } from '../../model/stepping/retakes.js';
import { FACES, nearSolid, planesOf, type Planes } from '../planes.js';
import { swappedPlane, type RowFunction } from '../rows.js';
import { Exchange } from './exchange.js';
import type { Bind, Binding, Library, NativeStatus } from './library.js';
import type { WorkPlan } from './plan.js';
import { Slab } from './slab.js';
import { statisticsGatherer } from './statistics.js';

export type CpuBatch = Batch &
  Pick<CpuMemo, 'faintest'> & {
    /** How often the host has written the state. */
    writes: number;
    library?: Library;
    dropsLibrary?: boolean;
  };

export interface CpuResult extends BatchResult {
  /** The first plane of the copy that holds the state. */
  readonly home: number;
  readonly native?: NativeStatus;
}

/** Fills the ghosts of a copy of the state, and gives the largest of all threads' speeds and those of the ghosts that follow a rule. */
type GhostFiller = (moment: Moment, speed: number) => number;

export class SlabStepper implements Stepper {
  fault?: FaultyCell;
  private home = 0;
  private writes?: number;
  private native?: Binding;
  private faintest!: CpuMemo['faintest'];
  private readonly planes: Planes;
  private readonly stageNames: readonly string[];
  private readonly coldStageNames: readonly string[];
  private readonly countedSides: readonly Side[];
  /** What adds water in the stages, and what does so after them. */
  private readonly sources: readonly Counted[];
  private readonly rain: readonly Counted[];
  private readonly inletRows: RowSpan;
  private readonly tally: CrossingTally;
  private readonly findSignals?: RowEvaluator;
  private readonly fillers = new Map<number, GhostFiller>();
  private readonly layerFillers?: Record<'dye' | 'flows', () => void>;
  private readonly gatherStatistics: ReturnType<typeof statisticsGatherer>;

  static async create(plan: WorkPlan): Promise<SlabStepper> {
    const slabs = plan.own.map(async (place) => {
      const { exports } = await WebAssembly.instantiate(plan.module, { host: { memory: place.memory } });
      return new Slab(plan, place, { ...(exports as Record<string, RowFunction>) });
    });
    return new SlabStepper(plan, await Promise.all(slabs));
  }

  private constructor(
    private readonly plan: WorkPlan,
    private readonly slabs: readonly Slab[],
  ) {
    const { states, width, layers, flows, routes } = (this.planes = planesOf(plan.problem, plan.precision));
    const exchange = new Exchange(plan, slabs);
    this.gatherStatistics = statisticsGatherer(plan.problem, slabs);
    this.countedSides = countedSides(plan.problem);
    this.sources = countedInStages(plan.problem);
    this.rain = countedOf(plan.problem).slice(this.sources.length);
    this.inletRows = inletRows(plan.problem);
    const program = plan.problem.userProgram;
    if (program?.signals.length) this.findSignals = rowEvaluator(program.nodes, program.signals, 1);
    this.tally = new CrossingTally(plan.problem, plan.crossed);
    this.stageNames = routes.map((_, n) => `stage${n}`);
    this.coldStageNames = waitsForColdGas(plan.problem) ? routes.map((_, n) => `cold${n}`) : this.stageNames;
    const fillerOf = (first: number, count: number): (() => void) => {
      const meet = exchange.meetingFor(first, count);
      return () => {
        for (const slab of slabs) slab.fillLayerGhosts(first, count);
        meet(0);
      };
    };
    if (flows !== undefined)
      this.layerFillers = { dye: fillerOf(layers.dye!, CARRIED.width), flows: fillerOf(flows, FACES) };
    for (const first of states) {
      const meet = exchange.meetingFor(first, width);
      const own = slabs.map(({ planes }) => planes.slice(first, first + width));
      this.fillers.set(first, (moment, speed) =>
        meet(slabs.reduce((fastest, slab, n) => Math.max(fastest, slab.fillGhosts(own[n], moment)), speed)),
      );
    }
  }

  take(batch: CpuBatch, bind?: Bind): CpuResult {
    if (batch.library)
      this.native = bind!(
        batch.library,
        this.plan,
        this.slabs.map(({ functions }) => functions),
      );
    if (batch.dropsLibrary) this.native?.undo();
    this.faintest = batch.faintest;
    if (batch.writes !== this.writes)
      for (const { wet, planes } of this.slabs) wet?.survey(planes[this.home]);
    this.writes = batch.writes;
    return {
      ...takeBatch(this.plan.problem, this.plan.edges, this, batch),
      home: this.home,
      native: this.native?.status,
    };
  }

  begin(moment: Moment): number {
    return this.fillers.get(this.home)!(moment, 0);
  }

  step(step: Step): number {
    const { count, dt, momentAfter } = step;
    const { routes, width, swaps } = this.planes;
    const stages = stagesOf(this.plan.problem);
    const names = step.retakes < RETAKES_BEFORE_COLD_GAS ? this.stageNames : this.coldStageNames;
    this.native?.beforeStep();
    this.setParameters(step);
    // The corners on a solid read the dye's ghosts.
    if (this.plan.problem.solid) this.layerFillers?.dye();
    let speed = 0;
    for (let n = 0; n < routes.length; n++) {
      const name = names[n];
      const [from, to] = [this.placeOf(routes[n].from), this.placeOf(routes[n].to)];
      speed = 0;
      this.tallyWater(n);
      for (const slab of this.slabs) {
        slab.sweepNearSolid(nearSolid(name));
        speed = Math.max(speed, slab.sweepStage(name, from));
        if (speed === Infinity) this.fault ??= slab.faultIn(to, width);
      }
      speed = this.fillers.get(to)!(momentAfter(stages[n + 1]?.time ?? 1), speed);
      if (speed === Infinity) return speed;
    }
    this.tally.count(dt);
    if (swaps) this.swap();
    this.moveDye(count % 2 === 0 ? ['dyeX', 'dyeY'] : ['dyeY', 'dyeX']);
    if (this.rain.length > 0) speed = this.addRain(step);
    this.gatherStatistics?.(step);
    return speed;
  }

  undo(): void {
    this.fault = undefined;
  }

  private setParameters({ dt, stepFactor, discharges, laterals, timeAfter }: Step): void {
    const { findSignals } = this;
    const signals =
      findSignals &&
      Object.values(MOMENTS).flatMap((share) => findSignals({ t: timeAfter(share) }).map(([value]) => value));
    for (const { parameters } of this.slabs) {
      parameters[PARAMETER.dt] = dt;
      parameters[PARAMETER.stepFactor] = stepFactor;
      parameters[PARAMETER.faintest] = this.faintest.state;
      parameters.set(discharges, PARAMETER.discharges);
      if (laterals.length > 0) parameters.set(laterals, firstLateralParameter(this.plan.problem));
      if (signals) parameters.set(signals, PARAMETER.signals);
    }
  }

  private placeOf(plane: number): number {
    return this.home === 0 ? plane : swappedPlane(plane, this.planes.width);
  }

  private swap(): void {
    this.home = this.planes.width - this.home;
    for (const { parameters } of this.slabs) parameters[PARAMETER.isSwapped] = Number(this.home > 0);
  }

  /** Before the stage, which may write where it reads. */
  private tallyWater(stage: number): void {
    const { tally, slabs } = this;
    const { problem } = this.plan;
    const all = { column: 0, first: 0, end: problem.grid.ny };
    for (const side of this.countedSides) {
      const [name, first] = [`${side}${stage}`, firstFaceOf(problem, side)];
      const [column, row] = cellOnSide(problem.grid, side, 0);
      const isAcrossX = normalOf(side).axis === 0;
      const count = (j: number, fluxes: Plane): void => {
        for (let i = 0; i < fluxes.length; i++) tally.add(stage, first + (isAcrossX ? j : i), fluxes[i]);
      };
      for (const slab of slabs)
        slab.sweepTile(name, isAcrossX ? { ...all, column } : { ...all, first: row, end: row + 1 }, count);
    }
    this.sources.forEach((counted, k) => {
      for (const slab of slabs)
        slab.sweepTile(`added${k} ${stage}`, { column: 0, ...counted.rows }, (j, rates) =>
          tally.addRow(stage, counted, j, rates),
        );
    });
  }

  /** Gives the speed of the state that it leaves. */
  private addRain({ momentAfter, laterals }: Step): number {
    let speed = 0;
    for (const slab of this.slabs) {
      // Where dry land is skipped, the last line is the infiltration's. A negative one wets it all.
      if (laterals.at(-1)! < 0) slab.wet?.floodAll();
      for (const counted of this.rain)
        slab.sweepTile(`lateral${counted.lateral!}`, { column: 0, ...counted.rows }, (j, depths) =>
          this.tally.countRow(counted, j, depths),
        );
      speed = Math.max(speed, slab.sweep('speed'));
    }
    return this.fillers.get(this.home)!(momentAfter(MOMENTS.end), speed);
  }

  private moveDye(sweeps: readonly string[]): void {
    const { layerFillers: fill, slabs } = this;
    if (!fill) return;
    for (const { parameters } of slabs) parameters[PARAMETER.faintest] = this.faintest.dye;
    for (const slab of slabs) slab.sweepNearSolid('dyeExchange');
    if (this.inletRows.first < this.inletRows.end)
      for (const slab of slabs) slab.sweepTile('dyeOfInlets', { column: 0, ...this.inletRows });
    fill.flows();
    for (const name of sweeps) {
      fill.dye();
      for (const slab of slabs) slab.sweep(name);
    }
    for (const slab of slabs) slab.sweep('dyeMass');
  }
}
