import { button, div, element, fill } from '../dom.js';
import type { App, Panel } from '../panels/panel.js';

/** Each is loaded when it is first opened, with the libraries that only it needs. */
const PANELS = {
  Setup: () => import('../panels/setup.js'),
  View: () => import('../panels/view.js'),
  Plots: () => import('../panels/plots.js'),
  Scatter: () => import('../panels/scatter.js'),
  Check: () => import('../panels/check.js'),
  Edit: () => import('../panels/edit.js'),
  Files: () => import('../panels/files.js'),
  Help: () => import('../panels/help.js'),
};

type PanelName = keyof typeof PANELS;
const NAMES = Object.keys(PANELS) as PanelName[];

/** The tabs, and the one panel that is open beside the flow. */
export class Sidebar {
  readonly tabs = element('nav', { id: 'tabs', ariaLabel: 'Panels' });
  readonly root = element('aside', { id: 'sidebar', hidden: true });
  private readonly title = element('h2');
  private readonly body = element('div', { id: 'panel', tabIndex: -1 });
  private readonly made = new Map<PanelName, Panel>();
  wanted?: PanelName;
  private shown?: Panel;

  constructor(private readonly app: App) {
    const { workbench } = app;
    const toggle = (name?: PanelName): void =>
      workbench.attempt(() => this.show(name === this.wanted ? undefined : name));
    fill(
      this.tabs,
      ...NAMES.map((name) =>
        button(name, () => toggle(name), { id: `tab-${name.toLowerCase()}`, ariaExpanded: 'false' }),
      ),
    );
    fill(
      this.root,
      div(
        'heading',
        this.title,
        button('×', () => toggle(), { className: 'quiet', ariaLabel: 'Close the panel' }),
      ),
      this.body,
    );
    workbench.on(['session'], () => (this.shown ? this.shown.refresh() : this.show(this.wanted)));
    workbench.on(['frame'], () => this.shown?.onFrame?.());
  }

  async show(name?: PanelName): Promise<void> {
    const previous = this.wanted;
    this.wanted = name;
    if (name && !this.app.workbench.session) return;
    if (name && !this.made.has(name)) {
      const { createPanel } = await PANELS[name]();
      if (!this.made.has(name)) this.made.set(name, createPanel(this.app));
    }
    if (name !== this.wanted) return;
    const hadFocus = this.root.contains(document.activeElement);
    this.shown?.onHide?.();
    this.shown = name && this.made.get(name);
    [...this.tabs.children].forEach((tab, n) => (tab.ariaExpanded = String(NAMES[n] === name)));
    Object.assign(this.root, { hidden: !name, ariaLabel: name });
    this.title.textContent = name ?? '';
    fill(this.body, this.shown?.root);
    this.body.scrollTop = 0;
    if (name) this.body.focus();
    else if (hadFocus && previous) (this.tabs.children[NAMES.indexOf(previous)] as HTMLElement).focus();
    await this.shown?.refresh();
  }
}
