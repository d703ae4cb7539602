// Gas with γ = 1.4 that moves along the radius of a plane, by a method that shares nothing with the solver:
// MUSCL with the monotonised central limiter, HLLC fluxes and Heun's method, on a fine grid from r = 0 to 1.

const GAMMA = 1.4;

const soundSpeed = (rho, p) => Math.sqrt((GAMMA * p) / rho);
const limited = (a, b) =>
  a * b > 0 ? Math.sign(a) * Math.min(2 * Math.abs(a), 2 * Math.abs(b), Math.abs(a + b) / 2) : 0;

function hllc(left, right) {
  const c = Math.max(soundSpeed(left.rho, left.p), soundSpeed(right.rho, right.p));
  const slow = Math.min(left.u, right.u, c) - c;
  const fast = Math.max(left.u, right.u, -c) + c;
  const sweptLeft = left.rho * (slow - left.u);
  const sweptRight = right.rho * (fast - right.u);
  const contact = (right.p - left.p + sweptLeft * left.u - sweptRight * right.u) / (sweptLeft - sweptRight);
  const { rho, u, p } = contact >= 0 ? left : right;
  const wave = contact >= 0 ? slow : fast;
  const swept = rho * (wave - u);
  const pressure = p + swept * (contact - u);
  const mass = (swept / (wave - contact)) * contact;
  const energy = p / ((GAMMA - 1) * rho) + (u * u) / 2 + (contact - u) * (contact + p / swept);
  return [mass, mass * contact + pressure, mass * energy + pressure * contact];
}

function primitivesOf([mass, momentum, energy]) {
  const u = momentum.map((value, i) => value / mass[i]);
  return [mass, u, energy.map((value, i) => (GAMMA - 1) * (value - (momentum[i] * u[i]) / 2))];
}

/** One step of forward Euler. The face i is at r = i·Δr. */
function advanced(q, dt) {
  const cells = q[0].length;
  const [rho, u, p] = primitivesOf(q);
  const at = (w, i, side) =>
    w[i] + (side * limited(w[i] - w[Math.max(i - 1, 0)], w[Math.min(i + 1, cells - 1)] - w[i])) / 2;
  const face = (i, side) => ({ rho: at(rho, i, side), u: at(u, i, side), p: at(p, i, side) });
  const next = q.map((field) => field.slice());
  for (let i = 0, inner = [0, 0, 0]; i < cells; i++) {
    const outer = hllc(face(i, 1), face(Math.min(i + 1, cells - 1), -1));
    for (let k = 0; k < 3; k++)
      next[k][i] -= ((dt * cells) / (i + 0.5)) * ((i + 1) * outer[k] - i * inner[k] - (k === 1 ? p[i] : 0));
    inner = outer;
  }
  return next;
}

/** The density as a function of r, for gas that starts at rest with the `rho` and `p` that `start(r)` gives. */
export function radialDensity(start, endTime, cells) {
  const starts = Array.from({ length: cells }, (_, i) => start((i + 0.5) / cells));
  let q = [({ rho }) => rho, () => 0, ({ p }) => p / (GAMMA - 1)].map((of) => Float64Array.from(starts, of));
  for (let time = 0; time < endTime;) {
    const [rho, u, p] = primitivesOf(q);
    const fastest = rho.reduce((most, _, i) => Math.max(most, Math.abs(u[i]) + soundSpeed(rho[i], p[i])), 0);
    const dt = Math.min(0.6 / (cells * fastest), endTime - time);
    const twice = advanced(advanced(q, dt), dt);
    q = q.map((field, k) => field.map((value, i) => (value + twice[k][i]) / 2));
    time += dt;
  }
  return (r) => q[0][Math.min(Math.floor(r * cells), cells - 1)];
}
