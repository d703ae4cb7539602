import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import bindingScript from 'virtual:native-binding';
import type { Thread, ThreadHost } from '../host/threads.js';

const CGROUPS = '/sys/fs/cgroup';
/** By default V8 reserves so much for each thread's code that a few threads exceed a limit on the address space. */
const RESOURCE_LIMITS = { codeRangeSizeMb: 16 };

export function contentsOf(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** In cores. A container's quota leaves every core visible, and throttles a process that uses them all. */
function quotas(): number[] {
  const share = (quota: string, period: string): number =>
    Math.max(1, Number(quota) / Number(period)) * Math.sign(Number(quota));
  const found = [
    share(contentsOf(`${CGROUPS}/cpu/cpu.cfs_quota_us`), contentsOf(`${CGROUPS}/cpu/cpu.cfs_period_us`)),
  ];
  const own = /^0::(\/.*)$/m.exec(contentsOf('/proc/self/cgroup'))?.[1] ?? '/';
  for (let group = join(CGROUPS, own); group.startsWith(CGROUPS); group = dirname(group)) {
    const [quota, period] = contentsOf(join(group, 'cpu.max')).split(' ');
    found.push(share(quota, period));
  }
  return found;
}

function cores(): number {
  const { SLURM_CPUS_PER_TASK, SLURM_CPUS_ON_NODE, PBS_NUM_PPN, NSLOTS } = process.env;
  const allotted = Number(SLURM_CPUS_PER_TASK ?? SLURM_CPUS_ON_NODE ?? PBS_NUM_PPN ?? NSLOTS);
  return Math.floor(
    Math.min(availableParallelism(), ...[allotted, ...quotas()].filter((limit) => limit >= 1)),
  );
}

function startThread(script: string): Thread {
  // Where there is a `require`, it spares the thread the start of the module loader.
  const port =
    "typeof require === 'function' ? require('node:worker_threads') : import('node:worker_threads')";
  const start = `Promise.resolve(${port}).then(({ parentPort }) => cpuWorker.serve(parentPort, nativeBinding.bind))`;
  // The caller's own flags, such as a loader, are not meant for this script.
  const worker = new Worker(`${script};${bindingScript};${start}`, {
    eval: true,
    execArgv: [],
    resourceLimits: RESOURCE_LIMITS,
  });
  let pending: { resolve: (answer: unknown) => void; reject: (error: Error) => void } | undefined;
  let failure: Error | undefined;
  const fail = (error: Error): void => {
    failure ??= error;
    pending?.reject(failure);
  };
  worker.on('message', (answer) => pending?.resolve(answer));
  worker.on('error', fail);
  worker.on('exit', () => fail(new Error('it was stopped')));
  worker.unref();
  return {
    ask: (message) =>
      new Promise((resolve, reject) => {
        if (failure) return reject(failure);
        pending = { resolve, reject };
        worker.ref();
        worker.postMessage(message);
      }).finally(() => worker.unref()),
    stop: () => void worker.terminate(),
  };
}

export const nodeThreads: ThreadHost = { cores, startThread };
