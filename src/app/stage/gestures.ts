// Wheel, drag, pinch and keys, as changes of the camera.

import type { Camera } from '../view-state.js';
import type { Pane } from './pane.js';

const ZOOM_PER_WHEEL_PIXEL = 0.002;
const PIXELS_PER_WHEEL_LINE = 30;
const ARROW_PIXELS = 60;

const ARROWS: Partial<Record<string, [number, number]>> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

/** While `isDrawing`, one finger and the main button are not the camera's. */
export function attachGestures(pane: Pane, move: (camera: Camera) => void, isDrawing: () => boolean): void {
  const { root } = pane;
  const pointers = new Map<number, [number, number]>();
  const onWheel = (event: WheelEvent): void => {
    event.preventDefault();
    const pixels =
      event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_WHEEL_LINE);
    move(pane.viewport.zoomed(Math.exp(-ZOOM_PER_WHEEL_PIXEL * pixels), ...pane.pointOf(event)));
  };
  root.addEventListener('wheel', onWheel, { passive: false });
  root.onpointerdown = (event) => {
    root.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pane.pointOf(event));
  };
  root.onpointerup = root.onpointercancel = ({ pointerId }) => pointers.delete(pointerId);
  root.ondblclick = () => isDrawing() || move(pane.viewport.zoomed(0));
  root.addEventListener('pointermove', (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const now = pane.pointOf(event);
    const other = [...pointers.values()].find((point) => point !== before);
    pointers.set(event.pointerId, now);
    if (!other && isDrawing() && event.buttons & 1) return;
    if (!other) return move(pane.viewport.panned(now[0] - before[0], now[1] - before[1]));
    const reach = ([x, y]: [number, number]): number => Math.max(1, Math.hypot(x - other[0], y - other[1]));
    move(pane.viewport.zoomed(reach(now) / reach(before), ...other));
  });
}

/** The camera after an arrow key, or undefined for any other key. */
export function panByKey({ viewport }: Pane, key: string): Camera | undefined {
  const direction = ARROWS[key];
  return direction && viewport.panned(direction[0] * ARROW_PIXELS, direction[1] * ARROW_PIXELS);
}
