// From scripts/worker-script.ts.
declare module 'virtual:cpu-worker' {
  /** worker.ts as one script, which defines `cpuWorker.serve`. */
  const script: string;
  export default script;
}
