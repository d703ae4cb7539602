import { Command } from 'commander';
import { hardwareReport } from '../../../bench/hardware-report.js';
import { benchProblem } from '../../../bench/tasks.js';
import { requestAdapter, requestDevice } from '../../gpu/device/device.js';
import { withFlags } from '../flags.js';
import { interruptionSignal } from '../interruption.js';
import { positiveCount } from '../numbers.js';
import { describePlatform } from '../platform.js';
import { print, showStatus } from '../terminal.js';

async function report(flags: { adapter?: string; cells?: number }): Promise<void> {
  if (flags.cells) benchProblem('gf', flags.cells);
  const signal = interruptionSignal();
  const adapter = await requestAdapter(flags.adapter);
  const device = await requestDevice(adapter);
  try {
    const { text, hasPassed } = await hardwareReport({
      adapter,
      device,
      signal,
      size: flags.cells,
      platform: describePlatform(),
      onProgress: showStatus,
    });
    if (!hasPassed) process.exitCode = 1;
    print(text);
  } finally {
    device.destroy();
  }
}

export function reportCommand(): Command {
  return withFlags(new Command('report'), ['adapter'])
    .description(
      'check, measure and tune the GPU for about two minutes, and print a report in Markdown; nothing is uploaded',
    )
    .option('--cells <size>', 'cells per side (default: 4096, and 2048 on a software adapter)', positiveCount)
    .action(report);
}
