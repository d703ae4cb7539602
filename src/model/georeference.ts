// Where on the Earth a grid lies. The solver never reads this: it goes from the bed's file to the output.

/** A coordinate system, in the words of the file that named it. */
export interface CoordinateSystem {
  /** Well-known text, in any version. */
  readonly wkt?: string;
  /** A GeoTIFF's keys by their numbers. A code is a number, and measures come in a list. */
  readonly geoKeys?: Readonly<Record<string, number | string | readonly number[]>>;
  /** The attributes of a NetCDF file's grid mapping. */
  readonly gridMapping?: Readonly<Record<string, string | readonly number[]>>;
}

export interface Georeference extends CoordinateSystem {
  /** One unit of the map, in the units of the case. */
  readonly scale: number;
  /** The same in metres, if the file says. */
  readonly metres?: number;
}
