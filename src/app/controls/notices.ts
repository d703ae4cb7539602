import { button, div, element } from '../dom.js';

type Actions = Record<string, () => unknown>;

/** Messages over the picture, and the one question that the page asks. */
export class Notices {
  readonly root = element('div', { id: 'notices', ariaLive: 'polite' });
  private readonly shown = new Map<string, HTMLElement>();

  constructor(private readonly attempt: (action: () => unknown) => void) {}

  /** Replaces any notice with the same key. Each action also closes it. */
  show(key: string, text: string, actions: Actions = {}): void {
    this.dismiss(key);
    const buttons = Object.entries(actions).map(([label, action]) =>
      button(label, () => {
        this.dismiss(key);
        this.attempt(action);
      }),
    );
    const close = button('×', () => this.dismiss(key), {
      className: 'quiet',
      ariaLabel: 'Close this message',
    });
    const notice = div('notice', element('span', {}, text), div('actions', ...buttons, close));
    if (key.startsWith('error')) Object.assign(notice, { className: 'notice error', role: 'alert' });
    this.shown.set(key, notice);
    this.root.append(notice);
    // On a small screen the earlier ones may fill the list.
    this.root.scrollTop = this.root.scrollHeight;
  }

  dismiss(key: string): void {
    this.shown.get(key)?.remove();
    this.shown.delete(key);
  }

  confirm(question: string, detail: string): Promise<boolean> {
    const answer = (label: string, className = ''): HTMLElement =>
      element('button', { value: label, className }, label);
    const form = element(
      'form',
      { method: 'dialog', className: 'actions' },
      answer('Cancel'),
      answer('Start', 'primary'),
    );
    const dialog = element(
      'dialog',
      { id: 'confirm', ariaLabel: question },
      element('h2', {}, question),
      element('p', {}, detail),
      form,
    );
    document.body.append(dialog);
    dialog.showModal();
    return new Promise((resolve) => {
      dialog.onclose = () => {
        dialog.remove();
        resolve(dialog.returnValue === 'Start');
      };
    });
  }
}
