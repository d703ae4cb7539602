import { expose } from 'comlink';
import { CpuRunner } from './cpu-runner.js';

expose(new CpuRunner());
