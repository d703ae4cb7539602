/** Four bands, of densities 0.1, 1, 10 and 100. */
export const DECADES = `
equation = "euler"
scheme = "fv2"
domain = { x = [0, 1], y = [0, 1] }
cells = [64, 64]
end_time = 1e-6
main_field = "rho"
initial = { rho = "10 ^ (floor(4 * x) - 1)", u = "x - 0.5", v = 0, p = 1 }
`;
