import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { NetCDFReader } from 'netcdfjs';
import { openCase } from '../../src/cli/open-case.js';
import { OutputFolder } from '../../src/cli/run/output-folder.js';
import { RecordedRun } from '../../src/cli/run/recorded-run.js';
import '../../src/node/index.js';
import { readCheckpoint, resumeFrom } from '../../src/simulation/checkpoint/reader.js';
import { Solver } from '../../src/simulation/solver.js';
import { scratchFolder } from './scratch.js';

const SETTINGS = { checkpointSeconds: 300, signal: new AbortController().signal };

async function toEnd(solver, records, folder) {
  await new RecordedRun(solver, records, { ...SETTINGS, folder }).toEnd().finally(() => solver.destroy());
  return folder.path;
}

/** As `cornerflux run --out`, in this process. `files` has the case as case.toml. */
export async function record(
  files,
  schedule,
  { folder = new OutputFolder(scratchFolder(), 'refuse'), ...options } = {},
) {
  const { source, resolve } = await openCase(join(scratchFolder(files), 'case.toml'));
  const records = { source, schedule: { at: [], ...schedule }, history: [], frameTimes: [] };
  const { backend = 'reference', precision, ...caseOptions } = options;
  return toEnd(await Solver.create(resolve(caseOptions), { backend, precision }), records, folder);
}

/** As `cornerflux resume`. */
export async function resume(path, { endTime, ...schedule } = {}) {
  const checkpoint = readCheckpoint(readFileSync(join(path, 'checkpoint.npz')), 'checkpoint');
  const problem = { ...checkpoint.problem, endTime: endTime ?? checkpoint.problem.endTime };
  const records = { ...checkpoint.records, schedule: { ...checkpoint.records.schedule, ...schedule } };
  const solver = await resumeFrom(
    checkpoint,
    { backend: checkpoint.state.kind, precision: checkpoint.precision },
    problem,
  );
  return toEnd(solver, records, new OutputFolder(path, 'continue'));
}

/** By netcdfjs, which reads text as Latin-1. */
export function netCdfOf(bytes) {
  const reader = new NetCDFReader(bytes);
  const plain = (value) => (typeof value === 'string' ? Buffer.from(value, 'latin1').toString() : value);
  const tableOf = (attributes) =>
    Object.fromEntries(attributes.map(({ name, value }) => [name, plain(value)]));
  const variables = reader.variables.map(({ name, attributes, dimensions }) => [
    name,
    {
      ...tableOf(attributes),
      along: dimensions.map((id) => reader.dimensions[id].name).join(),
      values: reader.getDataVariable(name),
    },
  ]);
  return { attributes: tableOf(reader.globalAttributes), variables: Object.fromEntries(variables) };
}
