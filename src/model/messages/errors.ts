/** A failure that the user can act on. Its message names the cause and, where there is one, the remedy. */
export class CornerfluxError extends Error {
  override name = 'CornerfluxError';
}

/** Where in a file a mistake is. Lines count from 1. */
export interface InputLocation {
  file?: string;
  line?: number;
  key?: string;
}

/** A mistake in a case, an option or a data file. */
export class InputError extends CornerfluxError {
  override name = 'InputError';

  constructor(
    readonly reason: string,
    readonly location: InputLocation = {},
  ) {
    const { file, line, key } = location;
    const place = file !== undefined && line !== undefined ? `${file}:${line}` : file;
    super([place, key, reason].filter(Boolean).join(': '));
  }
}

/** The cell in which a run first left the physical states. Cells count from 0 at the lower left. */
export interface Fault {
  step: number;
  time: number;
  cell: [number, number];
  position: [number, number];
  field: string;
  value: number;
}

/** The scheme produced a non-finite value, or a density, pressure or depth that is not positive. */
export class UnphysicalStateError extends CornerfluxError {
  override name = 'UnphysicalStateError';

  constructor(
    message: string,
    readonly fault: Fault,
  ) {
    super(message);
  }
}

/** WebGPU is missing, or the device was lost, ran out of memory or refused a call. */
export class GpuError extends CornerfluxError {
  override name = 'GpuError';

  constructor(
    readonly kind: 'unavailable' | 'lost' | 'out-of-memory' | 'refused',
    message: string,
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Engines and compiled libraries have no class for it, only words. */
export function isOutOfMemory(error: unknown): boolean {
  return (
    !(error instanceof CornerfluxError) &&
    /allocation failed|(could not|cannot|failed to) allocate|out of memory/i.test(messageOf(error))
  );
}

/** The device cannot run in `extended`. */
export class PairTrialError extends GpuError {
  /** For a caller that goes on without the GPU. */
  readonly fallbackNote: string;

  constructor(finding: string) {
    super(
      'unavailable',
      `${finding}. Use the cpu backend, or single precision if f32 is enough for this run.`,
    );
    this.fallbackNote = `${finding}. The CPU runs in its place`;
  }
}
