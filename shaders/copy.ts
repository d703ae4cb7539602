import type { Kernel } from './kernel.js';
import { wgsl } from './wgsl.js';

/** Copies `cells` vec4s, one per invocation: it moves rows between bands, and is the benchmark's ceiling. */
export function copyKernel(cells: number, workgroupSize: number): Kernel {
  const type = `array<vec4f, ${cells}>`;
  const code = wgsl`
fn run(invocation: i32) {
  if (invocation < ${cells}) { next[invocation] = state[invocation]; }
}`;
  const bindings = { state: { access: 'read', type }, next: { access: 'read_write', type } } as const;
  return { label: 'copy', workgroupSize, bindings, code };
}
