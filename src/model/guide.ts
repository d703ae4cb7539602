// What a case tells its reader. Nothing here affects a run.

/** Results from the literature for one monitor. */
export interface Published {
  readonly monitor: string;
  readonly source: string;
  /** The parameters that differ from those of the source, with the source's values. The results apply only if there are none. */
  readonly differences: Readonly<Record<string, number>>;
  readonly growthRate?: number;
  /** Of the time. */
  readonly value?: (time: number) => number;
  /** Pairs of a time and a value. */
  readonly points?: readonly (readonly [number, number])[];
}

export interface Guide {
  /** Its group in the gallery. */
  readonly subject?: string;
  readonly lookFor?: string;
  /** The ends of the sliders, by parameter. */
  readonly ranges: ReadonlyMap<string, readonly [number, number]>;
  readonly published: readonly Published[];
}
