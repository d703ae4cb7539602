import type { ShaderContext } from '../prelude.js';

/** WGSL for p/ρ less a constant, in a gas whose state is `q` and whose `primitivesOf` are `w`. In `extended` it is a Pair. */
export const RELATIVE_TEMPERATURE: Record<ShaderContext['precision'], string> = {
  extended: 'divide(add(lane(REST_PRIMITIVE, 3), lane(w, 3)), pairDensity(q))',
  double: 'w.w * specificVolume(q)',
  single: '(w.w - REST_PRIMITIVE.w / REST.x * w.x) * specificVolume(q)',
};
