// The geometry of one pane: which part of the domain the camera sees, and where on the screen.

import type { Range } from '../../io/pictures/colour-maps.js';
import { aspectOf, clamp, type Grid } from '../../model/grid.js';
import type { Box } from '../dom.js';
import { block, type Lattice } from '../field/field-source.js';
import type { Camera, ViewState } from '../view-state.js';

/** Room for the title and the axes. */
const MARGIN = { left: 52, right: 14, top: 28, bottom: 38 };
const LARGEST_CELL_PIXELS = 160;

/** The width of the whole domain when it just fits a pane. */
export function fittedWidth(grid: Grid, paneWidth: number, paneHeight: number): number {
  const [width, height] = [paneWidth - MARGIN.left - MARGIN.right, paneHeight - MARGIN.top - MARGIN.bottom];
  return Math.max(1, Math.min(width, height * aspectOf(grid)));
}

export class Viewport {
  /** The camera, kept inside the domain and its limits. */
  readonly camera: Camera;
  /** The part of the pane that shows the field. */
  readonly frame: Box;
  /** Where the whole domain would be, from the frame's corner. */
  readonly domain: Box;

  constructor(
    readonly grid: Grid,
    camera: Camera,
    private readonly pane: { width: number; height: number },
  ) {
    const fitted = fittedWidth(grid, pane.width, pane.height);
    const smallestCell = Math.min(fitted / grid.nx, fitted / aspectOf(grid) / grid.ny);
    const room = {
      width: Math.max(1, pane.width - MARGIN.left - MARGIN.right),
      height: Math.max(1, pane.height - MARGIN.top - MARGIN.bottom),
    };
    const [across, up] = camera.span ?? [1, 1];
    const wanted = camera.span
      ? Math.min(room.width / across, (room.height / up) * aspectOf(grid)) / fitted
      : camera.zoom;
    const zoom = clamp(wanted, 1, Math.max(1, LARGEST_CELL_PIXELS / smallestCell));
    const [fullWidth, fullHeight] = [fitted * zoom, (fitted * zoom) / aspectOf(grid)];
    const [width, height] = [
      Math.min(room.width, across * fullWidth),
      Math.min(room.height, up * fullHeight),
    ];
    const x = clamp(camera.x, width / fullWidth / 2, 1 - width / fullWidth / 2);
    const y = clamp(camera.y, height / fullHeight / 2, 1 - height / fullHeight / 2);
    this.camera = { x, y, zoom };
    this.frame = {
      left: Math.round(MARGIN.left + (room.width - width) / 2),
      top: Math.round(MARGIN.top + (room.height - height) / 2),
      width,
      height,
    };
    this.domain = {
      left: width / 2 - x * fullWidth,
      top: height / 2 - (1 - y) * fullHeight,
      width: fullWidth,
      height: fullHeight,
    };
  }

  /** A camera that shows this same region in a pane of any shape. */
  get framedCamera(): Camera {
    const { camera, frame, domain } = this;
    return camera.zoom === 1
      ? camera
      : { ...camera, span: [frame.width / domain.width, frame.height / domain.height] };
  }

  get axesBottom(): number {
    return this.frame.top + this.frame.height + MARGIN.bottom;
  }

  /** A point of the pane, as shares of the domain from its lower left corner. */
  sharesAt(left: number, top: number): [number, number] {
    const { frame, domain } = this;
    return [
      (left - frame.left - domain.left) / domain.width,
      1 - (top - frame.top - domain.top) / domain.height,
    ];
  }

  /** The cell under a point of the pane, if the frame shows one there. */
  cellAt(left: number, top: number): [number, number] | undefined {
    const { frame, grid } = this;
    if (
      left < frame.left ||
      left > frame.left + frame.width ||
      top < frame.top ||
      top > frame.top + frame.height
    )
      return undefined;
    const [x, y] = this.sharesAt(left, top);
    return [cellAtShare(x, grid.nx), cellAtShare(y, grid.ny)];
  }

  private get visibleShares(): { x: Range; y: Range } {
    const { left, top, width, height } = this.frame;
    const [[x0, y0], [x1, y1]] = [this.sharesAt(left, top + height), this.sharesAt(left + width, top)];
    return { x: [x0, x1], y: [y0, y1] };
  }

  visibleRange(axis: 'x' | 'y'): Range {
    const [low, high] = this.grid[axis];
    const [from, to] = this.visibleShares[axis];
    return [low + from * (high - low), low + to * (high - low)];
  }

  get visibleCells(): Lattice {
    const { x, y } = this.visibleShares;
    const { nx, ny } = this.grid;
    const [i, j] = [cellAtShare(x[0], nx), cellAtShare(y[0], ny)];
    return block(i, j, cellAtShare(x[1], nx) + 1 - i, cellAtShare(y[1], ny) + 1 - j);
  }

  /** Where a lattice's blocks of cells are, from the frame's corner. */
  boxOf({ i, j, columns, rows, strideX, strideY }: Lattice): Box {
    const { domain, grid } = this;
    const [wide, tall] = [domain.width / grid.nx, domain.height / grid.ny];
    return {
      left: domain.left + i * wide,
      top: domain.top + (grid.ny - j - rows * strideY) * tall,
      width: columns * strideX * wide,
      height: rows * strideY * tall,
    };
  }

  panned(right: number, down: number): Camera {
    const { camera, domain } = this;
    return this.limited({
      ...camera,
      x: camera.x - right / domain.width,
      y: camera.y + down / domain.height,
    });
  }

  /** Zooms, and keeps the point of the pane at (left, top) where it is. */
  zoomed(
    factor: number,
    left = this.frame.left + this.frame.width / 2,
    top = this.frame.top + this.frame.height / 2,
  ): Camera {
    const { camera } = this;
    const { zoom } = this.limited({ ...camera, zoom: camera.zoom * factor });
    const [x, y] = this.sharesAt(left, top);
    return this.limited({
      zoom,
      x: x + ((camera.x - x) * camera.zoom) / zoom,
      y: y + ((camera.y - y) * camera.zoom) / zoom,
    });
  }

  private limited(camera: Camera): Camera {
    return new Viewport(this.grid, camera, this.pane).camera;
  }
}

/** The row or column of cells that a line cut runs through. */
export function cutCells({ nx, ny }: Grid, { along, at }: ViewState['cut']): Lattice {
  return along === 'x' ? block(0, cellAtShare(at, ny), nx, 1) : block(cellAtShare(at, nx), 0, 1, ny);
}

function cellAtShare(share: number, count: number): number {
  return clamp(Math.floor(share * count), 0, count - 1);
}
