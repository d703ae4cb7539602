import { perform, type ActionName } from './actions.js';
import type { App } from '../panels/panel.js';

const KEYS: Partial<Record<string, ActionName>> = {
  ' ': 'togglePlay',
  s: 'step',
  r: 'reset',
  c: 'toggleCompare',
  d: 'draw',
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
  ['D', 'draw bodies and dye'],
  ['G', 'gallery of cases'],
  ['+, −, 0', 'zoom in, out, whole'],
  ['Arrows', 'pan, once the flow has the focus'],
  ['Esc', 'close the panel'],
];

function takesText(target: HTMLElement): boolean {
  const boxes = 'textarea, input:not([type=checkbox], [type=radio], [type=range])';
  return target.isContentEditable || (target.matches(boxes) && !target.matches('[readonly]'));
}

export function attachShortcuts(app: App, closePanel: () => void): void {
  // A control that was clicked keeps the focus, but only one that was reached by keys takes the space bar.
  let wasPointedAt = false;
  addEventListener('pointerdown', () => (wasPointedAt = true), { capture: true });
  // Enter ends the typing in a box, so the keys are the page's again.
  addEventListener('keyup', ({ key, target }) => {
    if (key === 'Tab' || key === 'Enter') wasPointedAt = false;
    if (key !== 'Enter' || !(target instanceof HTMLInputElement) || target.closest('dialog')) return;
    if (takesText(target) && target.validity.valid) target.blur();
  });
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
    if (takesText(target)) return;
    if (event.key === ' ' && target.closest('input, select, button, summary')) {
      if (!wasPointedAt) return;
      target.blur();
    }
    const key = event.key.toLowerCase();
    const action = KEYS[key];
    if (!action && key !== 't') return;
    event.preventDefault();
    if (action) perform(app, action);
    else document.querySelector<HTMLInputElement>('#until')!.focus();
  });
}
