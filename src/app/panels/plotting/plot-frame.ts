import { chartToCsv, chartToSvg, type Chart } from '../../../io/pictures/chart.js';
import { button, div, download, element, showDismissible } from '../../dom.js';
import './plots.css';

/** What every plot has: its title and caption, and the buttons that enlarge and save it. */
export class PlotFrame {
  readonly root: HTMLElement;
  private readonly heading = element('h3');
  private readonly caption = element('figcaption', { className: 'hint' });
  private readonly enlarge = button('Enlarge', () => (this.dialog ? this.dialog.close() : this.open()), {
    className: 'enlarge',
  });
  private dialog?: HTMLDialogElement;
  private chart?: Chart;

  /** `redraw` is called when the plot's size has changed. */
  constructor(
    id: string,
    body: HTMLElement,
    private readonly redraw: () => unknown = () => undefined,
  ) {
    const saver = (ending: string, type: string, write: (chart: Chart) => string): HTMLElement =>
      button(
        ending.toUpperCase(),
        () => this.chart && download(`${id}.${ending}`, new Blob([write(this.chart)], { type })),
        {
          className: `save-${ending}`,
          title: `Save as ${ending.toUpperCase()}`,
        },
      );
    const tools = div(
      'plot-tools',
      saver('csv', 'text/csv', chartToCsv),
      saver('svg', 'image/svg+xml', chartToSvg),
      this.enlarge,
    );
    this.root = element('figure', { id }, div('heading', this.heading, tools), body, this.caption);
  }

  /** The height that an enlarged plot may have. */
  get enlargedHeight(): number | undefined {
    return this.dialog && Math.max(140, Math.min(innerHeight - 170, 0.9 * this.root.clientWidth));
  }

  /** `subject` names the run. Only a saved plot needs it. */
  describe(chart: Chart, subject: string): void {
    this.chart = { ...chart, title: `${subject}: ${chart.title}` };
    this.heading.textContent = chart.title;
    if (this.caption.textContent !== (chart.caption ?? '')) this.caption.textContent = chart.caption ?? '';
  }

  /** The plot itself moves into the dialog, so it goes on following the run. */
  private open(): void {
    const { root, enlarge, redraw } = this;
    const place = div('');
    place.style.height = `${root.offsetHeight}px`;
    root.replaceWith(place);
    const dialog = (this.dialog = element(
      'dialog',
      { className: 'enlarged', ariaLabel: this.heading.textContent },
      root,
    ));
    dialog.onclose = () => {
      removeEventListener('resize', redraw);
      place.replaceWith(root);
      dialog.remove();
      this.dialog = undefined;
      enlarge.textContent = 'Enlarge';
      enlarge.focus();
      redraw();
    };
    addEventListener('resize', redraw);
    enlarge.textContent = 'Close';
    showDismissible(dialog);
    enlarge.focus();
    redraw();
  }
}
