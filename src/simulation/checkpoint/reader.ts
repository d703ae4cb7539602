import type { CaseOptions } from '../../cases/definition.js';
import { resolveSource } from '../../cases/load.js';
import type { KernelName } from '../../gpu/state/layout.js';
import { formatShape, type NumberArray } from '../../io/numpy/npy.js';
import { readNpz, type StoredArray } from '../../io/numpy/npz.js';
import { LAYER_WIDTHS } from '../../model/layers.js';
import { InputError } from '../../model/messages/errors.js';
import { findViolation } from '../../model/messages/faults.js';
import { historyColumns } from '../../model/observing/history.js';
import { floatsPerLayerCell, plainCodec } from '../../model/precision/deviations.js';
import { floatsPerCell, type Precision } from '../../model/precision/precision.js';
import {
  holdsSurface,
  equationOf,
  hasDye,
  layersOf,
  type Problem,
  type Series,
} from '../../model/problem.js';
import type { Side } from '../../model/boundaries/kinds.js';
import { countsCrossings, CROSSING_PARTS, faceCount } from '../../model/boundaries/crossings.js';
import type { Clock, Deviations, ExactState, Reference, Retakes, RowSource } from '../../model/state.js';
import type { Fields } from '../measuring/fields.js';
import type { Ledger } from '../measuring/water-budget.js';
import { restartFrom } from '../restart.js';
import type { BackendOptions } from '../set-up/start.js';
import { Solver } from '../solver.js';
import {
  FIRST_WITH_CARRIED_DYE,
  FORMAT_VERSION,
  LAYER_ARRAYS,
  OLDEST_FORMAT_VERSION,
  type RunRecords,
} from './format.js';
import { METADATA, type Metadata } from './metadata.js';

const MAX_METADATA_BYTES = 16 * 2 ** 20;

export interface Checkpoint {
  readonly file: string;
  readonly records: RunRecords;
  /** With `records.source`, gives the problem again. */
  readonly options: CaseOptions;
  readonly problem: Problem;
  readonly clock: Clock;
  readonly retakes?: Retakes;
  readonly ledger?: Ledger;
  readonly crossed?: Float64Array;
  readonly state: ExactState;
  /** From a version whose state has no layer for the dye. */
  readonly plainDye?: Float64Array;
  readonly kernel?: KernelName;
  /** What the GPU goes on in. Without one, `auto` decides. */
  readonly precision?: Precision;
  readonly unperturbed?: Fields;
}

function damaged(file: string, detail: string): InputError {
  return new InputError(`the checkpoint is damaged: ${detail}`, { file });
}

/** The arrays of a checkpoint, each checked against the shape and type that it must have. */
class Contents {
  readonly version: number;
  private readonly arrays: Map<string, StoredArray>;

  constructor(
    bytes: Uint8Array,
    readonly file: string,
  ) {
    this.arrays = readNpz(bytes, file);
    if (!this.arrays.has('format_version')) {
      throw new InputError(
        'this archive is not a checkpoint; a run writes its checkpoint to checkpoint.npz',
        { file },
      );
    }
    const [version] = this.array('format_version', [], Float64Array);
    this.version = version;
    if (Number.isInteger(version) && version >= OLDEST_FORMAT_VERSION && version <= FORMAT_VERSION) return;
    if (!(version > FORMAT_VERSION)) throw damaged(file, `its format version is ${version}`);
    throw new InputError(
      `the checkpoint has format version ${version}, and this Cornerflux reads up to ${FORMAT_VERSION}; install a newer one`,
      { file },
    );
  }

  length(name: string, most: number, axis = 0): number {
    const length = this.arrays.get(name)?.shape()[axis] ?? 0;
    if (length > most) throw damaged(this.file, `${name} is far too long`);
    return length;
  }

  array<T extends NumberArray>(name: string, shape: number[], Type: new (length: number) => T): T {
    const stored = this.arrays.get(name);
    if (!stored) throw damaged(this.file, `${name} is missing`);
    if (stored.shape().join() !== shape.join())
      throw damaged(this.file, `${name} should have shape ${formatShape(shape)}`);
    const { values } = stored.read();
    if (!(values instanceof Type)) throw damaged(this.file, `${name} has the wrong type`);
    // A monitor may be undefined.
    for (let n = 0; n < values.length && name !== 'history'; n++) {
      if (!Number.isFinite(values[n])) throw damaged(this.file, `${name} holds ${values[n]}`);
    }
    return values;
  }

  metadata(): Metadata {
    const json = this.array('metadata', [this.length('metadata', MAX_METADATA_BYTES)], Uint8Array);
    try {
      return METADATA.parse(JSON.parse(new TextDecoder().decode(json)));
    } catch {
      throw damaged(this.file, 'its metadata cannot be read');
    }
  }
}

