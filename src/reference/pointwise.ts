// The equation's physics, at every point of a vector.

import { gather, scatter } from '../model/block.js';
import type { Physics } from '../model/equations/equation.js';
import { physicsOf, type Problem } from '../model/problem.js';
import type { Scalar, Vector } from './patch.js';

function interleaved(vector: Vector): Float64Array {
  const points = new Float64Array(vector.length * vector[0].length);
  gather(vector, 0, points);
  return points;
}

/** Gives `work` the points of `q` and `count` arrays like them to fill, and returns those as vectors. */
function vectorsFrom(
  q: Vector,
  count: number,
  work: (points: Float64Array, ...results: Float64Array[]) => void,
): Vector[] {
  const points = interleaved(q);
  const results = Array.from({ length: count }, () => new Float64Array(points.length));
  work(points, ...results);
  return results.map((result) => {
    const vector = q.map(({ length }) => new Float64Array(length));
    scatter(result, vector, 0);
    return vector;
  });
}

function scalarFrom(q: Vector, work: (points: Float64Array, result: Float64Array) => void): Scalar {
  const result = new Float64Array(q[0].length);
  work(interleaved(q), result);
  return result;
}

export class Pointwise {
  private readonly physics: Physics;

  constructor(problem: Problem) {
    this.physics = physicsOf(problem);
  }

  /** f and g */
  fluxes(q: Vector): Vector[] {
    return vectorsFrom(q, 2, (points, f, g) => this.physics.fluxes(points, f, g));
  }

  /** a·Jˣ(q)·wx and b·Jʸ(q)·wy */
  jacobians(q: Vector, [wx, wy]: readonly Vector[], a: Scalar, b: Scalar): Vector[] {
    const both = (w: Vector): Vector[] =>
      vectorsFrom(q, 2, (points, x, y) =>
        this.physics.jacobianProducts(points, interleaved(w), interleaved([a, b]), x, y),
      );
    return wx === wy ? both(wx) : [both(wx)[0], both(wy)[1]];
  }

  primitives(q: Vector): Vector {
    return vectorsFrom(q, 1, (points, out) => this.physics.primitives(points, out))[0];
  }

  sources(q: Vector): Vector {
    return vectorsFrom(q, 1, (points, out) => this.physics.sources?.(points, out))[0];
  }

  /** λ */
  waveSpeed(q: Vector): Scalar {
    return scalarFrom(q, (points, out) => this.physics.waveSpeeds(points, out));
  }

  /** c */
  soundSpeed(q: Vector): Scalar {
    return scalarFrom(q, (points, out) => this.physics.soundSpeeds(points, out));
  }

  /** The change of p when q changes by a small w. */
  pressureChange(q: Vector, w: Vector): Scalar {
    return scalarFrom(q, (points, out) => this.physics.pressureChanges!(points, interleaved(w), out));
  }

  /** g·h */
  bedWeight(q: Vector): Scalar {
    return scalarFrom(q, (points, out) => this.physics.bedWeights!(points, out));
  }
}
