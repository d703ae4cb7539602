import { expect, test, vi } from 'vitest';
import { openTab } from '../support/page.js';
import { applyStroke } from '../../src/app/draw/changes.js';
import { strokeOf } from '../../src/app/draw/stroke.js';
import { block } from '../../src/app/field/field-source.js';
import { largest } from '../support/numbers.js';

// Only a browser can encode.
vi.mock('../../src/app/export/webm.js', () => {
  const canvas = { getContext: () => ({ putImageData() {} }) };
  return { WebmWriter: { start: async () => ({ canvas, frames: 0, addFrame() {} }) } };
});

const BOX = `equation = "euler"
domain = { x = [0, 1], y = [0, 1] }
cells = [8, 8]
end_time = 0
initial = { rho = 1, u = 0, v = 0, p = 1 }`;

test('a movie has the paint, and says so in its name, unless it begins before the present', async () => {
  const page = await openTab();
  await page.drop({ 'box.toml': BOX });
  const { workbench } = page;
  // The worker loads only once there is a page.
  const { makeMovie } = await import('../../src/app/export/movie.js');
  const { Assistant } = await import('../../src/app/run/runners/worker.js');
  vi.stubGlobal('ImageData', class {});
  const drawFigure = vi.spyOn(Assistant.prototype, 'drawFigure').mockResolvedValue({});
  const movieFromZero = async () => {
    const { fileStem } = await makeMovie(workbench.session, workbench.platform, {
      shot: { cells: block(0, 0, 8, 8), view: workbench.view },
      times: [0, 0.01],
      signal: new AbortController().signal,
      onFrame() {},
    });
    return [largest(drawFigure.mock.lastCall[0].panels[0].picture.values), fileStem];
  };

  await page.act(() => applyStroke(page, strokeOf('dye', [[0.5, 0.5]], page.problem.grid)));
  expect(workbench.session.time).toBe(0);
  expect(await movieFromZero()).toEqual([1, 'box_changed-by-hand']);
  await page.work(0.01);
  expect(await movieFromZero()).toEqual([0, 'box']);
});
