#!/usr/bin/env node

import { Command, CommanderError } from 'commander';
import { description, version } from '../../package.json' with { type: 'json' };
import { useHost } from '../host/host.js';
import { CornerfluxError, InputError, messageOf, UnphysicalStateError } from '../model/messages/errors.js';
import { nodeHost } from '../node/host.js';
import { adaptersCommand } from './commands/adapters.js';
import { benchCommand } from './commands/bench.js';
import { casesCommand } from './commands/cases.js';
import { convergeCommand } from './commands/converge.js';
import { reproduceCommand } from './commands/reproduce.js';
import { resumeCommand } from './commands/resume.js';
import { runCommand } from './commands/run.js';
import { serveCommand } from './commands/serve.js';
import { spectrumCommand } from './commands/spectrum.js';
import { verifyCommand } from './commands/verify.js';
import { Interruption } from './interruption.js';
import { printJson, say } from './terminal.js';

const EXIT = { failed: 1, badInput: 2 };

function program(): Command {
  const root = new Command('cornerflux').description(description).version(version).exitOverride();
  const commands = [
    casesCommand,
    runCommand,
    resumeCommand,
    spectrumCommand,
    verifyCommand,
    convergeCommand,
    reproduceCommand,
    benchCommand,
    adaptersCommand,
    serveCommand,
  ];
  for (const command of commands) root.addCommand(command().exitOverride());
  return root;
}

function exitStatus(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT.badInput;
  if (error instanceof Interruption) return error.exitStatus;
  return error instanceof InputError ? EXIT.badInput : EXIT.failed;
}

function report(error: unknown): void {
  // Commander has printed its own. Anything that is not one of ours is a bug, and gets its stack.
  if (error instanceof Interruption) say(error.message);
  else if (error instanceof CornerfluxError) say(`error: ${error.message}`);
  else if (!(error instanceof CommanderError))
    say(error instanceof Error ? (error.stack ?? error.message) : String(error));
  if (!process.argv.includes('--json') || exitStatus(error) === 0) return;
  printJson({
    error: messageOf(error).replace(/^error: /, ''),
    fault: error instanceof UnphysicalStateError ? error.fault : undefined,
  });
}

useHost(nodeHost);
// A reader that has gone, such as `head`, must not end a run.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
try {
  await program().parseAsync();
} catch (error) {
  report(error);
  process.exitCode = exitStatus(error);
}
