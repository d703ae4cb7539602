import type { FieldInput } from '../cases/definition.js';
import { checkSideValues } from '../model/boundaries/checks.js';
import { hasWeights } from '../model/geometry/weights.js';
import { cellCentres } from '../model/grid.js';
import { CornerfluxError, InputError } from '../model/messages/errors.js';
import { leakingSides } from '../model/messages/leaking-sides.js';
import { dammedRivers, lastingDyes, unevenDischarges } from '../model/messages/rivers.js';
import { thinSolid } from '../model/messages/thin-solid.js';
import { cellVolumes, hideSolid } from '../model/observing/fluid.js';
import { Pacer } from '../model/pacer.js';
import { layersOf, type Problem } from '../model/problem.js';
import { flattenBed } from '../model/sampling.js';
import type { Clock, Snapshot, Totals } from '../model/state.js';
import type { Backend, Chosen } from './backend.js';
import { BatchSizer } from './batch-sizer.js';
import { changedState } from './changing/changed-state.js';
import { judgeFit } from './changing/fit.js';
import { perturb, type Replacement } from './changing/perturbation.js';
import { measureErrors, integralsOf, type Diagnostics, type ErrorNorms } from './measuring/diagnostics.js';
import { partsOf, readFields, type Fields } from './measuring/fields.js';
import { measureRow } from './measuring/monitors.js';
import {
  budgetOf,
  hasBudget,
  openLedger,
  volumeOf,
  type Ledger,
  type WaterBudget,
} from './measuring/water-budget.js';
import { explainMemory } from './memory.js';
import { Notes } from './notes.js';
import { checkAdvanceOptions } from './options.js';
import { restartRows, type Restart } from './restart.js';
import { createBackend } from './set-up/choose.js';
import type { BackendOptions } from './set-up/start.js';
import type { AdvanceOptions, Simulation } from './simulation.js';
import { StallWatch } from './stall.js';
import { watchState } from './state-watchers.js';
import { Turns } from './turns.js';

/** A run stops at whichever comes first. */
export interface Goal {
  readonly time: number;
  readonly steps: number;
}

export function fractionDone(start: Clock, now: Clock, goal: Goal): number {
  return Math.max(
    (now.time - start.time) / (goal.time - start.time),
    (now.steps - start.steps) / (goal.steps - start.steps),
  );
}

/** The time loop over any backend. The front ends use it whole; users see it as a `Simulation`. */
export class Solver implements Simulation {
  readonly backend: Simulation['backend'];
  readonly adapter: string;
  readonly precision: Simulation['precision'];
  readonly threads?: number;
  /** Why `auto` took this precision, and why it took the CPU. */
  readonly reason?: string;
  readonly whyCpu?: string;
  /** Where the run will end, if that is beyond the goals that it is given. */
  horizon?: Goal;
  /** For shallow water. */
  ledger?: Ledger;
  /** The last time at which its solid or its dye was, so that its case alone does not give this run. */
  changedByHandAt?: number;
  private readonly sizer: BatchSizer;
  private readonly stall?: StallWatch;
  private readonly turns = new Turns();
  private isAdvancing = false;
  private heldClock?: Clock;
  /** Once set, the state is no result, and every call rejects with this. */
  private failure?: Error;

  static async create(
    problem: Problem,
    options: BackendOptions,
    restart?: Restart & Pick<Solver, 'unperturbed' | 'ledger'>,
  ): Promise<Solver> {
    const notes = new Notes(problem, options.onNote);
    const watcher = watchState(problem);
    const chosen = await createBackend(problem, { ...options, onInitialRow: watcher.see }, restart);
    const solver = new Solver(problem, chosen, options, notes, restart?.unperturbed);
    solver.changedByHandAt = restart?.changedByHandAt;
    try {
      notes.add(chosen.notes, chosen.hazards);
      notes.add([...watcher.notes(), ...leakingSides(problem, solver.engine.bed), ...thinSolid(problem)]);
      if (hasBudget(problem)) {
        notes.add(
          [dammedRivers, unevenDischarges, lastingDyes].flatMap((find) => find(problem, solver.engine.bed)),
        );
        solver.ledger = restart?.ledger ?? openLedger(problem, await solver.engine.totals(), solver.time);
      }
      await solver.perturbIfDue();
      notes.watch(solver.engine);
    } catch (error) {
      solver.destroy();
      throw explainMemory(error, problem);
    }
    return solver;
  }

  private constructor(
    readonly problem: Problem,
    private chosen: Chosen,
    private readonly options: BackendOptions,
    private readonly remarks: Notes,
    public unperturbed?: Fields,
  ) {
    const { engine, reason, whyCpu } = chosen;
    this.reason = reason;
    this.whyCpu = whyCpu;
    this.backend = engine.kind;
    this.adapter = engine.adapter;
    this.precision = engine.precision;
    this.threads = engine.threads;
    this.sizer = new BatchSizer(engine.latency);
    this.stall = StallWatch.of(problem, engine, (note) => remarks.add([note]));
  }

