// Flows whose disturbance is far below the last digit of an f32 state.

/** A double shear layer with a tiny seed, after Berlok and Pfrommer (2019). */
export const SHEAR_LAYERS = `equation = "euler"
domain = { x = [0, "2 * pi / 5.1540899"], y = [0, 2] }
cells = [30, 48]
end_time = 4
[parameters]
gamma = "5/3"
seed = 1e-7
[initial]
rho = 1
u = "tanh((y - 0.5) / 0.05) - tanh((y - 1.5) / 0.05) - 1"
v = "seed * sin(5.1540899 * x) * (exp(-(y - 0.5)^2 / 0.04) + exp(-(y - 1.5)^2 / 0.04))"
p = 1
`;

export const COLD_BLAST = `equation = "euler"
scheme = "gf-shock"
domain = { x = [0, 1.2], y = [0, 1.2] }
cells = 48
end_time = 1
main_field = "p"
[parameters]
ambient = 1e-9
wind = 0
[initial]
rho = 1
u = "wind"
v = 0
rhoE = "wind^2 / 2 + (x < 0.025 && y < 0.025 ? 0.244816 / 0.025^2 : ambient)"
[boundary]
left = "wall"
bottom = "wall"
all = "extrapolate"
`;

/** An isothermal atmosphere in SI units. It is not in discrete balance, so its first step is not small. */
export const atmosphere = (initial = {}, more = {}) => ({
  equation: 'euler',
  domain: { x: [0, 1e4], y: [0, 1e4] },
  cells: 16,
  end_time: 600,
  parameters: { accel_y: -9.81, rt: 82656 },
  define: { pr: '1e5 * exp(accel_y * y / rt)', bump: 'exp(-((x - 4000)^2 + (y - 5000)^2) / 4e6)' },
  initial: { rho: 'pr / rt', u: 0, v: 0, p: 'pr', ...initial },
  boundary: { bottom: 'wall', top: 'wall' },
  ...more,
});
