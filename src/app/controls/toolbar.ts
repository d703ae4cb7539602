import { decimalCommaHint, parseDecimal } from '../../io/text.js';
import type { Grid } from '../../model/grid.js';
import { formatCells, formatNumber } from '../../model/messages/wording.js';
import { perform, type ActionName } from './actions.js';
import { button, div, dropdown, element, setChoices } from '../dom.js';
import { isAnotherPending } from '../open/desk.js';
import type { App } from '../panels/panel.js';

const TIME_ERROR = 'error in the time';
const SIDES = { least: 16, most: 4096, mostWithoutGpu: 512 };

/** The present grid, halved and doubled, and the largest of its shape. */
function gridChoices({ nx, ny }: Grid, most: number): [string, string][] {
  const longest = Math.max(nx, ny);
  const doublings = Array.from({ length: 21 }, (_, n) => longest * 2 ** (n - 10)).filter(
    (side) => side >= SIDES.least && side <= most,
  );
  return [...new Set([...doublings, longest, most])]
    .sort((a, b) => a - b)
    .map((side) => {
      const [columns, rows] = [nx, ny].map((count) =>
        count === 1 ? 1 : Math.max(1, Math.round((count * side) / longest)),
      );
      return [`${columns},${rows}`, formatCells([columns, rows])];
    });
}

export function createToolbar(app: App): HTMLElement {
  const { workbench, launcher, notices } = app;
  const control = (id: string, label: string, action: ActionName, title: string): HTMLButtonElement =>
    button(label, () => perform(app, action), { id, title });
  const cases = control('cases', 'Cases', 'gallery', 'Choose a case (G)');
  const play = control('play', 'Pause', 'togglePlay', 'Play or pause (Space)');
  const step = control('step', 'Step', 'step', 'One step (S)');
  const compare = control('compare', 'Compare', 'toggleCompare', 'Run other schemes beside this one (C)');
  const draw = control('draw', 'Draw', 'draw', 'Draw bodies and dye in the flow, or in a wind tunnel (D)');
  const field = dropdown('field', [], (name) => workbench.setView({ field: name, range: undefined }));
  const grid = dropdown('grid', [], (value) =>
    workbench.attempt(() => changeGrid(value.split(',').map(Number))),
  );
  const until = element('input', {
    id: 'until',
    inputMode: 'decimal',
    title: 'Run to this time (T)',
    onfocus: () => until.select(),
  });
  // A change event would miss a time that is typed again.
  let isTyped = false;
  until.oninput = () => (isTyped = true);
  until.addEventListener('keydown', ({ key }) => key === 'Enter' && workbench.attempt(runUntil));
  until.onblur = () => isTyped && workbench.attempt(runUntil);
  play.className = 'primary';
  field.ariaLabel = field.title = 'Field';
  grid.ariaLabel = grid.title = 'Grid';

  async function changeGrid([nx, ny]: number[]): Promise<void> {
    try {
      await launcher.choose({ cells: [nx, ny] });
    } finally {
      showSession();
    }
  }

  function runUntil(): void {
    isTyped = false;
    notices.dismiss(TIME_ERROR);
    const [time, now] = [parseDecimal(until.value), workbench.session!.time];
    if (time > now && time < Infinity) return workbench.play(time);
    const problem = `The time to run to must be a number above ${formatNumber(now)}${decimalCommaHint(until.value)}.`;
    until.value = String(workbench.until);
    notices.show(TIME_ERROR, problem);
  }

  function showSession(): void {
    const { problem, fields, runners } = workbench.session!;
    notices.dismiss(TIME_ERROR);
    cases.textContent = problem.title;
    compare.ariaPressed = String(runners.length > 1);
    const shown = fields.some(({ name }) => name === workbench.view.field)
      ? workbench.view.field
      : problem.mainField;
    setChoices(
      field,
      fields.map(({ name, label }) => [name, label]),
      shown,
    );
    setChoices(
      grid,
      gridChoices(problem.grid, workbench.platform.device ? SIDES.most : SIDES.mostWithoutGpu),
      `${problem.grid.nx},${problem.grid.ny}`,
    );
  }

  function showStatus(): void {
    const label = workbench.isPlaying ? 'Pause' : 'Play';
    if (play.textContent !== label) {
      play.textContent = label;
      if (workbench.isPlaying) notices.dismiss(TIME_ERROR);
    }
    play.disabled =
      step.disabled =
      until.disabled =
        !workbench.session || workbench.session.failure !== undefined;
    grid.disabled = isAnotherPending(workbench.desk);
    if (document.activeElement !== until) until.value = formatNumber(workbench.until, 12);
  }

  workbench.on(['session'], showSession);
  workbench.on(['session', 'status'], showStatus);
  showStatus();
  return element(
    'header',
    { id: 'toolbar' },
    div('group title', element('h1', {}, 'Cornerflux'), cases),
    div(
      'group',
      play,
      step,
      control('reset', 'Reset', 'reset', 'Start again (R)'),
      element('label', {}, 'to t =', until),
    ),
    div('group', field, grid, compare, draw),
  );
}