  /** `setState` may replace it. */
  get engine(): Backend {
    return this.chosen.engine;
  }

  get kernel(): Simulation['kernel'] {
    return this.engine.kernel;
  }

  get vectors(): Simulation['vectors'] {
    return this.engine.changeOver?.vectors;
  }

  get notes(): readonly string[] {
    return this.remarks.all;
  }

  get time(): number {
    return (this.heldClock ?? this.engine.clock).time;
  }

  get steps(): number {
    return (this.heldClock ?? this.engine.clock).steps;
  }

  get retakenSteps(): number {
    return this.engine.retakes.count;
  }

  async advanceTo(time: number, options?: AdvanceOptions): Promise<void> {
    if (!Number.isFinite(time))
      throw new InputError(`the time to advance to must be a finite number, not ${time}`);
    if (time < this.time)
      throw new InputError(`cannot advance to t = ${time}: the run is at t = ${this.time}`);
    checkAdvanceOptions(options);
    await this.advance({ time, steps: Infinity }, options);
  }

  async advanceSteps(count: number, options?: AdvanceOptions): Promise<void> {
    if (!Number.isInteger(count) || count < 0)
      throw new InputError(`the number of steps must be a whole number, not ${count}`);
    checkAdvanceOptions(options);
    await this.advance({ time: Infinity, steps: this.steps + count }, options);
  }

  hasReached(goal: Goal): boolean {
    return this.time >= goal.time || this.steps >= goal.steps;
  }

  async advance(goal: Goal, { signal, onProgress, batchSeconds }: AdvanceOptions = {}): Promise<void> {
    if (this.failure) throw this.failure;
    if (this.isAdvancing)
      throw new CornerfluxError('the simulation is already advancing; await that call first');
    this.isAdvancing = true;
    const start = this.engine.clock;
    try {
      while (!this.hasReached(goal)) {
        signal?.throwIfAborted();
        await this.batch(goal, batchSeconds);
        const { time, steps } = this;
        await onProgress?.({ time, steps, fraction: fractionDone(start, this, goal) });
      }
    } finally {
      this.isAdvancing = false;
    }
  }

  /** One batch of about `seconds` towards the goal. */
  batch(goal: Goal, seconds?: number): Promise<void> {
    return this.exclusively(async () => {
      const { engine, sizer } = this;
      const target = Math.min(goal.time, this.perturbationTime);
      const stepsToTarget = Math.max(1, Math.ceil((target - this.time) / engine.timeStep));
      const count = Math.min(sizer.stepsFor(seconds), stepsToTarget, goal.steps - this.steps);
      const [stepsBefore, timeBefore, started] = [this.steps, this.time, performance.now()];
      try {
        await this.holdingClock(() => engine.advance(count, target)).finally(() =>
          // After a failure too, which such a value would explain.
          checkSideValues(this.problem, engine.clock.time, false, engine.dyeRange),
        );
        sizer.record(this.steps - stepsBefore, (performance.now() - started) / 1000);
        await this.perturbIfDue();
        if (timeBefore < this.problem.endTime && this.time >= this.problem.endTime) {
          await this.remarks.watchSlopes(engine);
          if (this.ledger) this.checkedBudget(this.ledger, await engine.totals());
        }
        await this.tune(this.horizon ?? goal);
      } catch (error) {
        this.remarks.watch(engine);
        throw (this.failure ??= this.remarks.explain(error as Error));
      }
      this.remarks.watch(engine);
      const stalled = await this.stall?.look(engine, (this.horizon ?? goal).time);
      if (stalled) throw (this.failure ??= stalled);
    });
  }

  private async tune(end: Goal): Promise<void> {
    const { tuner, changeOver, timeStep } = this.engine;
    const secondsPerStep = this.sizer.settledSecondsPerStep;
    const stepsLeft = Math.min((end.time - this.time) / timeStep, end.steps - this.steps);
    changeOver?.consider(stepsLeft);
    if (tuner && secondsPerStep)
      await this.holdingClock(() => tuner.improve(secondsPerStep, stepsLeft * secondsPerStep));
  }

  /** Keeps `time` and `steps` still during work whose steps may be taken back: a failed one, or the tuner's trials. */
  private async holdingClock(work: () => Promise<unknown>): Promise<void> {
    this.heldClock = this.engine.clock;
    try {
      await work();
    } finally {
      this.heldClock = undefined;
    }
  }

  /** Runs `work` between two batches, when the state is whole and nothing else reads it. */
  exclusively<T>(work: () => Promise<T>): Promise<T> {
    return this.turns
      .take(() => (this.failure ? Promise.reject(this.failure) : work()))
      .catch((error: unknown) => {
        throw explainMemory(error, this.problem);
      });
  }

