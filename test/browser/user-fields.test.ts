import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { palette } from '../../src/io/pictures/colour-maps.js';
import { linkTo, useSite, withoutWebGpu } from '../support/app.js';
import { arraysOf } from '../support/cli.js';
import { expectWithin } from '../support/numbers.js';
import { SLOW } from '../support/slow.js';

const open = useSite();

/** A steady shear at Mach 0.001, far from the origin. `huge` is too large for f32, and has no value on the left. */
const text = `equation = "euler"
domain = { x = [4e6, 4000001], y = [0, 1] }
cells = [8, 8]
end_time = 0.001
main_field = "huge"
initial = { rho = 1, u = "y - 0.5", v = 0, p = 1e6 }
boundary = { left = "periodic", right = "periodic", bottom = "wall", top = "wall" }
[field]
s = "x - 4e6"
excess = "p - 1e6 + s"
huge = "1e60 * u * sqrt(s - 0.25) / sqrt(s - 0.25)"
[statistic]
onset = "first(s > 0.25, 0.0005)"
`;

test.each([
  ['with', undefined],
  ['without', withoutWebGpu],
])("%s WebGPU it shows, probes and saves the user's fields", SLOW, async (_, prepare) => {
  const link = linkTo({ fileName: 'far.toml', text }, {}, { showsCells: true });
  const app = await open(link, { prepare });
  await app.reaches(0.001);
  expectWithin((await app.colourRange())[1], 0.4375e60, 1e-6);
  const shade = (index) => [...palette('blue-red').subarray(4 * index, 4 * index + 3)];
  const grey = [128, 128, 128];
  const corners = async () => {
    const colour = await app.look('.frame');
    return [colour(0.06, 0.5), colour(0.94, 0.06), colour(0.94, 0.94)];
  };
  await expect.poll(corners, { timeout: 30_000 }).toEqual([grey, shade(255), shade(0)]);

  await app.panel('Files');
  const { data } = decode((await app.download('#export-png')).bytes);
  expect([[...data.subarray(0, 3)], [...data.subarray(21, 24)]]).toEqual([grey, shade(255)]);
  const { excess } = arraysOf((await app.download('#export-npz')).bytes);
  expectWithin(excess.values[7], 0.9375, 1e-4);

  await app.page.select('#field', 'excess');
  await expect.poll(async () => (await app.colourRange())[0], { timeout: 30_000 }).toBeCloseTo(0.0625, 4);
  const { x, y, width, height } = await (await app.page.$('.frame')).boundingBox();
  await app.page.mouse.move(x + 0.44 * width, y + 0.44 * height);
  await app.waitForText('#readout', /^excess = 0\.4375\d* in cell \(3, 4\)/);

  await app.page.select('#field', 'onset');
  await app.waitForText('#readout', /^onset = 5\.0+e−4/);
  await expect.poll(async () => (await corners())[0], { timeout: 30_000 }).toEqual(grey);

  await app.page.select('#field', 'u');
  await app.waitForText('#readout', /^velocity u = 0\.0625/);
  await expect.poll(corners, { timeout: 30_000 }).toEqual([expect.anything(), shade(255), shade(0)]);
});
