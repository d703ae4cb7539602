// The library as Node imports it: the same, with WebGPU from Dawn.

import { useHost } from '../host/host.js';
import { offerSwiftShader } from './dawn.js';
import { nodeHost } from './host.js';

useHost(nodeHost);
// A worker thread cannot do this for itself.
process.once('worker', () => offerSwiftShader());

export * from '../index.js';
