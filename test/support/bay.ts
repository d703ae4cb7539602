import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from './scratch.js';

/** A small case with all that a checkpoint must carry: a bed from a file, fixed ghosts and a perturbation. */
export const BAY = `title = "Bay"
equation = "shallow-water"
domain = { x = [0, 800], y = [0, 600] }
cells = [12, 9]
end_time = 60

[parameters]
height = 0.1

[bed]
file = "bay.asc"

[initial]
eta = "height * exp(-((x - 120) / 150)^2)"
u = 0
v = 0

[boundary]
left = "fixed"
all = "wall"

[perturbation]
time = 25
h = "0.01 * exp(-(hypot(x - 400, y - 300) / 100)^2)"
`;

/** A folder with the case and its raster, and the case's path. */
export function bayOnDisk() {
  const folder = scratchFolder({ 'bay.toml': BAY, 'bay.asc': readFileSync('examples/bay.asc') });
  return { folder, file: join(folder, 'bay.toml') };
}
