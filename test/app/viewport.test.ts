import { expect, test } from 'vitest';
import { Viewport } from '../../src/app/stage/viewport.js';

test('a shared camera shows the same region in a pane of another shape', () => {
  const grid = { nx: 200, ny: 400, x: [0, 1], y: [0, 2] };
  const shared = new Viewport(grid, { x: 0.4, y: 0.7, zoom: 5 }, { width: 500, height: 800 });
  const opened = new Viewport(grid, shared.framedCamera, { width: 844, height: 300 });
  for (const axis of ['x', 'y'])
    expect(opened.visibleRange(axis)).toEqual(
      shared.visibleRange(axis).map((end) => expect.closeTo(end, 12)),
    );
  expect(opened.panned(10, 0).span).toBeUndefined();
});
