// Builds elements. Strings always become text, so nothing from a case or a link can become markup.

export type Child = Node | string | false | undefined;

type Properties<Tag extends keyof HTMLElementTagNameMap> = Partial<Omit<HTMLElementTagNameMap[Tag], 'style'>>;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Properties<Tag> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = Object.assign(document.createElement(tag), properties);
  fill(node, ...children);
  return node;
}

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

export function div(className: string, ...children: Child[]): HTMLDivElement {
  return element('div', { className }, ...children);
}

export function hint(...children: Child[]): HTMLParagraphElement {
  return element('p', { className: 'hint' }, ...children);
}

export function button(
  label: Child,
  onclick: () => unknown,
  properties: Properties<'button'> = {},
): HTMLButtonElement {
  return element('button', { type: 'button', onclick, ...properties }, label);
}

export function labelled(text: string, control: HTMLElement): HTMLLabelElement {
  return element('label', { className: 'labelled' }, element('span', {}, text), control);
}

export function checkbox(text: string, input: HTMLInputElement): HTMLLabelElement {
  input.type = 'checkbox';
  return element('label', { className: 'check' }, input, text);
}

/** A value, or a value and its label. */
export type Choice = string | readonly [string, string];

/** Keeps the selection if it is still on offer, unless `value` sets another. */
export function setChoices(
  select: HTMLSelectElement,
  choices: readonly Choice[],
  value = select.value,
): void {
  const pairs = choices.map((choice) => (typeof choice === 'string' ? [choice, choice] : choice));
  fill(select, ...pairs.map(([key, label]) => element('option', { value: key }, label)));
  if (pairs.some(([key]) => key === value)) select.value = value;
}

export function dropdown(
  id: string,
  choices: readonly Choice[],
  onChange?: (value: string) => unknown,
): HTMLSelectElement {
  const select = element('select', { id, onchange: () => onChange?.(select.value) });
  setChoices(select, choices);
  return select;
}

export function table([headings, ...rows]: readonly (readonly string[])[]): HTMLTableElement {
  const row = (tag: 'th' | 'td', cells: readonly string[]): HTMLElement =>
    element('tr', {}, ...cells.map((cell) => element(tag, {}, cell)));
  return element(
    'table',
    {},
    element('thead', {}, row('th', headings)),
    element('tbody', {}, ...rows.map((cells) => row('td', cells))),
  );
}

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

export function place({ style }: HTMLElement, { left, top, width, height }: Box): void {
  Object.assign(style, { left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px` });
}

/** Clears a canvas and sizes it for the screen. Drawing is then in CSS pixels. */
export function freshContext(
  canvas: HTMLCanvasElement,
  width: number,
  height: number,
): CanvasRenderingContext2D {
  canvas.width = Math.max(1, Math.round(width * devicePixelRatio));
  canvas.height = Math.max(1, Math.round(height * devicePixelRatio));
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const context = canvas.getContext('2d')!;
  context.scale(devicePixelRatio, devicePixelRatio);
  return context;
}

export function canvasOf(image: ImageData): HTMLCanvasElement {
  const canvas = element('canvas', { width: image.width, height: image.height });
  canvas.getContext('2d')!.putImageData(image, 0, 0);
  return canvas;
}

/** Only a built site has the file, and only it bundles other people's code. */
export function licensesLink(toRoot = ''): HTMLElement | false {
  return (
    import.meta.env.PROD &&
    element('a', { href: `${toRoot}third-party-licenses.txt`, target: '_blank' }, 'Licenses')
  );
}

export function download(name: string, contents: Blob): void {
  const href = URL.createObjectURL(contents);
  element('a', { href, download: name }).click();
  // The browser gives no sign when it has finished reading.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Dims a button until its work is done. */
export async function whileBusy(control: HTMLElement, work: () => Promise<unknown>): Promise<void> {
  control.ariaBusy = 'true';
  await work().finally(() => (control.ariaBusy = 'false'));
}

/** Opens a dialog that a click outside it closes. */
export function showDismissible(dialog: HTMLDialogElement): void {
  const isOutside = ({ target, clientX, clientY }: MouseEvent): boolean => {
    const { left, right, top, bottom } = dialog.getBoundingClientRect();
    return target === dialog && (clientX < left || clientX > right || clientY < top || clientY > bottom);
  };
  // A drag that only ends outside is no click there.
  dialog.onpointerdown = (down) => (dialog.onclick = isOutside(down) ? () => dialog.close() : null);
  document.body.append(dialog);
  dialog.showModal();
}
