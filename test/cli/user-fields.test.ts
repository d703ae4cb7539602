import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { arraysOf, cli, cliJson, readOutput } from '../support/cli.js';
import { expectWithin } from '../support/numbers.js';
import { scratchFolder } from '../support/scratch.js';
import { SLOW } from '../support/slow.js';

const GAS = `equation = "euler"
domain = { x = [0, 4], y = [0, 2] }
cells = [4, 2]
end_time = 0.5
initial = { rho = 2, u = 1, v = 0, p = 8 }
boundary.all = "periodic"
[field]
age = "t * p / rho"
hole = "log(x - 1)"
wait = "t - onset"
[statistic]
onset = "first(x > 2)"
usual = "mean(age, 0.1)"
`;

test('--field takes an expression, which a restart keeps', async () => {
  const folder = scratchFolder({ 'gas.toml': GAS });
  const out = join(folder, 'out');
  const words = 'run --backend reference --every 0.25 --field';
  const { notes } = await cliJson(words, 'age  / (x ≤ π)', join(folder, 'gas.toml'), '--out', out);
  expect(notes).toEqual([
    expect.stringMatching(
      /^the field "hole" is not finite in 2 of 8 cells at t = 0, such as NaN at x = 0.5, y = 0.5/,
    ),
    expect.stringMatching(/^the field "age \/ \(x <= pi\)" is not finite in 2 of 8 cells/),
  ]);
  const { stderr, status } = await cli('resume --t-end 1', out);
  expect(status, stderr).toBe(0);
  expect(stderr).toContain('such as Infinity at x = 3.5');
  expect(decode(readOutput(out, 'final.png')).text.Description).toMatch(
    /^age \/ \(x <= pi\) at t = 1, viridis from 3\.99/,
  );
  const { age, usual, wait } = arraysOf(readOutput(out, 'final.npz'));
  expectWithin(age.values[0], 4, 1e-14);
  expectWithin(usual.values[0], 2.2, 1e-14);
  expect([...wait.values.subarray(0, 4)]).toEqual([NaN, NaN, 1, 1]);
  expect(
    readdirSync(out).filter((name) => !/^(frame_\d+|final|history|checkpoint)\.\w+$/.test(name)),
  ).toEqual([]);
});

test('a mistake in --field stops the run before it writes', SLOW, async () => {
  const folder = scratchFolder({ 'gas.toml': GAS });
  for (const [field, message] of [
    ['log(T)', /--field: T is not defined.*write temperature/],
    ['rho <b>', /--field: the expression ends/],
    ['aeg', /--field: unknown field "aeg"; did you mean "age"/],
  ]) {
    const { status, stderr } = await cli(
      'run --field',
      field,
      join(folder, 'gas.toml'),
      '--out',
      join(folder, 'out'),
    );
    expect(stderr).toMatch(message);
    expect(status).not.toBe(0);
  }
  expect(readdirSync(folder)).toEqual(['gas.toml']);
});
