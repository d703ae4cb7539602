// Massless particles in a flow of which only samples are known. Positions are shares of the domain.

import type { Point } from '../../io/pictures/streamlines.js';
import { clamp } from '../../model/grid.js';
import { isFluidAt, velocityAt, type FlowSample, type SampleAxes } from './velocity.js';

/** In a domain that is all fluid. */
export const PARTICLES = 900;
/** Their number stays between these shares of that which the fluid would start with, and of `PARTICLES`. */
const CROWDING = { least: 0.7, most: 2 };
const SUBSTEPS = { samplesCrossed: 1.5, most: 32 };
/** Steps of this share of a length spread evenly over it. */
const GOLDEN = 0.618_034;
const TAIL_SEGMENTS = 3;

type Span = readonly [FlowSample, FlowSample];

/** Park and Miller's generator, so that a run has the same particles every time. */
function randomShares(seed: number): () => number {
  const modulus = 0x7fff_ffff;
  // Without the square root, a seed from one generator would repeat that one's numbers.
  let state = Math.ceil(Math.sqrt(seed) * (modulus - 1));
  return () => (state = (state * 48_271) % modulus) / modulus;
}

export class Particles {
  points: Point[] = [];
  private readonly random = randomShares(0.5);
  /** It stays until the next `advance`, so that a particle which has been drawn coming in does come in. */
  private inletSeed = this.random();

  constructor(
    private readonly axes: SampleAxes,
    /** The flow at the time of `points`. */
    private flow: FlowSample,
    private readonly isInBody: (x: number, y: number) => boolean = () => false,
    /** Those of a run that this one goes on from. */
    inherited?: readonly Point[],
  ) {
    if (inherited) this.points = inherited.filter((point) => this.isFree(point, flow));
    else this.scatter(1);
  }

  /** Moves them to the time of `flow`. */
  advance(flow: FlowSample): void {
    this.points = this.movedTo(flow);
    this.flow = flow;
    this.scatter(CROWDING.least);
    this.inletSeed = this.random();
  }

  /** Where they would be at the time of `flow`, with those that come in and without those that leave. It changes nothing. */
  movedTo(flow: FlowSample): Point[] {
    const span = [this.flow, flow] as const;
    const duration = flow.time - this.flow.time;
    const crossed =
      (duration * Math.max(this.fastest(this.flow), this.fastest(flow))) / SUBSTEPS.samplesCrossed;
    const substeps = clamp(Math.ceil(crossed), 1, SUBSTEPS.most);
    const moved = this.points.flatMap((start) => {
      let point = start;
      for (let n = 0; n < substeps && duration > 0; n++) {
        point = this.folded(
          this.step(point, span, this.flow.time + (n * duration) / substeps, duration / substeps),
        );
        if (!span.some((sample) => isFluidAt(this.axes, sample, ...point))) return [];
      }
      return [point];
    });
    return [...moved, ...this.entering(span)]
      .filter((point) => this.isFree(point, flow))
      .slice(0, CROWDING.most * PARTICLES);
  }

  /** For drawing: each one's place at the time of `flow`, and then the way that it came, for `duration`. */
  trails(flow: FlowSample, duration: number): Point[][] {
    return this.movedTo(flow).map((head) => {
      const trail = [head];
      while (trail.length <= TAIL_SEGMENTS) {
        const behind = this.step(trail.at(-1)!, [flow, flow], flow.time, -duration / TAIL_SEGMENTS);
        if (!isFluidAt(this.axes, flow, ...behind) || this.isInBody(...behind)) break;
        trail.push(behind);
      }
      return trail;
    });
  }

  /** By the classical Runge–Kutta method. */
  private step([x, y]: Point, span: Span, time: number, dt: number): Point {
    const slope = (share: number, [u, v]: Point): Point =>
      velocityAt(this.axes, span, x + share * dt * u, y + share * dt * v, time + share * dt);
    const a = slope(0, [0, 0]);
    const b = slope(0.5, a);
    const c = slope(0.5, b);
    const d = slope(1, c);
    return [
      x + (dt / 6) * (a[0] + 2 * b[0] + 2 * c[0] + d[0]),
      y + (dt / 6) * (a[1] + 2 * b[1] + 2 * c[1] + d[1]),
    ];
  }

  /** In samples crossed per unit of time. */
  private fastest({ u, v }: FlowSample): number {
    const [across, up] = this.axes.map(({ count, spacing }) => (count > 1 ? 1 / spacing : 0));
    let most = 0;
    for (let n = 0; n < u.length; n++) most = Math.max(most, across * Math.abs(u[n]), up * Math.abs(v[n]));
    return most;
  }

  /** Round a periodic side, and not through a wall. */
  private folded(point: Point): Point {
    const [x, y] = this.axes.map(({ edges: [low, high] }, axis) =>
      low === 'periodic'
        ? point[axis] - Math.floor(point[axis])
        : clamp(point[axis], low === 'wall' ? 0 : -Infinity, high === 'wall' ? 1 : Infinity),
    );
    return [x, y];
  }

  private isFree([x, y]: Point, flow: FlowSample): boolean {
    return x >= 0 && x <= 1 && y >= 0 && y <= 1 && isFluidAt(this.axes, flow, x, y) && !this.isInBody(x, y);
  }

  /** At the usual density in the fluid that has come in during a span. */
  private *entering(span: Span): Generator<Point> {
    const random = randomShares(this.inletSeed);
    const [duration, middle] = [span[1].time - span[0].time, (span[0].time + span[1].time) / 2];
    for (const axis of [0, 1]) {
      const pieces = this.axes[1 - axis].count;
      const pointAt = (depth: number, along: number): Point => (axis === 0 ? [depth, along] : [along, depth]);
      for (const side of [0, 1]) {
        for (let piece = 0; piece < pieces && this.axes[axis].edges[side] === 'open'; piece++) {
          const speed = velocityAt(this.axes, span, ...pointAt(side, (piece + 0.5) / pieces), middle)[axis];
          const depth = clamp((1 - 2 * side) * speed * duration, 0, 1);
          const [apart, lag, along] = [pieces / PARTICLES, random(), random()];
          for (let n = 0; (n + lag) * apart < depth; n++)
            yield pointAt(
              Math.abs(side - (depth - (n + lag) * apart)),
              (piece + ((along + n * GOLDEN) % 1)) / pieces,
            );
        }
      }
    }
  }

  /** Adds some anywhere in the fluid, up to a share of the usual density. */
  private scatter(share: number): void {
    const { isFluid } = this.flow;
    const wanted = (share * PARTICLES * isFluid.reduce((sum, one) => sum + one, 0)) / isFluid.length;
    for (let tries = 0; tries < 2 * PARTICLES && this.points.length < wanted; tries++) {
      const point: Point = [this.random(), this.random()];
      if (this.isFree(point, this.flow)) this.points.push(point);
    }
  }
}