  private get perturbationTime(): number {
    return this.unperturbed ? Infinity : (this.problem.perturbation?.time ?? Infinity);
  }

  private async perturbIfDue(): Promise<void> {
    if (this.time < this.perturbationTime) return;
    const { before, ...replacement } = await perturb(this.problem, this.engine);
    await this.replaceCells(replacement);
    this.unperturbed = before;
  }

  async setState(fields: Readonly<Record<string, FieldInput>>): Promise<void> {
    const { problem } = this;
    const changes = problem.readChanges!(fields);
    await this.exclusively(async () => {
      const { engine } = this;
      const changed = await changedState(problem, engine, changes);
      const state = { kind: 'reference', fields: changed.fields, layers: changed.layers } as const;
      const { rows, layers } = restartRows(problem, engine.bed, { state });
      const start = { bed: engine.bed, clock: engine.clock, rows, layers };
      const { needsSetUp, doubt } = await judgeFit(problem, this.chosen, changed, start);
      if (needsSetUp)
        await this.setUpAgain({
          clock: engine.clock,
          retakes: engine.retakes,
          crossed: (await engine.totals()).crossed,
          state,
          dyeRange: changed.widerDyeRange ?? engine.dyeRange,
        });
      else await this.replaceCells({ rows: changed.before && rows, layers });
      if (changed.before) this.remarks.watchChange(this.engine, rows, doubt);
    });
  }

  private replaceCells({ rows, layers }: Replacement): Promise<void> {
    const { engine } = this;
    return this.countingWater(async () => {
      try {
        if (rows) await engine.write(rows, new Pacer());
        for (const [name, layer] of Object.entries(layers))
          await engine.writeLayer(name, layer!, new Pacer());
      } catch (error) {
        // The state is now part old and part new.
        throw (this.failure ??= error as Error);
      }
    });
  }

  /** The dye's range and the reference state are compiled in. The old backend stays until the new one is ready. */
  private setUpAgain(restart: Restart): Promise<void> {
    const { backend, precision, engine: old } = this;
    const kernel = old.kernel === 'cpu' ? undefined : old.kernel;
    const options = { ...this.options, backend, precision, kernel, signal: undefined, onProgress: undefined };
    return this.countingWater(async () => {
      this.chosen = await createBackend(this.problem, options, restart);
      if (!this.failure) return old.destroy();
      // It was destroyed in the meantime.
      this.engine.destroy();
      throw this.failure;
    });
  }

  /** Enters what `change` does to the volume in the water budget. */
  private async countingWater(change: () => Promise<void>): Promise<void> {
    const { problem, ledger } = this;
    if (!ledger) return change();
    const before = volumeOf(problem, await this.engine.totals());
    await change();
    this.ledger = {
      ...ledger,
      added: ledger.added + (volumeOf(problem, await this.engine.totals()) - before),
    };
  }

  /** Call it only inside `exclusively`, or to look at a state that has failed. */
  async readSnapshot(): Promise<Snapshot> {
    const { problem, engine } = this;
    const read = (): Promise<Fields> => readFields(problem, engine);
    const fields = await (engine.holding?.(partsOf(layersOf(problem)), read) ?? read());
    const unperturbed = problem.solid ? structuredClone(this.unperturbed) : this.unperturbed;
    for (const values of [fields, unperturbed ?? {}].flatMap((all) => Object.values(all)))
      hideSolid(problem, values);
    return {
      ...engine.clock,
      ...cellCentres(problem.grid),
      fields,
      bed: problem.bed && flattenBed(problem, engine.bed),
      unperturbed,
      ...(hasWeights(problem) && { cellVolume: cellVolumes(problem) }),
    };
  }

  snapshot(): Promise<Snapshot> {
    return this.exclusively(() => this.readSnapshot());
  }

  diagnostics(): Promise<Diagnostics> {
    return this.exclusively(async () => {
      const { monitors, totals } = await measureRow(this);
      this.remarks.watchMonitors(monitors, this.time);
      this.remarks.watchDye(totals, this.engine);
      return {
        ...integralsOf(this.problem, this.engine.clock, totals),
        monitors,
        ...(this.ledger && { waterBudget: this.checkedBudget(this.ledger, totals) }),
      };
    });
  }

  private checkedBudget(ledger: Ledger, totals: Totals): WaterBudget {
    const budget = budgetOf(this.problem, ledger, totals);
    this.remarks.watchBudget(budget, this.engine);
    return budget;
  }

  async errors(): Promise<Record<string, ErrorNorms> | undefined> {
    return (
      this.problem.exact && this.exclusively(() => measureErrors(this.problem, this.engine, new Pacer()))
    );
  }

  destroy(): void {
    this.failure = new CornerfluxError('the simulation has been destroyed');
    this.engine.destroy();
  }
}
