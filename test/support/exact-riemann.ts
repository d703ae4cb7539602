// The exact density of a 1D Riemann problem with a left rarefaction and a right shock, for γ = 1.4.

const GAMMA = 1.4;
const RATIO = (GAMMA - 1) / (GAMMA + 1);

export function exactDensity(left, right) {
  const [cLeft, cRight] = [left, right].map(({ rho, p }) => Math.sqrt((GAMMA * p) / rho));
  const fanSpeed = (p) => cLeft * (p / left.p) ** ((GAMMA - 1) / (2 * GAMMA));
  const behindFan = (p) => left.u + (2 * (cLeft - fanSpeed(p))) / (GAMMA - 1);
  const behindShock = (p) =>
    right.u + (p - right.p) * Math.sqrt((1 - RATIO) / (right.rho * (p + RATIO * right.p)));
  let [low, high] = [right.p, left.p];
  for (let n = 0; n < 80; n++) {
    const middle = (low + high) / 2;
    if (behindFan(middle) > behindShock(middle)) low = middle;
    else high = middle;
  }
  const [p, u] = [low, behindFan(low)];
  const shockSpeed = right.u + cRight * Math.sqrt(((GAMMA + 1) * (p / right.p) + GAMMA - 1) / (2 * GAMMA));
  return (speed) => {
    if (speed > shockSpeed) return right.rho;
    if (speed > u) return (right.rho * (p + RATIO * right.p)) / (RATIO * p + right.p);
    const inFan = (1 - RATIO) * cLeft + RATIO * (left.u - speed);
    return left.rho * (Math.max(fanSpeed(p), Math.min(cLeft, inFan)) / cLeft) ** (2 / (GAMMA - 1));
  };
}
