import type { Vector } from '../patch.js';
import type { Cells } from '../schemes/scheme.js';

/** s in every cell. */
export type Source = (cells: Cells) => Vector;
