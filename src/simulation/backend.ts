import type { ChangeOver } from '../cpu/native.js';
import type { Reducer } from '../gpu/reducer.js';
import type { KernelName } from '../gpu/state/layout.js';
import type { Tuner } from '../gpu/tuning/tuner.js';
import type { Measured } from '../model/observing/monitor.js';
import type { Pacer } from '../model/pacer.js';
import type { CpuPrecision, Precision } from '../model/precision/precision.js';
import type {
  BedRows,
  Clock,
  DyeRange,
  ExactState,
  LayerName,
  Retakes,
  RowSource,
  RowSpan,
  RowVisitor,
  StatePart,
  Totals,
} from '../model/state.js';
import type { TakenStep } from '../model/stepping/retakes.js';
import type { Survey } from './precision/survey.js';

/** What the time loop needs of a backend. Calls must not overlap. */
export interface Backend {
  readonly kind: 'gpu' | 'cpu' | 'reference';
  readonly adapter: string;
  readonly kernel: KernelName | 'cpu';
  readonly precision: Precision | CpuPrecision;
  /** On the GPU. */
  readonly tuner?: Tuner;
  readonly reducer?: Reducer;
  /** On the CPU. */
  readonly threads?: number;
  readonly changeOver?: ChangeOver;
  readonly bed: BedRows;
  readonly dyeRange?: DyeRange;
  readonly clock: Clock;
  readonly retakes: Retakes;
  /** The size of the next full step. */
  readonly timeStep: number;
  /** The largest wave speed that a step has started with. */
  readonly peakSpeed: number;
  /** Seconds that a batch costs however short it is. */
  readonly latency: number;
  readonly memoryBytes: number;
  /** One batch: at most `maxSteps`, and landing on `targetTime` if it gets that far. */
  advance(maxSteps: number, targetTime: number): Promise<void>;
  /** The last batch's last steps. */
  recentSteps(count: number): TakenStep[];
  /** Visits the conserved fields of each row, interleaved, or else a part of the state. */
  read(visit: RowVisitor, pacer: Pacer, part?: StatePart): Promise<void>;
  /**
   * Where a read is a long wait: fetches `parts` in one, for `work` to read. What `work` asks of `totals` and the
   * `reducer` before it first waits shares that wait.
   */
  holding?<T>(parts: readonly StatePart[], work: () => Promise<T>): Promise<T>;
  /** With a span, its arrays hold only those rows. */
  readExact(pacer: Pacer, span?: RowSpan): Promise<ExactState>;
  write(rows: RowSource, pacer: Pacer): Promise<void>;
  writeLayer(layer: LayerName, rows: RowSource, pacer: Pacer): Promise<void>;
  totals(): Promise<Totals>;
  /** On the CPU: the totals and the monitors' reductions, by a program that the first call compiles. */
  measure?(): Promise<Measured>;
  destroy(): void;
}

/** A backend, and what its user should hear of how it was chosen. Reasons are clauses to follow "since". */
export interface Chosen<T extends Backend = Backend> {
  readonly engine: T;
  /** In f32, what it was fitted to. */
  readonly survey?: Survey;
  /** Why `auto` took this precision. */
  readonly reason?: string;
  /** Why `auto` took the CPU. */
  readonly whyCpu?: string;
  readonly notes: readonly string[];
  /** Those of the notes that could explain a failure. */
  readonly hazards?: readonly string[];
}
