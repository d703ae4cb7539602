import { perform, type ActionName } from './actions.js';
import type { App } from '../panels/panel.js';

const KEYS: Partial<Record<string, ActionName>> = {
  ' ': 'togglePlay',
  s: 'step',
  r: 'reset',
  c: 'toggleCompare',
  g: 'gallery',
  '+': 'zoomIn',
  '=': 'zoomIn',
  '-': 'zoomOut',
  '0': 'zoomToFit',
};

export const SHORTCUT_HELP = [
  ['Space', 'play or pause'],
  ['S', 'single step'],
  ['R', 'reset'],
  ['T', 'run to a time'],
  ['C', 'compare schemes'],
  ['G', 'gallery of cases'],
  ['+, −, 0', 'zoom in, out, whole'],
  ['Arrows', 'pan, once the flow has the focus'],
  ['Esc', 'close the panel'],
];

export function attachShortcuts(app: App, closePanel: () => void): void {
  // A clicked button would keep the focus, and take the space bar. One reached by keys does keep it.
  const dropFocus = ({ target, detail }: MouseEvent): void => {
    if (detail > 0) (target as Element).closest('button')?.blur();
  };
  addEventListener('click', dropFocus, { capture: true });
  addEventListener('keydown', (event) => {
    const target = event.target as HTMLElement;
    if (
      event.ctrlKey ||
      event.metaKey ||
      event.altKey ||
      event.defaultPrevented ||
      document.querySelector('dialog[open]')
    )
      return;
    if (event.key === 'Escape') return closePanel();
    // Keys belong to whatever takes text, and the space bar also to a button.
    if (
      target.isContentEditable ||
      target.closest(event.key === ' ' ? 'input, select, button' : 'input, select')
    )
      return;
    const key = event.key.toLowerCase();
    const action = KEYS[key];
    if (!action && key !== 't') return;
    event.preventDefault();
    if (action) perform(app, action);
    else document.querySelector<HTMLInputElement>('#until')!.focus();
  });
}
