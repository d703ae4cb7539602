import { COLOUR_MAPS, type ColourMap } from '../../io/pictures/colour-maps.js';
import { decimalCommaHint, parseDecimal } from '../../io/text.js';
import { button, checkbox, div, dropdown, element, hint, labelled } from '../dom.js';
import { formatOnScale } from '../stage/colour-bar.js';
import type { ViewState } from '../view-state.js';
import type { App, Panel } from './panel.js';

const SWITCHES = [
  { key: 'showsTracers', id: 'show-tracers', label: 'Tracer particles' },
  { key: 'showsStreamlines', id: 'show-streamlines', label: 'Streamlines' },
  { key: 'showsCells', id: 'show-cells', label: 'Show the cells, without smoothing' },
] as const;

export function createPanel({ workbench, stage }: App): Panel {
  const map = dropdown('colour-map', [['', 'suited to the field'], ...COLOUR_MAPS], (value) =>
    workbench.setView({ map: (value || undefined) as ColourMap | undefined }),
  );
  const automatic = element('input', {
    id: 'automatic-range',
    onchange: () => workbench.setView({ range: automatic.checked ? undefined : [...stage.scale!.range] }),
  });
  const isLog = element('input', {
    id: 'log-colours',
    onchange: () => {
      const { range } = workbench.view;
      workbench.setView({
        isLog: isLog.checked || undefined,
        range: range && range[0] > 0 ? range : undefined,
      });
    },
  });
  const switches = SWITCHES.map(({ key, id, label }) => {
    const input = element('input', {
      id,
      onchange: () => workbench.setView({ [key]: input.checked || undefined }),
    });
    return { key, input, root: checkbox(label, input) };
  });
  const bounds = ['range-low', 'range-high'].map((id) => element('input', { id, onchange: fixRange }));
  const problem = element('p', { className: 'problem', role: 'alert' });

  function fixRange(): void {
    const [low, high] = bounds.map(({ value }) => parseDecimal(value));
    problem.textContent =
      low < high && Number.isFinite(high - low)
        ? ''
        : `The range needs two numbers, the first below the second${decimalCommaHint(bounds.map(({ value }) => value).join(' '))}.`;
    if (isLog.checked && low <= 0) problem.textContent = 'A logarithmic scale needs a range above 0.';
    if (!problem.textContent) workbench.setView({ range: [low, high] });
  }

  function show(): void {
    const range = workbench.view.range ?? stage.scale?.range;
    map.value = workbench.view.map ?? '';
    isLog.checked = workbench.view.isLog === true;
    for (const { key, input } of switches) input.checked = workbench.view[key] === true;
    automatic.checked = !workbench.view.range;
    if (!range || problem.textContent || bounds.some((input) => input === document.activeElement)) return;
    bounds.forEach((input, n) => (input.value = formatOnScale(range[n], { range, isLog: isLog.checked })));
  }

  /** A range that was refused goes, with its message, once anything else changes the colours. */
  function refresh(): void {
    problem.textContent = '';
    show();
  }

  const coloursOf = ({ field, range, isLog }: ViewState): string => [field, range, isLog].join();
  let colours = coloursOf(workbench.view);
  workbench.on(['view'], () => {
    if (colours !== (colours = coloursOf(workbench.view))) refresh();
  });

  const root = div(
    'stack',
    ...switches.map(({ root }) => root),
    labelled('Colour map', map),
    checkbox('Logarithmic scale', isLog),
    checkbox('Automatic range', automatic),
    div('grid', labelled('From', bounds[0]), labelled('To', bounds[1])),
    problem,
    element('h3', {}, 'Zoom'),
    div(
      'row',
      button('In', () => stage.zoom(2), { id: 'zoom-in' }),
      button('Out', () => stage.zoom(1 / 2)),
      button('Whole domain', () => stage.zoom(0)),
    ),
    hint(
      'Scroll or pinch to zoom, down to single cells, and drag to pan. The value under the pointer is at the foot of the page.',
    ),
  );
  return { root, refresh, onFrame: show };
}
