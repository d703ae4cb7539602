import { expect, test } from 'vitest';
import { PARTICLES, Particles } from '../../src/app/tracers/particles.js';

const COUNT = 32;
const axis = (edge) => ({ first: 0.5 / COUNT, spacing: 1 / COUNT, count: COUNT, edges: [edge, edge] });

/** Follows `velocity(x, y, t)`, which gives nothing where there is no fluid, through samples at even times. */
function drift({ edges, velocity, end, samples, start, isInBody, watch, frames = 0 }) {
  const sampleAt = (time) => {
    const all = Array.from({ length: COUNT ** 2 }, (_, n) =>
      velocity(((n % COUNT) + 0.5) / COUNT, (Math.floor(n / COUNT) + 0.5) / COUNT, time),
    );
    const [u, v] = [0, 1].map((k) => Float64Array.from(all, (each) => each?.[k] ?? 0));
    return { time, u, v, isFluid: Uint8Array.from(all, Boolean) };
  };
  const particles = new Particles(edges.map(axis), sampleAt(0), isInBody, start);
  for (let n = 1; n <= samples; n++) {
    for (let frame = 0; frame < frames; frame++)
      particles.trails(sampleAt(((n - frame / frames) * end) / samples), 0.1);
    particles.advance(sampleAt((n * end) / samples));
    watch?.(particles.points, (n * end) / samples);
  }
  return particles.points;
}

test('a rotation that speeds up turns a particle by its exact angle', () => {
  // The angle is t², so one and a quarter turns.
  const velocity = (x, y, t) => [-2 * t * (y - 0.5), 2 * t * (x - 0.5)];
  const end = Math.sqrt(2.5 * Math.PI);
  const [[x, y]] = drift({ edges: ['open', 'open'], velocity, end, samples: 10, start: [[0.8, 0.5]] });
  // Interpolation is exact here. Each of some 100 substeps of 0.1 radians is off by 0.1⁵/120 of the radius.
  expect(Math.hypot(x - 0.5, y - 0.8)).toBeLessThan((100 * 0.3 * 0.1 ** 5) / 120);
});

test('particles go round periodic sides, and none is lost or added', () => {
  const flow = { edges: ['periodic', 'periodic'], velocity: () => [1.3, -2.6], samples: 7 };
  const [before, after] = [0, 1].map((end) => drift({ ...flow, end }));
  expect(after).toHaveLength(PARTICLES);
  after.forEach(([x, y], n) => {
    expect(x).toBeCloseTo((before[n][0] + 0.3) % 1, 12);
    expect(y).toBeCloseTo((before[n][1] + 0.4) % 1, 12);
  });
});

test('in cells between walls each keeps its streamline', () => {
  const { sin, cos, PI } = Math;
  const velocity = (x, y) => [sin(PI * x) * cos(PI * y), -cos(PI * x) * sin(PI * y)];
  const [before, after] = [0, 3].map((end) =>
    drift({ edges: ['wall', 'wall'], velocity, end, samples: 6 }).map(([x, y]) => sin(PI * x) * sin(PI * y)),
  );
  expect(after).toHaveLength(PARTICLES);
  // Linear interpolation is off by (πh)²/8.
  after.forEach((stream, n) =>
    expect(Math.abs(stream - before[n])).toBeLessThan((2 * (PI / COUNT) ** 2) / 8),
  );
});

test('a stream through open sides keeps an even density', () => {
  const points = drift({ edges: ['open', 'open'], velocity: () => [-1, 0.5], end: 3, samples: 40 });
  for (const [right, upper] of [
    [0, 0],
    [0, 1],
    [1, 0],
    [1, 1],
  ]) {
    const inside = points.filter(([x, y]) => Math.floor(2 * x) === right && Math.floor(2 * y) === upper);
    expect(Math.abs(inside.length / (PARTICLES / 4) - 1)).toBeLessThan(0.2);
  }
});

test('drawing between two samples does not change where they go', () => {
  const flow = { edges: ['open', 'wall'], velocity: (x, y, t) => [1 + y * t, 0], end: 1, samples: 3 };
  expect(drift({ ...flow, frames: 2 })).toEqual(drift(flow));
});

test('they pass a cylinder, and never enter it', () => {
  const isInBody = (x, y) => Math.hypot(x - 0.5, y - 0.5) < 0.15;
  const velocity = (x, y) => {
    const [a, b] = [x - 0.5, y - 0.5];
    const scale = 0.15 ** 2 / (a * a + b * b) ** 2;
    return isInBody(x, y) ? undefined : [1 - scale * (a * a - b * b), -2 * scale * a * b];
  };
  const watch = (points) => {
    expect(points.filter((point) => isInBody(...point))).toEqual([]);
    expect(points.length).toBeGreaterThan(0.8 * PARTICLES);
  };
  drift({ edges: ['open', 'open'], velocity, end: 2, samples: 30, isInBody, watch });
});

test('they leave land that falls dry, and appear where it is wet again', () => {
  const shore = (t) => Math.abs(1 - t);
  const velocity = (x, _, t) => (x < shore(t) ? [0, 0] : undefined);
  const watch = (points, t) => {
    expect(points.filter(([x]) => x > shore(t))).toEqual([]);
    expect(points.length).toBeGreaterThanOrEqual(0.7 * PARTICLES * shore(t));
  };
  drift({ edges: ['wall', 'wall'], velocity, end: 2, samples: 8, watch });
});
