import { inView, isSolidAt } from '../../io/pictures/solid.js';
import { isSolidCell } from '../../model/geometry/solid-cells.js';
import { cellSize, centreX, centreY } from '../../model/grid.js';
import { UnphysicalStateError } from '../../model/messages/errors.js';
import { formatPosition } from '../../model/messages/wording.js';
import { element, fill } from '../dom.js';
import { scaleFor } from '../field/colour-scale.js';
import { block } from '../field/field-source.js';
import { SessionEnded, type Session } from '../run/session.js';
import { coalesced } from '../throttle.js';
import type { RunTracers } from '../tracers/run-tracers.js';
import type { Workbench } from '../workbench.js';
import { COLOUR_BAR_HEIGHT, drawColourBar, formatOnScale, type ColourScale } from './colour-bar.js';
import { attachGestures, panByKey } from './gestures.js';
import { Pane } from './pane.js';
import { fittedWidth } from './viewport.js';

/** On a lower stage the flow takes the colour bar's room. */
const LEAST_HEIGHT_FOR_BAR = 190;

/** The picture: one pane per scheme, with one camera and one colour scale. */
export class Stage {
  readonly root = element('section', {
    id: 'stage',
    tabIndex: 0,
    ariaLabel: 'The flow. Arrow keys pan; plus, minus and zero zoom.',
  });
  readonly colourBar = element('canvas', { id: 'colour-bar', role: 'img' });
  readonly readout = element('span', { id: 'readout' });
  panes: Pane[] = [];
  /** Of the last frame. */
  scale?: ColourScale;
  /** Called as soon as a frame has been painted, while its canvases can still be read. */
  onPainted?: () => void;
  isDrawing = false;
  /** The panes from before a stroke. They stay until the new ones are painted, so that the picture does not blink. */
  private fading: Pane[] = [];
  private pointer?: { pane: Pane; point: [number, number] };
  /** Of the last frame, for a run that goes on from it. */
  private tracers: RunTracers[] = [];
  private readonly probe = coalesced(() => this.readPointer());

  readonly draw = coalesced(async () => {
    try {
      await this.paint();
    } catch (error) {
      if (!(error instanceof SessionEnded)) throw error;
    }
  });

  constructor(private readonly workbench: Workbench) {
    const redraw = (): Promise<void> => {
      this.arrange();
      return this.draw();
    };
    workbench.on(['session'], () => this.makePanes());
    workbench.on(['session', 'view'], redraw);
    workbench.on(['marks'], () => this.arrange());
    workbench.on(['frame'], () => this.pointer && this.probe());
    new ResizeObserver(() => workbench.attempt(redraw)).observe(this.root);
    this.root.onkeydown = (event) => {
      const camera = this.panes[0] && panByKey(this.panes[0], event.key);
      if (!camera) return;
      event.preventDefault();
      workbench.setView({ camera });
    };
  }

  zoom(factor: number): void {
    if (this.panes[0]) this.workbench.setView({ camera: this.panes[0].viewport.zoomed(factor) });
  }

  private makePanes(): void {
    const { workbench } = this;
    const goesOn = this.isDrawing && workbench.session!.time > 0;
    this.fading = !goesOn ? [] : this.fading.length > 0 ? this.fading : this.panes;
    this.panes = workbench.session!.runners.map((runner) => new Pane(runner));
    this.pointer = undefined;
    fill(this.readout);
    for (const pane of this.panes) {
      attachGestures(
        pane,
        (camera) => workbench.setView({ camera }),
        () => this.isDrawing,
      );
      const follow = (event: PointerEvent): void => {
        // On a phone the readout changes the height of the picture, which must keep still under a stroke.
        const isIgnored = event.pointerType === 'mouse' ? event.type === 'pointerleave' : this.isDrawing;
        this.pointer = isIgnored ? undefined : { pane, point: pane.pointOf(event) };
        workbench.attempt(this.probe);
      };
      for (const type of ['pointerdown', 'pointermove', 'pointerleave'] as const)
        pane.root.addEventListener(type, follow);
    }
    fill(this.root, ...[...this.fading, ...this.panes].map((pane) => pane.root), this.colourBar);
  }

