import type { Kernel } from './kernel.js';
import { stateBinding } from './prelude.js';
import { wgsl } from './wgsl.js';

/** One vec4 read and written per invocation: it moves rows between bands, and is the benchmark's ceiling. */
export function copyKernel(workgroupSize: number): Kernel {
  const code = wgsl`
fn run(invocation: i32) {
  if (u32(invocation) < arrayLength(&next)) { next[invocation] = state[invocation]; }
}`;
  const bindings = { state: stateBinding('read'), next: stateBinding('read_write') };
  return { label: 'copy', workgroupSize, bindings, code };
}
