// history.csv and its monitors.

import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { cliJson, historyOf } from '../support/cli.js';
import { expectWithin } from '../support/numbers.js';
import { scratchFolder } from '../support/scratch.js';
import { SLOW } from '../support/slow.js';

test(
  '--history-every adds rows of monitors without frames, and kh-linear grows at its rate',
  SLOW,
  async () => {
    const out = scratchFolder();
    const { monitors, precision } = await cliJson(
      'run kh-linear --cells 78x128 --backend gpu --history-every 1/2 --format npz --out',
      out,
    );
    const rows = historyOf(out);
    expect(rows.map(({ time }) => time)).toEqual(Array.from({ length: 11 }, (_, n) => n / 2));
    expect(readdirSync(out).sort()).toEqual(['checkpoint.npz', 'final.npz', 'history.csv']);
    expect([precision, monitors]).toEqual(['extended', { amplitude: rows[10].amplitude }]);
    expectWithin(Math.log(rows[10].amplitude / rows[8].amplitude), 1.78275, 0.05);
  },
);
