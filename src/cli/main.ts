#!/usr/bin/env node

import { setFlagsFromString } from 'node:v8';
import { Command, CommanderError } from 'commander';
import { description, version } from '../../package.json' with { type: 'json' };
import { useHost } from '../host/host.js';
import { CornerfluxError, InputError, messageOf, UnphysicalStateError } from '../model/messages/errors.js';
import { nodeHost } from '../node/host.js';
import { explainMemory } from '../simulation/memory.js';
import { Interruption } from './interruption.js';
import { printJson, say } from './terminal.js';

const EXIT = { failed: 1, badInput: 2 };

const COMMANDS: Record<string, () => Promise<Command>> = {
  cases: async () => (await import('./commands/cases.js')).casesCommand(),
  run: async () => (await import('./commands/run.js')).runCommand(),
  resume: async () => (await import('./commands/resume.js')).resumeCommand(),
  spectrum: async () => (await import('./commands/spectrum.js')).spectrumCommand(),
  verify: async () => (await import('./commands/verify.js')).verifyCommand(),
  converge: async () => (await import('./commands/converge.js')).convergeCommand(),
  reproduce: async () => (await import('./commands/reproduce.js')).reproduceCommand(),
  bench: async () => (await import('./commands/bench.js')).benchCommand(),
  report: async () => (await import('./commands/report.js')).reportCommand(),
  adapters: async () => (await import('./commands/adapters.js')).adaptersCommand(),
  serve: async () => (await import('./commands/serve.js')).serveCommand(),
};

/** Only the command that is named is loaded, so that it starts sooner. */
async function program(named = ''): Promise<Command> {
  const root = new Command('cornerflux').description(description).version(version).exitOverride();
  const loaders = Object.hasOwn(COMMANDS, named) ? [COMMANDS[named]] : Object.values(COMMANDS);
  for (const command of await Promise.all(loaders.map((load) => load())))
    root.addCommand(command.exitOverride());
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

function fail(caught: unknown): void {
  const error = explainMemory(caught);
  report(error);
  process.exitCode = exitStatus(error);
}

// Node 20 optimises a function so soon that a third of a short run goes into optimising code that it has finished with.
// Other versions lack this flag, and would print an error.
if (process.versions.v8.startsWith('11.3.')) setFlagsFromString('--interrupt-budget=1000000');
useHost(nodeHost);
// A reader that has gone, such as `head`, must not end a run.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
// A library that loads its WebAssembly in the background may find no memory for it.
process.on('unhandledRejection', (caught) => {
  fail(caught);
  process.exit();
});
try {
  await (await program(process.argv[2])).parseAsync();
} catch (error) {
  fail(error);
}
