// The part that holds the cells, exactly as their backend does.

import * as z from 'zod/mini';
import { KERNELS, type KernelName } from '../../../gpu/state/layout.js';
import { CARRIED, showDye } from '../../../model/dye.js';
import { widthOf } from '../../../model/layers.js';
import { Pacer } from '../../../model/pacer.js';
import { floatsPerLayerCell, plainCodec } from '../../../model/precision/deviations.js';
import { floatsPerCell, LANES, PRECISIONS, type Precision } from '../../../model/precision/precision.js';
import { equationOf, hasDye, holdsSurface, layersOf, type Problem } from '../../../model/problem.js';
import { flattenBed } from '../../../model/sampling.js';
import type {
  Deviations,
  DyeRange,
  ExactState,
  LayerName,
  Reference,
  WholeFields,
} from '../../../model/state.js';
import { nonNegative, positive, type ArchiveReader, type ArchiveWriter } from '../archive.js';
import { FIRST_WITH_CARRIED_DYE } from '../format.js';
import { runPart } from '../part.js';

/** Each layer's array. In f32 its name starts with `device_`. */
const arrayOf = (name: LayerName): string =>
  name === 'dye' ? 'carried_dye' : name === 'h_max' ? name : `statistic_${name}`;

const reference = z.object({ rest: z.readonly(z.array(z.number())), bed: z.number() });

const METADATA = z.object({
  /** These two came with format 4. Before it, the CPU backend wrote a checkpoint that has no `gpu`, in `double`. */
  backend: z.optional(z.enum(['gpu', 'cpu', 'reference'])),
  cpu: z.optional(
    z.object({
      /** Only in `single`. */
      reference: z.optional(reference),
      maxSpeed: nonNegative,
      faintest: z.object({ state: nonNegative, dye: nonNegative }),
    }),
  ),
  gpu: z.optional(
    z.object({
      kernel: z.enum(KERNELS),
      /** Format 1 has none. */
      precision: z._default(z.enum(PRECISIONS), 'single'),
      reference,
      tick: positive,
      maxSpeed: positive,
    }),
  ),
});

function saveDeviations(
  problem: Problem,
  { precision, deviations, layers }: Deviations,
  archive: ArchiveWriter,
): void {
  archive.cells('deviations', floatsPerCell(precision), deviations);
  for (const [name, values] of Object.entries(layers) as [LayerName, Float32Array][])
    archive.cells(`device_${arrayOf(name)}`, floatsPerLayerCell(problem, name, precision), values);
}

function saveWhole(
  problem: Problem,
  { fields, layers, surface }: WholeFields,
  archive: ArchiveWriter,
  range?: DyeRange,
): void {
  const { dye, h_max } = layers;
  archive.fields({ ...fields, h_max, cpu_surface: surface });
  for (const name of layersOf(problem).filter((name) => name !== 'h_max'))
    archive.cells(arrayOf(name), widthOf(problem, name), layers[name]!);
  archive.fields({ dye: dye && showDye(dye, range!, new Float64Array(dye.length / CARRIED.width)) });
}

function restoreState(
  { backend, gpu, cpu }: z.infer<typeof METADATA>,
  archive: ArchiveReader,
  problem: Problem,
  layers: readonly LayerName[],
): ExactState {
  const { fields } = equationOf(problem);
  const eachLayer = <T>(read: (name: LayerName) => T): Record<string, T> =>
    Object.fromEntries(layers.map((name) => [name, read(name)]));
  const mayBeUndefined = (name: LayerName): boolean => problem.statisticFormulas?.has(name) ?? false;
  const deviationsFrom = (reference: Reference, precision: Precision): Deviations => {
    if (reference.rest.length !== fields.length)
      throw archive.damaged('its reference state does not fit its equation');
    return {
      precision,
      reference,
      deviations: archive.cells('deviations', floatsPerCell(precision), Float32Array),
      layers: eachLayer((name) =>
        archive.cells(
          `device_${arrayOf(name)}`,
          floatsPerLayerCell(problem, name, precision),
          Float32Array,
          mayBeUndefined(name),
        ),
      ),
    };
  };
  if (gpu) {
    const { precision, reference, tick, maxSpeed } = gpu;
    return { kind: 'gpu', device: { tick, maxSpeed, ...deviationsFrom(reference, precision) } };
  }
  if (cpu?.reference) return { kind: 'cpu', memo: cpu, device: deviationsFrom(cpu.reference, 'single') };
  return {
    kind: backend === 'reference' ? backend : 'cpu',
    memo: cpu,
    fields: archive.fields(fields),
    layers: eachLayer((name) =>
      name === 'h_max'
        ? archive.field(name)
        : archive.cells(arrayOf(name), widthOf(problem, name), Float64Array, mayBeUndefined(name)),
    ),
    surface: cpu && holdsSurface(problem) ? archive.field('cpu_surface') : undefined,
  };
}

/** From a format that held the dye itself: in f64, in f32 or in pairs. */
function restorePlainDye(archive: ArchiveReader, state: ExactState): Float64Array {
  if ('fields' in state) return archive.field('dye');
  const codec = plainCodec(1, state.device.precision === 'extended');
  const held = archive.cells('device_dye', codec.floats, Float32Array);
  const dye = new Float64Array(held.length / codec.floats);
  codec.decode(held, new Float64Array(), dye);
  return dye;
}

export const state = runPart({
  metadata: METADATA.shape,
  numbersPerCell: (problem, precision) =>
    (precision === 'extended' ? LANES : equationOf(problem).fields.length) +
    (problem.bed ? (precision === 'double' && holdsSurface(problem) ? 2 : 1) : 0) +
    layersOf(problem).reduce((sum, name) => sum + widthOf(problem, name), hasDye(problem) ? 1 : 0),
  async save({ problem, engine }, whole) {
    const exact = await whole.inBands(async (band, archive) => {
      const rows = await engine.readExact(new Pacer(), band);
      if ('device' in rows) saveDeviations(problem, rows.device, archive);
      else saveWhole(problem, rows, archive, engine.dyeRange);
      archive.fields({ b: problem.bed && flattenBed(problem, engine.bed, band) });
      return rows;
    });
    if (exact.kind === 'gpu') {
      const { precision, reference, tick, maxSpeed } = exact.device;
      const kernel = engine.kernel as KernelName;
      return { backend: exact.kind, gpu: { kernel, precision, reference, tick, maxSpeed } };
    }
    const reference = 'device' in exact ? exact.device.reference : undefined;
    return { backend: exact.kind, cpu: exact.memo && { ...exact.memo, reference } };
  },
  restore(saved, archive, problem) {
    const hasPlainDye = hasDye(problem) && archive.version < FIRST_WITH_CARRIED_DYE;
    const layers = layersOf(problem).filter((name) => name !== 'dye' || !hasPlainDye);
    const state = restoreState(saved, archive, problem, layers);
    const precision = 'device' in state ? state.device.precision : undefined;
    return {
      state,
      plainDye: hasPlainDye ? restorePlainDye(archive, state) : undefined,
      kernel: saved.gpu?.kernel,
      // Format 1 was written when the GPU had no other.
      precision: archive.version === 1 ? 'single' : precision,
    };
  },
});
