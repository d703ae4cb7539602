/** The most that a raster or an archive may unpack to. */
export const MAX_UNPACKED_BYTES = 4 * 2 ** 30;
