import { messageOf } from '../model/messages/errors.js';
import { encodeModule, f64, OP, v128 } from './compiler/wasm.js';

/** Why this place cannot run the CPU backend, if it cannot: a clause. */
export function obstacleToSimd(): string | undefined {
  if (typeof WebAssembly === 'undefined') return 'WebAssembly is turned off here';
  const code = v128(new Int32Array(4)) + OP.drop + f64(0);
  const trial = encodeModule([{ name: 'trial', parameters: [], locals: [], code }], false);
  if (!WebAssembly.validate(trial)) return 'WebAssembly has no SIMD here';
  try {
    // A page's security policy can forbid the first, and a limit on the address space the second.
    new WebAssembly.Module(trial);
    new WebAssembly.Memory({ initial: 1 });
    return undefined;
  } catch (error) {
    return `WebAssembly is not allowed here (${messageOf(error)})`;
  }
}
