import { listCases, loadCase } from '../../cases/load.js';
import { button, div, element, fill, showDismissible } from '../dom.js';
import type { App } from '../panels/panel.js';
import { OPENING_CASE, PAPERS_SHEAR_CASE } from '../run/config.js';
import { bySubject, findCases, type Listed } from './case-search.js';
import './gallery.css';

/** A case need not have one. */
const THUMBNAILS = import.meta.glob<string>('../thumbnails/*.png', {
  eager: true,
  query: '?url&no-inline',
  import: 'default',
});

const ARROWS: Partial<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -1, ArrowDown: 1 };

function card({ name, title, description }: Listed, onclick: () => void): HTMLElement {
  const src = THUMBNAILS[`../thumbnails/${name}.png`];
  return element(
    'button',
    { className: 'card', id: `case-${name}`, onclick },
    src && element('img', { src, alt: '' }),
    element(
      'span',
      {},
      element('strong', {}, title),
      element('code', {}, name),
      element('span', {}, description),
    ),
  );
}

/** The card that an arrow key leads to: the next in order, or the nearest in the next row. */
function neighbour(cards: HTMLElement[], from: HTMLElement, key: string): HTMLElement | undefined {
  const at = cards.indexOf(from);
  const ahead = ARROWS[key]! > 0 ? cards.slice(at + 1) : cards.slice(0, at).reverse();
  if (key === 'ArrowLeft' || key === 'ArrowRight') return ahead[0];
  const level = ahead.find(({ offsetTop }) => offsetTop !== from.offsetTop)?.offsetTop;
  const distance = ({ offsetLeft }: HTMLElement): number => Math.abs(offsetLeft - from.offsetLeft);
  return ahead.filter(({ offsetTop }) => offsetTop === level).sort((a, b) => distance(a) - distance(b))[0];
}

export function openGallery({ workbench, launcher }: App): void {
  if (document.querySelector('#gallery')) return;
  const cases = [...new Set([OPENING_CASE, PAPERS_SHEAR_CASE, ...listCases()])].map((name) => loadCase(name));
  const choose = (name: string): void => {
    dialog.close();
    workbench.attempt(() => launcher.startBuiltIn(name));
  };
  const cardOf = new Map(cases.map((each) => [each, card(each, () => choose(each.name))]));
  for (const [{ name }, node] of cardOf)
    if (name === workbench.session?.problem.name) node.ariaCurrent = 'true';
  const search = element('input', {
    id: 'case-search',
    type: 'search',
    placeholder: `Search ${cases.length} cases`,
    ariaLabel: 'Search the cases',
    autocapitalize: 'off',
    oninput: showCases,
  });
  const list = element('div', { id: 'case-list' });
  const count = element('p', { id: 'case-count', className: 'hint', role: 'status' });

  function showCases(): void {
    const found = findCases(cases, search.value);
    const isSearch = search.value.trim() !== '';
    const cards = (group: typeof cases): HTMLElement =>
      div('cards', ...group.map((each) => cardOf.get(each)!));
    fill(list, ...bySubject(found).flatMap(([subject, group]) => [element('h3', {}, subject), cards(group)]));
    fill(
      count,
      isSearch && (found.length === 1 ? 'One case matches.' : `${found.length || 'No'} cases match.`),
    );
    list.scrollTop = 0;
  }

  function onkeydown(event: KeyboardEvent): void {
    const [{ key }, target] = [event, event.target as HTMLElement];
    const cards = [...list.querySelectorAll<HTMLElement>('.card')];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (target === search && key === 'Enter') cards[0]?.click();
    else if (target === search && key === 'ArrowDown') cards[0]?.focus();
    else if (cards.includes(target) && ARROWS[key])
      (neighbour(cards, target, key) ?? (key === 'ArrowUp' ? search : target)).focus();
    // A letter that is typed anywhere goes into the search.
    else return /^\S$/.test(key) ? search.focus() : undefined;
    event.preventDefault();
  }

  // On a phone the keyboard would cover the cases.
  const close = button('×', () => dialog.close(), {
    className: 'quiet',
    ariaLabel: 'Close the gallery',
    autofocus: matchMedia('(pointer: coarse)').matches,
  });
  const dialog = element(
    'dialog',
    { id: 'gallery', ariaLabel: 'Cases', onclose: () => dialog.remove(), onkeydown },
    div('heading', element('h2', {}, 'Cases'), search, close),
    count,
    list,
  );
  showCases();
  showDismissible(dialog);
}
