/** The planes of a line of time-dependent ghosts: the nearest cells, which become the ghosts, their bed, and those cells at t = 0. */
export const LINE_PLANES = { state: 0, bed: 3, start: 4, isWet: 7, count: 8 } as const;
