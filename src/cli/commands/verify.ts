import { Command } from 'commander';
import { describeAdapter, requestAdapter, requestDevice } from '../../gpu/device/device.js';
import { InputError } from '../../model/messages/errors.js';
import { formatCells, formatNumber } from '../../model/messages/wording.js';
import { binLabels } from '../../simulation/cross-check/comparison.js';
import {
  CHECKED_BACKENDS,
  crossCheckAt,
  type CrossCheckReport,
} from '../../simulation/cross-check/cross-check.js';
import { cpuPrecisions, verificationMatrix } from '../../simulation/cross-check/matrix.js';
import {
  backendOptions,
  caseOptions,
  ENGINE_FLAGS,
  listOf,
  METHOD_FLAGS,
  oneOf,
  withFlags,
  type BackendFlags,
  type CaseFlags,
  type JsonFlag,
} from '../flags.js';
import { interruptionSignal } from '../interruption.js';
import { positiveCount, settle, type Unsettled } from '../numbers.js';
import { openCase, settleFor } from '../open-case.js';
import { print, printJson, printTable, progressBar, say, sayNote, sayPhysics } from '../terminal.js';

const DEFAULT_STEPS = [1, 100];

type VerifyFlags = CaseFlags &
  BackendFlags &
  JsonFlag & { steps?: number[]; backend: (typeof CHECKED_BACKENDS)[number] };

const verdict = (passed: boolean): string => (passed ? 'ok' : 'FAILED');

function printDetails(check: CrossCheckReport): void {
  const { scheme, kernel, precision, cells, steps, budget, timeStepError, fields } = check;
  print(
    `${check.case}, ${formatCells(cells)}, ${scheme}, ${kernel}, ${precision}, after ${steps} ${steps === 1 ? 'step' : 'steps'}: ${verdict(check.passed)}`,
  );
  print(
    `The tolerance is ${formatNumber(budget, 3)} scaled ULP. The time steps agree to ${timeStepError.toExponential(0)}.`,
  );
  printTable([
    [
      'field',
      'scaled ULP',
      'tolerance',
      'at cell',
      'verdict',
      'identical',
      'cells by ULP:',
      ...binLabels(fields[0].histogram),
    ],
    ...fields.map(({ field, maxScaledUlp, budget, cell, passed, identicalShare, histogram }) => [
      field,
      formatNumber(maxScaledUlp, 3),
      formatNumber(budget, 3),
      `(${cell.join(', ')})`,
      verdict(passed),
      `${(100 * identicalShare).toFixed(1)}%`,
      '',
      ...histogram.map(({ count }) => String(count)),
    ]),
  ]);
  print('');
}

function printMatrix(checks: readonly CrossCheckReport[]): void {
  printTable([
    ['case', 'scheme', 'kernel', 'precision', 'steps', 'scaled ULP', 'tolerance', 'verdict'],
    ...checks.map((check) => [
      check.case,
      check.scheme,
      check.kernel,
      check.precision,
      String(check.steps),
      formatNumber(check.maxScaledUlp, 3),
      formatNumber(check.budget, 3),
      verdict(check.passed),
    ]),
  ]);
}

function printVerdict(checks: readonly CrossCheckReport[], planned: number, adapter: string): void {
  const passed = checks.filter((check) => check.passed).length;
  const rest = checks.length < planned ? `, and ${planned - checks.length} more were not made` : '';
  print(`${passed} of ${checks.length} checks passed on ${adapter}${rest}.`);
}

async function verify(nameOrPath: string | undefined, given: Unsettled<VerifyFlags>): Promise<void> {
  const opened = nameOrPath === undefined ? undefined : await openCase(nameOrPath, given);
  const flags = opened ? settleFor(opened, given) : settle(given, () => ({}));
  if (!opened && flags.set) throw new InputError('--set needs a case to act on');
  const options = caseOptions(flags);
  const { backend } = flags;
  const jobs = !opened
    ? verificationMatrix(options, flags)
    : (backend === 'cpu' ? cpuPrecisions(flags.precision) : [flags.precision]).map((precision) => ({
        problem: opened.resolve(options),
        kernel: flags.kernel,
        precision,
      }));
  const steps = (flags.steps ?? DEFAULT_STEPS).toSorted((a, b) => a - b);
  const signal = interruptionSignal();
  const device = backend === 'gpu' ? await requestDevice(await requestAdapter(flags.adapter)) : undefined;
  const adapter = device ? describeAdapter(device.adapterInfo).name : 'CPU (WebAssembly SIMD)';
  const checks: CrossCheckReport[] = [];
  try {
    say(`Checking ${adapter} against the f64 reference`);
    if (opened) sayPhysics(jobs[0].problem);
    const draw = progressBar();
    for (const [n, { problem, ...choices }] of jobs.entries()) {
      const onProgress = (fraction: number): void =>
        draw((n + fraction) / jobs.length, `${problem.name}, ${problem.scheme}`);
      checks.push(
        ...(await crossCheckAt(problem, steps, {
          ...backendOptions(flags),
          backend,
          adapter: undefined,
          device,
          ...choices,
          onNote: sayNote,
          signal,
          onProgress,
        })),
      );
    }
  } finally {
    device?.destroy();
    // Also after a signal or an error, since these checks may have taken half an hour.
    if (!flags.json && checks.length > 0) {
      if (opened) checks.forEach(printDetails);
      else printMatrix(checks);
      printVerdict(checks, jobs.length * steps.length, adapter);
    }
  }
  const passed = checks.every((check) => check.passed);
  if (!passed) process.exitCode = 1;
  if (flags.json) printJson({ passed, adapter, checks });
}

export function verifyCommand(): Command {
  return withFlags(new Command('verify'), ['cells', ...METHOD_FLAGS, ...ENGINE_FLAGS, 'json'])
    .description(
      'cross-check the GPU or the CPU backend against the reference; without a case, every equation, scheme, boundary, kernel and precision',
    )
    .argument('[case]', 'a built-in case or a case file')
    .option('--backend <name>', 'which one to check: gpu or cpu', oneOf('backend', CHECKED_BACKENDS), 'gpu')
    .option(
      '--steps <counts>',
      `compare after these numbers of steps (default: ${DEFAULT_STEPS.join(',')})`,
      listOf(positiveCount),
    )
    .action(verify);
}