  /** Puts the panes in the rows and columns that show the domain largest. */
  private arrange(): void {
    const { session, view, marks } = this.workbench;
    if (!session) return;
    const { panes, root } = this;
    const barHeight = root.clientHeight < LEAST_HEIGHT_FOR_BAR ? 0 : COLOUR_BAR_HEIGHT;
    const layouts = panes.map((_, n) => {
      const [columns, rows] = [n + 1, Math.ceil(panes.length / (n + 1))];
      const [width, height] = [
        Math.floor(root.clientWidth / columns),
        Math.floor((root.clientHeight - barHeight) / rows),
      ];
      return { columns, width, height, size: fittedWidth(session.problem.grid, width, height) };
    });
    const [{ columns, width, height }] = layouts.sort((a, b) => b.size - a.size);
    panes.forEach((pane, n) => {
      const row = Math.floor(n / columns);
      const missing = Math.max(0, (row + 1) * columns - panes.length);
      const error = session.failure?.runner === pane.runner ? session.failure.error : undefined;
      const box = { left: ((n % columns) + missing / 2) * width, top: row * height, width, height };
      pane.arrange(box, view, marks, error instanceof UnphysicalStateError ? error.fault : undefined);
    });
    const last = panes.at(-1)!;
    this.colourBar.style.top = `${last.root.offsetTop + last.viewport.axesBottom}px`;
  }

  private async paint(): Promise<void> {
    const { workbench, panes } = this;
    const { session, isHurried } = workbench;
    if (!session) return;
    await session.turn(async () => {
      await this.placeTracers(session, panes);
      if (workbench.view.showsStreamlines) for (const pane of panes) await pane.showStreamlines(session);
      const field = session.fieldNamed(workbench.view.field);
      const ranges = await Promise.all(panes.map(({ runner }) => runner.field.load(field, isHurried)));
      if (session !== workbench.session) return;
      const scale = (this.scale = scaleFor(field, ranges, workbench.view, session.problem));
      for (const pane of panes) pane.paint(scale, !workbench.view.showsCells, workbench.platform.isHardware);
      for (const { root } of this.fading.splice(0)) root.remove();
      drawColourBar(this.colourBar, this.root.clientWidth, scale);
      this.onPainted?.();
      // So that the run loop learns what a frame really costs.
      if (!isHurried) await workbench.platform.device?.queue.onSubmittedWorkDone();
    });
    workbench.emit('frame');
  }

  private async placeTracers(session: Session, panes: readonly Pane[]): Promise<void> {
    const isShown = this.workbench.view.showsTracers;
    this.tracers = isShown
      ? await (await import('../tracers/run-tracers.js')).tracersOf(session, this.tracers)
      : [];
    if (!isShown) session.followers.clear();
    for (const [n, pane] of panes.entries()) await pane.showTracers(this.tracers[n]);
  }

  private async readPointer(): Promise<void> {
    const { session, view } = this.workbench;
    const { pointer, scale } = this;
    const cell = pointer?.pane.viewport.cellAt(...pointer.point);
    if (!session || !pointer || !cell || !scale) return fill(this.readout);
    const { grid, solid } = session.problem;
    const shape = inView(solid, grid);
    if (
      shape &&
      (isSolidAt(shape, ...pointer.pane.viewport.sharesAt(...pointer.point)) ||
        isSolidCell(session.problem, ...cell))
    )
      return fill(this.readout, 'solid');
    const field = session.fieldNamed(view.field);
    const [value] = await session.turn(() =>
      session.sample(pointer.pane.runner, field.name, block(...cell, 1, 1)),
    );
    const { dx, dy } = cellSize(grid);
    const [x, y] = [formatPosition(centreX(grid, cell[0]), dx), formatPosition(centreY(grid, cell[1]), dy)];
    const text = formatOnScale(value, scale);
    fill(this.readout, `${field.label} = ${text} in cell (${cell.join(', ')}) at x = ${x}, y = ${y}`);
  }
}
