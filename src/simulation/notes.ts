import { UnphysicalStateError } from '../model/errors.js';
import { faultError } from '../model/faults.js';
import { hazardsOf, remarksOn, unstableStep } from '../model/hazards.js';
import type { Problem } from '../model/problem.js';
import type { Backend } from './backend.js';

/** What one run's user has been told, starting with all that the problem alone shows. */
export class Notes {
  readonly all: string[] = [];
  /** Those that could explain a failure. */
  private readonly hazards: string[] = [];
  private hasUnstableStep = false;

  constructor(
    private readonly problem: Problem,
    private readonly onNote?: (note: string) => void,
  ) {
    const hazards = hazardsOf(problem);
    this.add([...remarksOn(problem), ...hazards], hazards);
  }

  add(notes: readonly string[], hazards: readonly string[] = []): void {
    this.all.push(...notes);
    this.hazards.push(...hazards);
    for (const note of notes) this.onNote?.(note);
  }

  /** Says once when a fixed Δt is too long for the flow so far. */
  watchStep({ peakSpeed, clock }: Backend): void {
    const note = !this.hasUnstableStep && unstableStep(this.problem, peakSpeed, clock.time);
    if (!note) return;
    this.hasUnstableStep = true;
    this.add([note], [note]);
  }

  explain(error: Error): Error {
    return error instanceof UnphysicalStateError
      ? faultError(this.problem, error.fault, this.hazards)
      : error;
  }
}
