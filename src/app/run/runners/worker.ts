// All that is too slow for the page's own thread: the CPU backend, the cross-check and encoding files.
// A page without WebGPU starts with it, so whatever a run does not need is loaded on demand.

import { expose, proxy, type ProxyMarked } from 'comlink';
import { resolveSource } from '../../../cases/load.js';
import { snapshotToNpz } from '../../../io/numpy/npz.js';
import type { Figure } from '../../../io/pictures/figure/draw.js';
import type { Picture, ShownValues } from '../../../io/pictures/picture.js';
import type { Image } from '../../../io/pictures/png.js';
import { inView, type SolidInView } from '../../../io/pictures/solid.js';
import type { Grid } from '../../../model/grid.js';
import { describeHandChange } from '../../../model/messages/wording.js';
import { Pacer } from '../../../model/pacer.js';
import type { PrecisionChoice } from '../../../model/precision/precision.js';
import type { Problem } from '../../../model/problem.js';
import type { Snapshot } from '../../../model/state.js';
import type { Recording } from '../../../simulation/cross-check/recording.js';
import type { Spectrum } from '../../../simulation/measuring/spectrum.js';
import { Solver } from '../../../simulation/solver.js';
import { hostValues } from '../../field/host-values.js';
import type { ViewField } from '../../field/view-fields.js';
import type { CheckOutcome } from '../check-outcome.js';
import type { PortableProblem } from '../portable.js';
import { bytesOfBlob, chunksToBlob } from '../storage/blobs.js';
import { statusOf, type RunnerStatus } from './runner.js';
import { SolverCalls } from './solver-calls.js';
import './worker-errors.js';

export type FieldFormat = 'npz' | 'vti' | 'nc' | 'tif';

export class Assistant extends SolverCalls {
  protected solver!: Solver;
  private drawn?: Problem;

  /** Without a `precision`, a run goes on in its checkpoint's. */
  async start(
    { source, options, notes }: PortableProblem,
    precision?: PrecisionChoice,
    checkpoint?: Blob,
  ): Promise<void> {
    // The compiler loads meanwhile. The set-up imports it again, and reports a failure.
    import('../../../cpu/programs.js').catch(() => undefined);
    const problem = { ...resolveSource(source, options), notes };
    const settings = { backend: 'cpu', standsIn: true, precision } as const;
    if (checkpoint) {
      const { readCheckpoint, resumeFrom } = await import('../../../simulation/checkpoint/reader.js');
      this.solver = await resumeFrom(
        readCheckpoint(await bytesOfBlob(checkpoint), 'checkpoint'),
        settings,
        problem,
      );
    } else this.solver = await Solver.create(problem, settings);
  }

  /** For another run in the same worker. */
  another(): Assistant & ProxyMarked {
    return proxy(new Assistant());
  }

  end(): void {
    this.solver?.destroy();
  }

  status(): RunnerStatus {
    return statusOf(this.solver);
  }

  fieldValues(field: ViewField): Promise<ShownValues> {
    return hostValues(this.solver, field);
  }

  async judge(
    { source, options }: PortableProblem,
    recording: Recording,
    onProgress: (fraction: number) => void,
  ): Promise<CheckOutcome> {
    const problem = resolveSource(source, options);
    const { judge } = await import('../../../simulation/cross-check/cross-check.js');
    const { summariseCheck } = await import('../check-outcome.js');
    const { report, compared } = await judge(problem, recording, new Pacer(undefined, onProgress));
    return summariseCheck(problem, report, compared);
  }

  async encode(
    format: FieldFormat,
    { source, options }: PortableProblem,
    snapshot: Snapshot,
    { field, history, changedByHandAt }: { field: string; history: number[][]; changedByHandAt?: number },
  ): Promise<Blob> {
    const problem = resolveSource(source, options);
    switch (format) {
      case 'npz':
        return chunksToBlob(snapshotToNpz(problem, snapshot));
      case 'vti':
        return chunksToBlob((await import('../../../io/vti.js')).snapshotToVti(problem, snapshot));
      case 'nc': {
        const { snapshotToNetCdf } = await import('../../../io/output/netcdf.js');
        const note = changedByHandAt === undefined ? '' : ` Note: ${describeHandChange(changedByHandAt)}.`;
        const described = { ...problem, description: (problem.description + note).trim() };
        return chunksToBlob(snapshotToNetCdf(described, snapshot, source.text, history));
      }
      case 'tif': {
        const { snapshotToGeoTiff } = await import('../../../io/output/geotiff.js');
        return chunksToBlob(snapshotToGeoTiff(problem, snapshot, field), 'image/tiff');
      }
    }
  }

  async spectrum({ source, options }: PortableProblem, snapshot: Snapshot): Promise<Spectrum> {
    const { energySpectrum } = await import('../../../simulation/measuring/spectrum.js');
    return energySpectrum(resolveSource(source, options), snapshot);
  }

  /** The frames of a movie all have the same. */
  private shapeIn(bodied?: PortableProblem, grid?: Grid): SolidInView | undefined {
    if (!bodied) return undefined;
    this.drawn ??= resolveSource(bodied.source, bodied.options);
    return inView(this.drawn.solid, grid ?? this.drawn.grid);
  }

  /** `bodied` is the problem, where it has a solid. */
  async drawFigure(figure: Figure, bodied?: PortableProblem): Promise<Image> {
    const shape = this.shapeIn(bodied, figure.grid);
    const panels = figure.panels.map((panel) => ({ ...panel, picture: { ...panel.picture, shape } }));
    return (await import('../../../io/pictures/figure/draw.js')).drawFigure({ ...figure, panels });
  }

  async encodeFigure(figure: Figure, description: string, bodied?: PortableProblem): Promise<Blob> {
    const { imageToPng } = await import('../../../io/pictures/png.js');
    return chunksToBlob([imageToPng(await this.drawFigure(figure, bodied), description)], 'image/png');
  }

  async encodePng(picture: Picture, description: string, bodied?: PortableProblem): Promise<Blob> {
    const { pictureToPng } = await import('../../../io/pictures/png.js');
    return chunksToBlob(
      [pictureToPng({ ...picture, shape: this.shapeIn(bodied) }, description)],
      'image/png',
    );
  }
}

expose(new Assistant());
