// Colours a field of one f32 per cell. src/io/pictures/picture.ts paints the same picture on the host.

import { wgsl } from '../wgsl.js';

/** The mean of the cells under a pixel, weighted by area, so that large grids do not alias. */
const areaMean = (hasLand: boolean): string => wgsl`
fn colourAt(low: vec2f) -> vec4f {
  let high = min(low + view.cellsPerPixel, view.grid);
  var mixture = Mixture();
  for (var y = floor(low.y); y < high.y; y += 1) {
    for (var x = floor(low.x); x < high.x; x += 1) {
      let overlap = min(vec2f(x, y) + 1, high) - max(vec2f(x, y), low);
      mixture = withCell(mixture, indexOf(vec2f(x, y)), overlap.x * overlap.y);
    }
  }
  let colour = colourOf(mixture.sum / max(mixture.wet, 1e-20));
  return ${hasLand ? '(mixture.wet * colour + mixture.land) / (mixture.wet + mixture.land.w)' : 'colour'};
}`;

const BICUBIC = wgsl`
// Catmull–Rom between the middle two. It is held between them, or it would show values that the field does not have.
fn boundedCubic(v: vec4f, t: f32) -> f32 {
  let rises = v.yzw - v.xyz;
  let value = v.y + t * (rises.y + (1 - t) * mix(rises.x - rises.y, rises.y - rises.z, t) / 2);
  return clamp(value, min(v.y, v.z), max(v.y, v.z));
}

fn alongRow(cell: vec2f, t: f32) -> f32 {
  let step = vec2f(1, 0);
  return boundedCubic(vec4f(values[indexOf(cell - step)], values[indexOf(cell)], values[indexOf(cell + step)], values[indexOf(cell + 2 * step)]), t);
}

fn colourAt(low: vec2f) -> vec4f {
  let position = low + view.cellsPerPixel / 2 - 0.5;
  let cell = floor(position);
  let t = position - cell;
  let step = vec2f(0, 1);
  return colourOf(boundedCubic(vec4f(alongRow(cell - step, t.x), alongRow(cell, t.x), alongRow(cell + step, t.x), alongRow(cell + 2 * step, t.x)), t.y));
}`;

/** Water is interpolated from wet cells alone, and land from dry ones. The shore lies where they weigh the same. */
const BILINEAR_WITH_LAND = wgsl`
fn colourAt(low: vec2f) -> vec4f {
  let position = low + view.cellsPerPixel / 2 - 0.5;
  var mixture = Mixture();
  for (var corner = 0; corner < 4; corner++) {
    let cell = floor(position) + vec2f(f32(corner & 1), f32(corner >> 1));
    let weights = 1 - abs(position - cell);
    mixture = withCell(mixture, indexOf(cell), weights.x * weights.y);
  }
  if (mixture.wet >= 0.5) { return colourOf(mixture.sum / mixture.wet); }
  return mixture.land / mixture.land.w;
}`;

export const paintShader = (hasLand: boolean, isSmooth: boolean): string => wgsl`
// The values and low are less the offset. logLow is not, and is 0 on a linear scale.
struct View { corner: vec2f, cellsPerPixel: vec2f, grid: vec2f, low: f32, scale: f32, logLow: f32, offset: f32 }

// Weighted sums over cells: of the wet ones' values and weights, and of the dry ones' colours with their weight in the last lane.
struct Mixture { sum: f32, wet: f32, land: vec4f }

@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var<storage, read> values: array<f32>;
@group(0) @binding(2) var<storage, read> palette: array<u32, 256>;
#if ${hasLand}
@group(0) @binding(3) var<storage, read> terrain: array<u32>;
#endif

@vertex
fn cover(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4f {
  return vec4f(f32(vertex & 1) * 4 - 1, f32(vertex >> 1) * 4 - 1, 0, 1);
}

fn indexOf(cell: vec2f) -> u32 {
  let inside = vec2u(clamp(cell, vec2f(0), view.grid - 1));
  return inside.y * u32(view.grid.x) + inside.x;
}

fn withCell(mixture: Mixture, cell: u32, weight: f32) -> Mixture {
#if ${hasLand}
  if (terrain[cell] >= 0xff000000) { return Mixture(mixture.sum, mixture.wet, mixture.land + weight * unpack4x8unorm(terrain[cell])); }
#endif
  return Mixture(mixture.sum + weight * values[cell], mixture.wet + weight, mixture.land);
}

fn aboveLow(value: f32) -> f32 {
  if (view.logLow == 0) { return value - view.low; }
  let whole = value + view.offset;
  let excess = max(select(-whole - view.logLow, value - view.low, whole >= 0), 0) / view.logLow;
  // Near 1, log is too coarse for a range as narrow as a slow flow's pressure.
  return select(log(1 + excess), excess * (1 - excess / 2), excess < 0.01);
}

fn colourOf(value: f32) -> vec4f {
  return unpack4x8unorm(palette[u32(saturate(aboveLow(value) * view.scale) * 255 + 0.5)]);
}

${isSmooth ? (hasLand ? BILINEAR_WITH_LAND : BICUBIC) : areaMean(hasLand)}

@fragment
fn paint(@builtin(position) position: vec4f) -> @location(0) vec4f {
  // view.corner is the upper left one, since pixel rows go down and cell rows go up.
  return colourAt(max(view.corner + view.cellsPerPixel * vec2f(floor(position.x), -floor(position.y) - 1), vec2f(0)));
}`;
