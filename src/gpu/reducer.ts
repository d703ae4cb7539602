// The host's side of shaders/monitors: a monitor's reduction over all cells, with only its columns' results read back.

import { COLUMN_FLAGS, PAIR_RANGE, ROWS_PER_COLUMN } from '../../shaders/monitors/columns.js';
import { toPair } from '../../shaders/precision/double-single.js';
import { hasPairForm } from '../../shaders/prelude.js';
import { PairTrialError } from '../model/messages/errors.js';
import { lookupValues, type Lookup } from '../model/observing/integrands.js';
import { COMBINE, type Reduction } from '../model/observing/monitor.js';
import { LANES } from '../model/precision/precision.js';
import { tryPairArithmetic } from './device/pair-trial.js';
import { submit, type Dispatch } from './device/pipeline.js';
import { planGhosts } from './plans/ghosts.js';
import { planPasses, type BandPlan, type StepResources } from './plans/resources.js';
import { VECTOR_BYTES } from './state/layout.js';

interface Plan {
  readonly launch: BandPlan;
  readonly lookups: readonly Lookup[];
  readonly values: Float32Array;
  readonly buffer: GPUBuffer;
  readonly columns: GPUBuffer;
  /** For each copy of the state, where the integrand reads a cell's neighbours. */
  readonly ghosts?: Dispatch[][];
}

export class Reducer {
  private readonly plans = new Map<Reduction, Plan | undefined>();
  private hasPairs?: Promise<boolean>;
  /** The columns of each band, and the bytes that a band has for them. */
  private readonly counts: number[];
  private readonly size: number;

  constructor(private readonly resources: StepResources) {
    const { state, context } = resources;
    this.counts = state.bands.map(({ rows }) => context.problem.grid.nx * Math.ceil(rows / ROWS_PER_COLUMN));
    // Each band's part starts on a multiple of 256 bytes, as a binding must.
    this.size = 256 * Math.ceil((Math.max(...this.counts) * VECTOR_BYTES) / 256);
  }

  /** Compiles what `reduce` needs. */
  async prepare(reduction: Reduction): Promise<void> {
    if (!this.plans.has(reduction)) this.plans.set(reduction, await this.plan(reduction));
  }

  /** Whether the device has a shader for a prepared reduction. */
  takes(reduction: Reduction): boolean {
    return this.plans.get(reduction) !== undefined;
  }

  /** The sum, the maximum or the minimum. Nothing where the device cannot vouch for it, and the host must find it. */
  async reduce(reduction: Reduction, time: number): Promise<number | undefined> {
    const plan = this.plans.get(reduction);
    if (!plan || !this.sendLookups(plan, time)) return undefined;
    const { pool, state } = this.resources;
    const { counts, size } = this;
    const dispatches = plan.launch(state.current, (n) => ({
      lookups: plan.buffer,
      columns: { buffer: plan.columns, offset: n * size, size },
    }));
    submit(pool, [...(plan.ghosts?.[state.current] ?? []), ...dispatches]);
    const results = await pool.read(plan.columns);

    const { start, join } = COMBINE[reduction.kind as keyof typeof COMBINE];
    let [total, largest, flags] = [start, 0, 0];
    counts.forEach((count, n) => {
      const columns = new Float32Array(results, n * size, count * LANES);
      for (let at = 0; at < columns.length; at += LANES) {
        if (columns[at + 3] & COLUMN_FLAGS.isAllSolid) continue;
        total = join(total, columns[at] + columns[at + 1]);
        largest = Math.max(largest, columns[at + 2]);
        flags |= columns[at + 3];
      }
    });
    const isTooSmall = largest < PAIR_RANGE.least && (largest > 0 || flags & COLUMN_FLAGS.hasUnderflowed);
    return flags & COLUMN_FLAGS.isLost || isTooSmall || !Number.isFinite(total) ? undefined : total;
  }

  private async plan(reduction: Reduction): Promise<Plan | undefined> {
    const { pool, context } = this.resources;
    const { nx, ny } = context.problem.grid;
    this.hasPairs ??= tryPairArithmetic(pool.device).then(
      () => hasPairForm(context.problem),
      (error: unknown) => (error instanceof PairTrialError ? false : Promise.reject(error as Error)),
    );
    const { reductionKernel } = await import('../../shaders/monitors/reduction.js');
    const written = (await this.hasPairs) && reductionKernel(context, reduction);
    if (!written) return undefined;
    const { kernel, lookups } = written;
    const values = new Float32Array(2 * lookups.reduce((sum, { axis }) => sum + (axis === 'x' ? nx : ny), 1));
    return {
      launch: await planPasses(this.resources, kernel),
      lookups,
      values,
      buffer: pool.create('lookups', values.byteLength),
      columns: pool.create('monitor columns', this.size * this.counts.length),
      ghosts: reduction.integrand.fields.includes('vorticity') ? await planGhosts(this.resources) : undefined,
    };
  }

  /** Says whether f32 has room for them. */
  private sendLookups({ lookups, values, buffer }: Plan, time: number): boolean {
    let place = 0;
    for (const lookup of lookups) {
      let largest = 0;
      for (const value of lookupValues(lookup, this.resources.context.problem.grid, time)) {
        // The shader takes what is too large for lost, which matters only if the integrand uses it there.
        values.set(
          Math.abs(value) <= PAIR_RANGE.most ? toPair(value) : [2 * PAIR_RANGE.most, 0],
          2 * place++,
        );
        largest = Math.max(largest, Math.abs(value) || 0);
      }
      if (largest > 0 && largest < PAIR_RANGE.least) return false;
    }
    this.resources.pool.write(buffer, values);
    return true;
  }
}