function stateIn(contents: Contents, { backend, gpu, cpu }: Metadata, problem: Problem): ExactState {
  const { nx, ny } = problem.grid;
  const { fields } = equationOf(problem);
  const held = layersOf(problem).filter(
    (name) => name !== 'dye' || contents.version >= FIRST_WITH_CARRIED_DYE,
  );
  const deviationsFrom = (reference: Reference, precision: Precision): Deviations => {
    if (reference.rest.length !== fields.length)
      throw damaged(contents.file, 'its reference state does not fit its equation');
    const read = (name: string, floats: number): Float32Array =>
      contents.array(name, [ny, nx, floats], Float32Array);
    const layers = held.map(
      (name) => [name, read(`device_${LAYER_ARRAYS[name]}`, floatsPerLayerCell(name, precision))] as const,
    );
    return {
      precision,
      reference,
      deviations: read('deviations', floatsPerCell(precision)),
      layers: Object.fromEntries(layers),
    };
  };
  if (gpu) return { kind: 'gpu', device: { ...gpu, ...deviationsFrom(gpu.reference, gpu.precision) } };
  if (cpu?.reference) return { kind: 'cpu', memo: cpu, device: deviationsFrom(cpu.reference, 'single') };
  const read = (name: string): Float64Array => contents.array(name, [ny, nx], Float64Array);
  return {
    kind: backend === 'reference' ? backend : 'cpu',
    memo: cpu,
    fields: Object.fromEntries(fields.map((name) => [name, read(name)])),
    layers: Object.fromEntries(
      held.map((name) => [
        name,
        name === 'dye'
          ? contents.array(LAYER_ARRAYS.dye, [ny, nx, LAYER_WIDTHS.dye], Float64Array)
          : read(name),
      ]),
    ),
    surface: cpu && holdsSurface(problem) ? read('cpu_surface') : undefined,
  };
}

/** From a version that held the dye itself, in f64, in f32 or in pairs. */
function plainDyeIn(contents: Contents, { grid: { nx, ny } }: Problem, state: ExactState): Float64Array {
  if ('fields' in state) return contents.array('dye', [ny, nx], Float64Array);
  const codec = plainCodec(1, state.device.precision === 'extended');
  const dye = new Float64Array(nx * ny);
  codec.decode(contents.array('device_dye', [ny, nx, codec.floats], Float32Array), new Float64Array(), dye);
  return dye;
}

export function readCheckpoint(bytes: Uint8Array, file: string): Checkpoint {
  const contents = new Contents(bytes, file);
  const metadata = contents.metadata();
  const { stored, gpu } = metadata;
  const [nx, ny] = metadata.options.cells;
  const fieldsOf = (prefix: string, names: readonly string[]): Fields =>
    Object.fromEntries(names.map((name) => [name, contents.array(prefix + name, [ny, nx], Float64Array)]));
  const seriesOf = (side: Side): Series => {
    const length = contents.length(`series_${side}`, Infinity, 1);
    const both = contents.array(`series_${side}`, [2, length], Float64Array);
    return { times: both.subarray(0, length), values: both.subarray(length) };
  };

  const options = {
    ...metadata.options,
    // Format 1 was written before rotation limited the step.
    ...(contents.version === 1 && { coriolisLimit: false }),
    initial: fieldsOf('initial_', stored.initial),
    series: Object.fromEntries(stored.series.map((side) => [side, seriesOf(side)])),
    extent: stored.extent,
    bed: stored.bed ? fieldsOf('', ['b']).b : undefined,
  };
  const problem = resolveSource(metadata.case, options);
  const { fields } = equationOf(problem);
  const state = stateIn(contents, metadata, problem);

  const hasPlainDye = hasDye(problem) && contents.version < FIRST_WITH_CARRIED_DYE;
  const width = historyColumns(problem).length - Number(hasPlainDye);
  const rows = contents.length('history', MAX_METADATA_BYTES);
  const values = contents.array('history', [rows, width], Float64Array);
  const history = Array.from({ length: rows }, (_, row) => [
    ...values.subarray(row * width, (row + 1) * width),
    ...(hasPlainDye ? [NaN] : []),
  ]);
  const frameTimes = [
    ...contents.array('frame_times', [contents.length('frame_times', MAX_METADATA_BYTES)], Float64Array),
  ];
  return {
    file,
    records: { source: metadata.case, schedule: metadata.schedule, history, frameTimes },
    options,
    problem,
    clock: metadata.clock,
    retakes: metadata.retakes && { stepFactor: metadata.retakes.caution, count: metadata.retakes.count },
    ledger: metadata.waterBudget,
    crossed:
      metadata.waterBudget && countsCrossings(problem)
        ? contents.array('crossed', [faceCount(problem), CROSSING_PARTS], Float64Array)
        : undefined,
    state,
    plainDye: hasPlainDye ? plainDyeIn(contents, problem, state) : undefined,
    kernel: gpu?.kernel,
    precision: contents.version === 1 ? 'single' : gpu?.precision,
    unperturbed: metadata.perturbed ? fieldsOf('unperturbed_', fields) : undefined,
  };
}

/** Goes on from a checkpoint, on any backend. `problem` may differ from its own in the end time. */
export function resumeFrom(
  checkpoint: Checkpoint,
  options: BackendOptions,
  problem = checkpoint.problem,
): Promise<Solver> {
  const { clock, state, unperturbed, kernel, precision, file } = checkpoint;
  const restart = restartFrom(problem, clock, state, checkpoint.plainDye);
  const checked =
    (source: RowSource): RowSource =>
    (j, out) => {
      source(j, out);
      const violation = findViolation(problem, out);
      if (violation) throw damaged(file, `${violation.field} is ${violation.value} in row ${j}`);
    };
  const rows: typeof restart.rows = (bed) => checked(restart.rows(bed));
  return Solver.create(
    problem,
    { ...options, kernel: options.kernel ?? kernel },
    {
      ...restart,
      rows,
      unperturbed,
      retakes: checkpoint.retakes,
      ledger: checkpoint.ledger,
      crossed: checkpoint.crossed,
      precision: precision ?? restart.precision,
    },
  );
}
