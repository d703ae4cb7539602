import { hasWeights } from '../model/geometry/weights.js';
import { UnphysicalStateError } from '../model/messages/errors.js';
import { faultError } from '../model/messages/faults.js';
import { hazardsOf, refundsColdGas, remarksOn, seriesEnds, unstableStep } from '../model/messages/hazards.js';
import { steepFlow } from '../model/messages/rivers.js';
import { formatNumber } from '../model/messages/wording.js';
import { Pacer } from '../model/pacer.js';
import { builtInLayers, dries, equationOf, hasFriction, type Problem } from '../model/problem.js';
import type { RowSource, Totals } from '../model/state.js';
import { mayBePending, statisticsAmong } from '../model/statistics/pending.js';
import type { Backend } from './backend.js';
import { closes, exchangeOf, type WaterBudget } from './measuring/water-budget.js';
import { watchState } from './state-watchers.js';

const MOST_HIDDEN_DYE = 1e-3;

/** What one run's user has been told, starting with all that the problem alone shows. */
export class Notes {
  readonly all: string[] = [];
  /** Those that could explain a failure. */
  private readonly hazards: string[] = [];
  /** The kinds of note that come only once, and have come. */
  private readonly told = new Set<string>();

  constructor(
    private readonly problem: Problem,
    private readonly onNote?: (note: string) => void,
  ) {
    const hazards = hazardsOf(problem);
    this.add([...remarksOn(problem), ...seriesEnds(problem, problem.endTime), ...hazards], hazards);
  }

  add(notes: readonly string[], hazards: readonly string[] = []): void {
    this.all.push(...notes);
    this.hazards.push(...hazards);
    for (const note of notes) this.onNote?.(note);
  }

  private once(kind: string, note: string, isHazard = false): void {
    if (this.told.has(kind)) return;
    this.told.add(kind);
    this.add([note], isHazard ? [note] : []);
  }

  watchMonitors(values: Record<string, number>, time: number): void {
    const { problem } = this;
    let isWaiting = false;
    for (const { name, reductions } of problem.monitors) {
      const value = values[name];
      const read = statisticsAmong(
        problem,
        reductions.flatMap(({ integrand }) => integrand.fields),
      );
      // Those below a monitor that waits for a statistic may be computed from it.
      isWaiting ||= Number.isNaN(value) && read.some((statistic) => mayBePending(statistic, time));
      if (Number.isFinite(value) || (isWaiting && Number.isNaN(value))) continue;
      this.once(
        `monitor ${name}`,
        `the monitor ${name} is ${value} at t = ${formatNumber(time)}; use a condition where it may be undefined, as in dye > 0 ? dye * log(dye) : 0`,
      );
    }
  }

  watchDye({ fields: [mass], dye }: Totals, { dyeRange, clock }: Backend): void {
    if (!dye || !dyeRange || dyeRange.high === dyeRange.low) return;
    const share = dye.hidden / (mass * (dyeRange.high - dyeRange.low));
    if (!(share > MOST_HIDDEN_DYE)) return;
    this.once(
      'dye',
      `at t = ${formatNumber(clock.time)} the field dye is clamped to its initial range, which hides ${formatNumber(100 * share, 2)}% ` +
        'of dye, relative to the total mass; the integrals still include it, and a smaller cfl reduces it',
    );
  }

  watchBudget(budget: WaterBudget, { precision, clock }: Backend): void {
    if (closes(this.problem, budget)) return;
    const { remainder, start } = budget;
    const cause =
      precision === 'double'
        ? 'negative depths that were set to zero can do that, so use a smaller cfl or dt'
        : `the rounding in ${precision} precision can do that, so choose the precision "double"`;
    this.once(
      'budget',
      `the water budget does not close: by t = ${formatNumber(clock.time)} a volume of ${formatNumber(Math.abs(remainder), 3)} has ${remainder < 0 ? 'been lost' : 'appeared'}, ` +
        `where ${formatNumber(start, 3)} was there at the start and ${formatNumber(exchangeOf(budget), 3)} came in or went out; ${cause}`,
    );
  }

  /** Says once when a series has run out, cold gas is being heated, or a fixed Δt is too long for the flow so far. */
  watch({ peakSpeed, clock, retakes }: Backend): void {
    const due = [...seriesEnds(this.problem, clock.time), ...refundsColdGas(this.problem, retakes.count)];
    this.add(due.filter((note) => !this.all.includes(note)));
    const note = unstableStep(this.problem, peakSpeed, clock.time);
    if (note) this.once('step', note, true);
  }

  /** For a state from `setState`. A program may call that at every step, so each kind of note comes once. */
  watchChange(engine: Backend, rows: RowSource, doubt?: string): void {
    const { problem } = this;
    const dated = (note: string): string =>
      `after setState at t = ${formatNumber(engine.clock.time)}, ${note}`;
    if (doubt) {
      const better =
        engine.kind === 'gpu' && engine.precision === 'single' && !hasWeights(problem)
          ? '"extended" or "double"'
          : '"double"';
      const note = `${engine.precision} precision may give a wrong result, since ${doubt}; create the simulation with the precision ${better}`;
      this.once('precision', dated(note));
    }
    if (!this.told.has('scheme')) {
      const watcher = watchState(problem);
      const row = new Float64Array(problem.grid.nx * equationOf(problem).fields.length);
      for (let j = 0; j < problem.grid.ny; j++) {
        rows(j, row);
        watcher.see(j, row);
      }
      const notes = watcher.notes();
      if (notes.length > 0) this.told.add('scheme');
      this.add(notes.map(dated));
    }
    this.watch(engine);
  }

  /** For the end of a run. */
  async watchSlopes(engine: Backend): Promise<void> {
    if (!this.problem.bed || !builtInLayers({ ...this.problem, asksGreatestDepth: false }).includes('h_max'))
      return;
    if (hasFriction(this.problem) && dries(this.problem)) return;
    const flow = steepFlow(this.problem, engine.bed);
    await engine.read(flow.see, new Pacer());
    this.add(flow.notes());
  }

  explain(error: Error): Error {
    return error instanceof UnphysicalStateError
      ? faultError(this.problem, error.fault, this.hazards)
      : error;
  }
}
