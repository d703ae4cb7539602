import { Command } from 'commander';
import { listAdapters } from '../../gpu/device/device.js';
import { withFlags, type JsonFlag } from '../flags.js';
import { printJson, printTable } from '../terminal.js';

async function adapters({ json }: JsonFlag): Promise<void> {
  const found = await listAdapters();
  if (json)
    return printJson({
      adapters: found.map(({ name, isSoftware }, index) => ({ index, name, software: isSoftware })),
    });
  printTable([['--adapter', 'name'], ...found.map(({ name }, index) => [String(index), name])]);
}

export function adaptersCommand(): Command {
  return withFlags(new Command('adapters'), ['json'])
    .description('list the WebGPU adapters that --adapter can choose')
    .action(adapters);
}
