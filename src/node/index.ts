// The library as Node imports it: the same, with WebGPU from Dawn.

import { useHost } from '../gpu/host.js';
import { nodeHost } from './host.js';

useHost(nodeHost);

export * from '../index.js';
