import { existsSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Command } from 'commander';
import { InputError } from '../../model/messages/errors.js';
import { describeHandChange, formatNumber } from '../../model/messages/wording.js';
import { readCheckpoint, resumeFrom } from '../../simulation/checkpoint/reader.js';
import { readBytes } from '../files.js';
import { RUN_FLAGS, withFlags } from '../flags.js';
import { settle, type Unsettled } from '../numbers.js';
import { conductRun } from '../run/conduct-run.js';
import { CHECKPOINT, fileOrCheckpoint } from '../run/output-folder.js';
import { scheduleFrom, type RunFlags } from '../run/run-plan.js';
import { sayNote } from '../terminal.js';

async function resume(fileOrFolder: string, unsettled: Unsettled<RunFlags>): Promise<void> {
  const path = fileOrCheckpoint(fileOrFolder);
  const checkpoint = readCheckpoint(readBytes(path), path);
  const given = settle(unsettled, () => checkpoint.problem.parameters);
  const { time, steps } = checkpoint.clock;
  const flags = {
    ...given,
    out: given.out ?? dirname(path),
    backend: given.backend ?? checkpoint.state.kind,
  };
  const problem = { ...checkpoint.problem, endTime: flags.tEnd ?? checkpoint.problem.endTime };
  const schedule = scheduleFrom(checkpoint.records.schedule, flags);
  if (schedule.stepLimit === undefined ? problem.endTime < time : schedule.stepLimit < steps) {
    const remedy =
      schedule.stepLimit === undefined ? 'give a later --t-end' : '--steps counts from the start of the run';
    throw new InputError(
      `the checkpoint is at t = ${formatNumber(time)}, step ${steps}, which is past the end; ${remedy}`,
    );
  }
  if (checkpoint.changedByHandAt !== undefined) sayNote(describeHandChange(checkpoint.changedByHandAt));
  // A folder is this run's only if this is its checkpoint: another one may have been copied into it.
  const ownCheckpoint = join(flags.out, CHECKPOINT);
  const continuesInPlace = existsSync(ownCheckpoint) && realpathSync(ownCheckpoint) === realpathSync(path);
  const records = { ...checkpoint.records, schedule };
  await conductRun(
    {
      problem,
      records,
      continuesInPlace,
      createSolver: (options) => resumeFrom(checkpoint, options, problem),
    },
    flags,
  );
}

export function resumeCommand(): Command {
  return withFlags(new Command('resume'), RUN_FLAGS)
    .description('restart from a checkpoint: by default in its folder, on the backend that wrote it')
    .argument('<checkpoint>', 'a checkpoint.npz, or its folder')
    .action(resume);
}
