import { workerData } from 'node:worker_threads';
import { expose, type Endpoint } from 'comlink';
import { CpuRunner } from '../../bench/cpu-runner.js';
import { useHost } from '../host/host.js';
import { nodeHost } from '../node/host.js';

useHost(nodeHost);
expose(new CpuRunner(), workerData as Endpoint);
