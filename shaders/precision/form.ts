import { wgsl } from '../wgsl.js';

/** How a cell's state is held: in single.ts, in extended.ts, or in terms/drying/state.ts. */
export interface StateForm {
  /**
   * Defines `State`, the operations that extended.ts explains, the equation's functions, and these:
   *
   *     fn settled(q) -> State                            q as it is stored after a stage
   *     fn stepSpeed(q, west, east, south, north) -> f32  the λ that the next Δt counts with
   *     fn summand(q) -> State                            what a cell adds to the totals
   *     fn massOf(q)                                      whole, as the dye holds it
   */
  readonly code: string;
  /** Takes the place of the usual `conservedLanes`, `primitiveLanes` and `soundSpeedOf` in monitors/fields.ts. */
  readonly monitored?: string;
}

/** For a form whose cells need no care after a stage. */
export const PLAIN_CELLS = wgsl`
fn settled(q: State) -> State { return q; }
fn stepSpeed(q: State, west: State, east: State, south: State, north: State) -> f32 { return waveSpeed(pointOf(q)); }
fn summand(q: State) -> State { return q; }`;
