/** The places in the block of numbers that the host sets before a sweep, and that a program reads with `parameter`. */
export const PARAMETER = {
  dt: 0,
  stepFactor: 1,
  /** The share of a field's scale under which it is flushed to zero. */
  faintest: 2,
  /** What a time-dependent boundary follows. */
  sideValue: 3,
  /** For each of the four sides: its mean over the step. */
  discharges: 4,
  count: 8,
} as const;
