import { untilRead } from '../../io/data-file.js';
import { KERNELS, type KernelName } from '../../gpu/state/layout.js';
import { messageOf } from '../../model/messages/errors.js';
import { SCHEME_NAMES, SCHEMES, type SchemeName } from '../../model/schemes.js';
import { checkbox, div, dropdown, element, fill, hint, labelled } from '../dom.js';
import { chosen, isAnotherPending } from '../open/desk.js';
import { isSame } from '../open/lines.js';
import { restarted, withChoices, type Choices } from '../open/open-case.js';
import { PAGE_PRECISIONS, problemsOf, type RunConfig } from '../run/config.js';
import { describeCost } from '../run/estimate.js';
import { describePrecision } from '../run/runners/runner.js';
import { coalesced } from '../throttle.js';
import type { App, Panel } from './panel.js';
import { parameterControls } from './parameters.js';
import './setup.css';

const MOST_COMPARED = 2;
const MOST_CELLS_A_SIDE = 4096;

export function createPanel({ workbench, launcher }: App): Panel {
  const described = SCHEME_NAMES.map((name): [string, string] => [
    name,
    `${name}: ${SCHEMES[name].description}`,
  ]);
  const scheme = dropdown('scheme', described);
  const kernel = dropdown('kernel', KERNELS);
  const precision = dropdown(
    'precision',
    PAGE_PRECISIONS.map(
      (name) => [name, name === 'extended' && !workbench.platform.device ? 'double' : name] as const,
    ),
  );
  const precisionInUse = element('p', { id: 'precision-in-use', className: 'hint' });
  const [nx, ny] = ['nx', 'ny'].map((id) =>
    element('input', { id, type: 'number', min: '1', required: true }),
  );
  const compared = SCHEME_NAMES.map((name) => element('input', { id: `compare-${name}`, value: name }));
  const parameterFields = div('stack');
  const estimate = element('p', { id: 'estimate', role: 'status' });
  let parameters: HTMLInputElement[] = [];

  const applying = element('button', { id: 'apply-setup', className: 'primary' }, 'Apply and restart');
  let shown: Choices | undefined;

  function running(): Choices {
    const { problem } = workbench.session!;
    const { kernel, precision, compare } = workbench.desk.open;
    return { scheme: problem.scheme, cells: [problem.grid.nx, problem.grid.ny], kernel, precision, compare };
  }

  /** Only what differs from the run, so that a setting which is worked out from another follows it. */
  function noteChoices(): void {
    for (const box of compared) if (box.value === scheme.value) box.checked = false;
    const now = running();
    const ticked = compared.filter((box) => box.checked).map((box) => box.value as SchemeName);
    const entered: Choices = {
      scheme: scheme.value as SchemeName,
      cells: [nx.valueAsNumber, ny.valueAsNumber],
      kernel: kernel.value as KernelName,
      precision: precision.value as RunConfig['precision'],
      // Those that stay keep their places and colours.
      compare: [...new Set([...now.compare!.filter((name) => ticked.includes(name)), ...ticked])],
    };
    const changed = Object.entries(entered).filter(
      ([key, value]) => !isSame(value, now[key as keyof Choices]),
    );
    const typed = parameters.filter((input) => input.value !== input.defaultValue);
    const desk = chosen(workbench.desk, {
      ...Object.fromEntries(changed),
      parameters: Object.fromEntries(typed.map(({ name, value }) => [name, value])),
    });
    shown = desk.choices;
    workbench.update(() => desk);
  }

  const review = coalesced(async () => {
    const isFull = compared.filter((box) => box.checked).length >= MOST_COMPARED;
    for (const box of compared) box.disabled = box.value === scheme.value || (isFull && !box.checked);
    try {
      const { platform, rate, desk } = workbench;
      const config = withChoices(restarted(desk.open), desk.choices ?? {});
      Object.assign(estimate, {
        textContent: `${desk.choices ? 'Not applied yet. ' : ''}Needs ${await describeCost(await untilRead(() => problemsOf(config, platform)), config, platform, rate)}`,
        className: 'hint',
      });
    } catch (error) {
      Object.assign(estimate, { textContent: messageOf(error), className: 'problem' });
    }
  });

  const root = element(
    'form',
    {
      oninput: () => {
        noteChoices();
        return review();
      },
      onsubmit: (event: SubmitEvent) => {
        event.preventDefault();
        workbench.attempt(() => launcher.choose(workbench.desk.choices ?? {}));
      },
    },
    labelled('Scheme', scheme),
    element(
      'fieldset',
      {},
      element('legend', {}, 'Beside it, up to two of'),
      div('row', ...compared.map((box) => checkbox(box.value, box))),
    ),
    div('grid', labelled('Cells in x', nx), labelled('Cells in y', ny)),
    div('grid', labelled('GPU kernel', kernel), labelled('Precision', precision)),
    precisionInUse,
    element('h3', {}, 'Parameters'),
    parameterFields,
    hint('A value may be an expression, such as pi / 4.'),
    div('stack applying', estimate, applying),
  );

  function refresh(): Promise<void> {
    const session = workbench.session!;
    const { cells, compare, ...entered } = { ...running(), ...workbench.desk.choices };
    precisionInUse.textContent = describePrecision(session.runners[0].status);
    precision.value = entered.precision!;
    scheme.value = entered.scheme!;
    Object.assign(kernel, { value: entered.kernel, disabled: !workbench.platform.device });
    [nx, ny].forEach((input, axis) => {
      const max = String(Math.max(running().cells![axis], MOST_CELLS_A_SIDE));
      Object.assign(input, { valueAsNumber: cells![axis] ?? NaN, max });
    });
    for (const box of compared) box.checked = compare!.includes(box.value as SchemeName);
    const controls = parameterControls(session, entered.parameters);
    parameters = controls.map(({ box }) => box);
    fill(parameterFields, ...controls.map((control) => control.root));
    noteChoices();
    return review();
  }

  workbench.on(['desk'], () => {
    applying.disabled = isAnotherPending(workbench.desk);
    return root.isConnected && workbench.desk.choices !== shown && refresh();
  });
  return { root, refresh };
}
