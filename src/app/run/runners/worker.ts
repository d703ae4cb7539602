// All that is too slow for the page's own thread: the CPU backend, the cross-check and encoding files.

import { expose } from 'comlink';
import { resolveSource } from '../../../cases/load.js';
import { snapshotToNpz } from '../../../io/numpy/npz.js';
import type { Figure } from '../../../io/pictures/figure.js';
import type { Picture } from '../../../io/pictures/picture.js';
import { imageToPng, pictureToPng, type Image } from '../../../io/pictures/png.js';
import { snapshotToVti } from '../../../io/vti.js';
import { Pacer } from '../../../model/pacer.js';
import type { PrecisionChoice } from '../../../model/precision/precision.js';
import type { Snapshot } from '../../../model/state.js';
import { readCheckpoint, resumeFrom } from '../../../simulation/checkpoint/reader.js';
import { judge } from '../../../simulation/cross-check/cross-check.js';
import type { Recording } from '../../../simulation/cross-check/recording.js';
import { energySpectrum, type Spectrum } from '../../../simulation/measuring/spectrum.js';
import { Solver } from '../../../simulation/solver.js';
import type { HostValues } from '../../field/host-field.js';
import { hostValues } from '../../field/host-values.js';
import type { ViewField } from '../../field/view-fields.js';
import { summariseCheck, type CheckOutcome } from '../check-outcome.js';
import type { PortableProblem } from '../config.js';
import { bytesOfBlob, chunksToBlob } from '../storage/blobs.js';
import { statusOf, type RunnerStatus } from './runner.js';
import { SolverCalls } from './solver-calls.js';
import './worker-errors.js';

export class Assistant extends SolverCalls {
  protected solver!: Solver;

  /** Without a `precision`, a run goes on in its checkpoint's. */
  async start(
    { source, options }: PortableProblem,
    precision?: PrecisionChoice,
    checkpoint?: Blob,
  ): Promise<void> {
    const problem = resolveSource(source, options);
    const settings = { backend: 'cpu', standsIn: true, precision } as const;
    this.solver = checkpoint
      ? await resumeFrom(readCheckpoint(await bytesOfBlob(checkpoint), 'checkpoint'), settings, problem)
      : await Solver.create(problem, settings);
  }

  status(): RunnerStatus {
    return statusOf(this.solver);
  }

  fieldValues(field: ViewField): Promise<HostValues> {
    return hostValues(this.solver, field);
  }

  async judge(
    { source, options }: PortableProblem,
    recording: Recording,
    onProgress: (fraction: number) => void,
  ): Promise<CheckOutcome> {
    const problem = resolveSource(source, options);
    const { report, compared } = await judge(problem, recording, new Pacer(undefined, onProgress));
    return summariseCheck(problem, report, compared);
  }

  encode(format: 'npz' | 'vti', { source, options }: PortableProblem, snapshot: Snapshot): Promise<Blob> {
    return chunksToBlob(
      format === 'npz' ? snapshotToNpz(snapshot) : snapshotToVti(resolveSource(source, options), snapshot),
    );
  }

  spectrum({ source, options }: PortableProblem, snapshot: Snapshot): Spectrum {
    return energySpectrum(resolveSource(source, options), snapshot);
  }

  async drawFigure(figure: Figure): Promise<Image> {
    return (await import('../../../io/pictures/figure.js')).drawFigure(figure);
  }

  async encodeFigure(figure: Figure, description: string): Promise<Blob> {
    return chunksToBlob([imageToPng(await this.drawFigure(figure), description)], 'image/png');
  }

  encodePng(picture: Picture, description: string): Promise<Blob> {
    return chunksToBlob([pictureToPng(picture, description)], 'image/png');
  }
}

expose(new Assistant());
