import type { ColourMap } from '../io/pictures/colour-maps.js';

/** The centre as shares of the domain, and the magnification from the whole of it. */
export interface Camera {
  x: number;
  y: number;
  zoom: number;
  /** The shares of the domain's width and height to show, whatever the pane's shape. It takes the place of `zoom`. */
  span?: [number, number];
}

/** How a run is looked at. Links and saves hold it, so new keys must be optional. */
export interface ViewState {
  /** Without these three: the case's main field, a map that suits it, and its own range. */
  field?: string;
  map?: ColourMap;
  range?: [number, number];
  isLog?: boolean;
  /** Draws each cell in one colour, where it would interpolate between them. */
  showsCells?: boolean;
  showsStreamlines?: boolean;
  showsTracers?: boolean;
  camera: Camera;
  /** The line that the plots cut along, at a share of the other axis. */
  cut: { along: 'x' | 'y'; at: number };
}

export const DEFAULT_VIEW: ViewState = { camera: { x: 0.5, y: 0.5, zoom: 1 }, cut: { along: 'x', at: 0.5 } };
