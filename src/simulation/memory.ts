// Says what to do about a want of memory.

import { host } from '../host/host.js';
import { InputError, isOutOfMemory, messageOf } from '../model/messages/errors.js';
import { formatBytes, formatCells } from '../model/messages/wording.js';
import type { Problem } from '../model/problem.js';

const gridOf = ({ grid }: Problem): string => `a grid of ${formatCells([grid.nx, grid.ny])}`;

export function checkHostMemory(problem: Problem, bytes: number): void {
  const available = host().memoryBytes();
  if (bytes <= available) return;
  throw new InputError(
    `${gridOf(problem)} needs ${formatBytes(bytes)} of memory, and this machine has ${formatBytes(available)}; use fewer cells`,
  );
}

/** An `InputError` in place of an allocation that failed. Any other error stays as it is. */
export function explainMemory(error: unknown, problem?: Problem, bytes?: number): unknown {
  if (!isOutOfMemory(error)) return error;
  const need = bytes ? `${formatBytes(bytes)} of memory, which is not` : 'more memory than is';
  const remedy = /WebAssembly/.test(messageOf(error)) ? host().addressSpaceRemedy?.() : undefined;
  return new InputError(
    `${problem ? gridOf(problem) : 'the run'} needs ${need} available here; ${remedy ? `${remedy}, or ` : ''}use fewer cells`,
  );
}
