import type { TermName } from '../../src/model/terms.js';
import { bed } from './bed.js';
import { secondOrder } from './second-order.js';
import { shocks } from './shocks.js';
import { sources } from './sources.js';
import type { CornerTerm } from './term.js';

export const TERMS: Record<TermName, CornerTerm> = { sources, bed, shocks, secondOrder };
