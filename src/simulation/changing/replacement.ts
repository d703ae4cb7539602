import { Pacer } from '../../model/pacer.js';
import type { Layers, RowSource } from '../../model/state.js';
import type { Backend } from '../backend.js';

/** New cells for a running backend. What is left out stays as it is. */
export interface Replacement {
  readonly rows?: RowSource;
  readonly layers: Layers<RowSource>;
}

export async function writeReplacement(engine: Backend, { rows, layers }: Replacement): Promise<void> {
  if (rows) await engine.write(rows, new Pacer());
  for (const [name, layer] of Object.entries(layers)) await engine.writeLayer(name, layer!, new Pacer());
}
