import { listCases, loadCase } from '../../cases/load.js';
import { EQUATION_NAMES } from '../../model/equations/index.js';
import { button, div, element } from '../dom.js';
import type { App } from '../panels/panel.js';
import { OPENING_CASE, PAPERS_SHEAR_CASE } from '../run/config.js';

/** A case need not have one. */
const THUMBNAILS = import.meta.glob<string>('../thumbnails/*.png', {
  eager: true,
  query: '?url&no-inline',
  import: 'default',
});

export function openGallery({ workbench, launcher }: App): void {
  if (document.querySelector('#gallery')) return;
  const problems = [...new Set([OPENING_CASE, PAPERS_SHEAR_CASE, ...listCases()])].map((name) =>
    loadCase(name),
  );
  const card = ({ name, title, description }: (typeof problems)[number]): HTMLElement => {
    const src = THUMBNAILS[`../thumbnails/${name}.png`];
    const choose = (): void => {
      dialog.close();
      workbench.attempt(() => launcher.startBuiltIn(name));
    };
    return element(
      'button',
      {
        className: 'card',
        id: `case-${name}`,
        onclick: choose,
        autofocus: name === workbench.session?.problem.name,
      },
      src && element('img', { src, alt: '' }),
      element('span', {}, element('strong', {}, title), element('span', {}, description)),
    );
  };
  const sections = [...new Set([problems[0].equation, ...EQUATION_NAMES])].flatMap((equation) => [
    element('h3', {}, equation[0].toUpperCase() + equation.slice(1).replaceAll('-', ' ')),
    div('cards', ...problems.filter((problem) => problem.equation === equation).map(card)),
  ]);
  const close = button('×', () => dialog.close(), { className: 'quiet', ariaLabel: 'Close the gallery' });
  const dialog = element(
    'dialog',
    { id: 'gallery', ariaLabel: 'Cases', onclose: () => dialog.remove() },
    div('heading', element('h2', {}, 'Cases'), close),
    ...sections,
  );
  document.body.append(dialog);
  dialog.showModal();
}
