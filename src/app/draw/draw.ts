// Draw: a bar of tools over the picture, with which each stroke changes the run.

import { InputError } from '../../model/messages/errors.js';
import { button, div, element, fill } from '../dom.js';
import type { App } from '../panels/panel.js';
import { isBlocked, obstacleTo, touchesSide, type Obstacle } from './cautions.js';
import { applyStroke, NothingErased, rehearse } from './changes.js';
import { describeForces } from './forces.js';
import { DrawingPace } from './pace.js';
import { Sketch } from './sketch.js';
import { strokeOf, type Stroke, type Tool } from './stroke.js';
import './draw.css';

const WIND_TUNNEL = 'wind-tunnel';
const TOOLS: Record<Tool, { label: string; advice: string }> = {
  body: { label: 'Body', advice: 'Draw a line or a loop in the flow, or tap for a disc.' },
  erase: { label: 'Erase', advice: 'Rub over a body, or draw a loop around it.' },
  dye: { label: 'Dye', advice: 'Paint dye into the flow.' },
};
const CAUTIONS = {
  blocked: 'The body shuts the channel, so the pressure before it will rise without end. Erase a gap.',
  touching: 'A body touches a side, so its forces include the ambient pressure.',
  failed: 'The run has failed. Undo takes the last stroke back, and Reset starts again with the bodies.',
  busy: 'A case is being set up. Draw again once it runs.',
};
/** Numbers that change more often cannot be read. */
const READING_MILLISECONDS = 300;

class DrawBar {
  private readonly root = element('section', { id: 'draw-bar', ariaLabel: 'Draw', hidden: true });
  private readonly message = element('p', { id: 'draw-message', role: 'status' });
  private readonly forces = element('output', { id: 'forces', ariaLive: 'off' });
  private readonly offers = div('offers');
  private readonly tools = new Map<Tool, HTMLButtonElement>();
  private readonly undo = this.control('undo', 'Undo', () => this.app.launcher.undo());
  private readonly redo = this.control('redo', 'Redo', () => this.app.launcher.redo());
  private readonly clear = this.control('clear', 'Clear', () => this.take(this.strokeAroundAll()));
  private readonly sketch: Sketch;
  private tool: Tool = 'body';
  private rehearsal: Promise<unknown> = Promise.resolve();
  private strokesUnderWay = 0;
  private readAt = -Infinity;

  constructor(private readonly app: App) {
    const { workbench, stage } = app;
    this.sketch = new Sketch(stage, (stroke) => workbench.attempt(() => this.take(stroke)));
    for (const [tool, { label }] of Object.entries(TOOLS) as [Tool, (typeof TOOLS)[Tool]][])
      this.tools.set(
        tool,
        this.control(tool, label, () => this.choose(tool)),
      );
    fill(
      this.root,
      div('group', ...this.tools.values()),
      div('group', this.undo, this.redo, this.clear),
      this.message,
      this.forces,
      this.offers,
    );
    stage.root.before(this.root);
    workbench.on(['session'], () => this.isOpen && this.follow());
    workbench.on(['desk'], () => this.enable());
    workbench.on(['status'], () => this.isOpen && this.showStatus());
    workbench.on(['frame'], () => this.isOpen && this.showForces());
    addEventListener('keydown', (event) => this.onKey(event));
  }

  get isOpen(): boolean {
    return !this.root.hidden;
  }

  toggle(): void {
    this.root.hidden = this.isOpen;
    document.querySelector('#draw')!.ariaPressed = String(this.isOpen);
    this.follow();
  }

  private control(id: string, label: string, action: () => unknown): HTMLButtonElement {
    return button(label, () => this.app.workbench.attempt(action), { id: `draw-${id}` });
  }

  private onKey(event: KeyboardEvent): void {
    const isOurs = !(event.target as HTMLElement).closest('#sidebar, dialog, input');
    if (!this.isOpen || !isOurs || !(event.ctrlKey || event.metaKey)) return;
    const key = event.key.toLowerCase();
    if (key !== 'z' && key !== 'y') return;
    event.preventDefault();
    (key === 'y' || event.shiftKey ? this.redo : this.undo).click();
  }

  private choose(tool: Tool): void {
    this.tool = tool;
    this.follow();
  }

