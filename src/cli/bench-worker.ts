import { workerData } from 'node:worker_threads';
import { expose, type Endpoint } from 'comlink';
import { CpuRunner } from '../../bench/cpu-runner.js';

expose(new CpuRunner(), workerData as Endpoint);
