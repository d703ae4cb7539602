import { Command } from 'commander';
import { DEFAULT_SCHEDULE } from '../../simulation/schedule.js';
import { Solver } from '../../simulation/solver.js';
import { caseOptions, METHOD_FLAGS, RUN_FLAGS, withFlags, type CaseFlags } from '../flags.js';
import type { Unsettled } from '../numbers.js';
import { openCase, settleFor } from '../open-case.js';
import { conductRun } from '../run/conduct-run.js';
import { scheduleFrom, type RunFlags } from '../run/run-plan.js';

async function run(nameOrPath: string, given: Unsettled<CaseFlags & RunFlags>): Promise<void> {
  const opened = await openCase(nameOrPath, given);
  const flags = settleFor(opened, given);
  const problem = opened.resolve(caseOptions(flags));
  const records = {
    source: opened.source,
    schedule: scheduleFrom(DEFAULT_SCHEDULE, flags),
    history: [],
    frameTimes: [],
  };
  await conductRun({ problem, records, createSolver: (options) => Solver.create(problem, options) }, flags);
}

export function runCommand(): Command {
  return withFlags(new Command('run'), ['cells', ...METHOD_FLAGS, ...RUN_FLAGS])
    .description('simulate a built-in case or a case file')
    .argument('<case>', 'a name from "cornerflux cases", or a TOML or JSON file')
    .action(run);
}