  private get obstacle(): Obstacle | undefined {
    const { problems, runners } = this.app.workbench.session!;
    const precisions = runners.map(({ status }) => status.precision);
    return obstacleTo(this.tool, problems, precisions);
  }

  /** After a change of the run or of the tool. */
  private follow(): void {
    const { workbench } = this.app;
    const session = this.isOpen ? workbench.session : undefined;
    const obstacle = session && this.obstacle;
    workbench.pace = session && new DrawingPace(session, workbench.platform.isHardware);
    this.sketch.use(session && !obstacle ? this.tool : undefined);
    if (!session) return;
    for (const [tool, control] of this.tools) control.ariaPressed = String(tool === this.tool);
    this.enable();
    this.offer(obstacle);
    this.showForces();
    this.say(obstacle?.reason ?? this.caution());
    // What goes wrong in it is reported by the stroke.
    if (!obstacle && this.strokesUnderWay === 0)
      this.rehearsal = this.rehearsal.then(() => rehearse(workbench, this.tool)).catch(() => undefined);
  }

  private caution(): string | undefined {
    const { problem } = this.app.workbench.session!;
    if (this.tool === 'dye' || !problem.solid?.parts.polygons?.length) return undefined;
    if (isBlocked(problem)) return CAUTIONS.blocked;
    return touchesSide(problem) ? CAUTIONS.touching : undefined;
  }

  /** Without a warning, how to use the tool. */
  private say(warning?: string): void {
    this.message.textContent = warning ?? TOOLS[this.tool].advice;
    this.message.classList.toggle('warning', warning !== undefined);
  }

  private offer({ remedy }: Partial<Obstacle> = {}): void {
    const { workbench, launcher } = this.app;
    const tunnel = this.control('tunnel', 'Open the wind tunnel', () => launcher.startBuiltIn(WIND_TUNNEL));
    tunnel.className = 'primary';
    fill(
      this.offers,
      remedy && this.control('remedy', remedy.label, () => launcher.choose(remedy.choices)),
      workbench.session!.problem.name !== WIND_TUNNEL && tunnel,
      workbench.session!.problem.solid && this.control('share', 'Share', () => this.share()),
    );
  }

  private async share(): Promise<void> {
    await this.app.showPanel('Files');
    document.querySelector<HTMLElement>('#share')?.click();
  }

  private enable(): void {
    const { desk, session } = this.app.workbench;
    const { polygons = [], others } = session?.problem.solid?.parts ?? {};
    this.undo.disabled = desk.past.length === 0;
    this.redo.disabled = desk.future.length === 0;
    this.clear.disabled = polygons.length === 0 && !others;
  }

  private showStatus(): void {
    const { session } = this.app.workbench;
    if (session?.failure && this.message.textContent !== CAUTIONS.failed) this.say(CAUTIONS.failed);
  }

  private showForces(): void {
    const { session, isPlaying } = this.app.workbench;
    if (!session || (isPlaying && performance.now() - this.readAt < READING_MILLISECONDS)) return;
    this.readAt = performance.now();
    this.forces.textContent = describeForces(session);
  }

  private strokeAroundAll(): Stroke {
    const { grid } = this.app.workbench.session!.problem;
    const { x, y } = grid;
    const corners = [0, 1, 1, 0, 0].map((side, n) => [x[side], y[Number(n === 2 || n === 3)]] as const);
    return { ...strokeOf('erase', corners, grid), radius: Math.max(x[1] - x[0], y[1] - y[0]) / 2 };
  }

  private async take(stroke: Stroke): Promise<void> {
    const { workbench, stage } = this.app;
    this.strokesUnderWay++;
    try {
      await this.rehearsal;
      if (!(await applyStroke(this.app, stroke)))
        return this.say(workbench.session?.failure ? CAUTIONS.failed : CAUTIONS.busy);
      // A run that has come to its end goes on, to show what the stroke does.
      if (workbench.session!.time >= workbench.until) workbench.play();
      await stage.draw();
    } catch (error) {
      if (error instanceof NothingErased) this.say('There is no body under that stroke.');
      else if (error instanceof InputError) this.say(`That stroke was left out: ${error.reason}.`);
      else throw error;
    } finally {
      this.strokesUnderWay--;
      this.sketch.forget(stroke);
    }
  }
}

let bar: DrawBar | undefined;

export function toggleDraw(app: App): void {
  (bar ??= new DrawBar(app)).toggle();
}
