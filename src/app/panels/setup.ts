import { untilRead } from '../../io/data-file.js';
import { KERNELS, type KernelName } from '../../gpu/state/layout.js';
import { messageOf } from '../../model/messages/errors.js';
import { SCHEME_NAMES, SCHEMES, type SchemeName } from '../../model/schemes.js';
import { checkbox, div, dropdown, element, fill, hint, labelled } from '../dom.js';
import { PAGE_PRECISIONS, problemsOf, withOptions, withScheme, type RunConfig } from '../run/config.js';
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
  const scheme = dropdown('scheme', described, () => undefined);
  const kernel = dropdown('kernel', KERNELS, () => undefined);
  const precision = dropdown(
    'precision',
    PAGE_PRECISIONS.map(
      (name) => [name, name === 'extended' && !workbench.platform.device ? 'double' : name] as const,
    ),
    () => undefined,
  );
  const precisionInUse = element('p', { id: 'precision-in-use', className: 'hint' });
  const [nx, ny] = ['nx', 'ny'].map((id) =>
    element('input', { id, type: 'number', min: '1', required: true }),
  );
  const compared = SCHEME_NAMES.map((name) => element('input', { id: `compare-${name}`, value: name }));
  const parameterFields = div('stack');
  const estimate = element('p', { id: 'estimate', role: 'status' });
  let parameters: HTMLInputElement[] = [];

  function configured(): RunConfig {
    const { config, problem } = workbench.session!;
    // Only what was changed, so that a parameter worked out from another follows it.
    const changed = parameters
      .filter((input) => input.value !== input.defaultValue)
      .map(({ name, value }): [string, string] => [name, value]);
    const ticked = compared.filter((box) => box.checked).map((box) => box.value as SchemeName);
    const base = scheme.value === problem.scheme ? config : withScheme(config, scheme.value as SchemeName);
    return {
      ...withOptions(base, {
        cells: [nx.valueAsNumber, ny.valueAsNumber],
        parameters: { ...config.options.parameters, ...Object.fromEntries(changed) },
      }),
      kernel: kernel.value as KernelName,
      precision: precision.value as RunConfig['precision'],
      // Those that stay keep their places and colours.
      compare: [...new Set([...config.compare.filter((name) => ticked.includes(name)), ...ticked])],
    };
  }

  const review = coalesced(async () => {
    for (const box of compared) if (box.value === scheme.value) box.checked = false;
    const isFull = compared.filter((box) => box.checked).length >= MOST_COMPARED;
    for (const box of compared) box.disabled = box.value === scheme.value || (isFull && !box.checked);
    try {
      const { platform, rate } = workbench;
      const config = configured();
      Object.assign(estimate, {
        textContent: `Needs ${await describeCost(await untilRead(() => problemsOf(config, platform)), config, platform, rate)}`,
        className: 'hint',
      });
    } catch (error) {
      Object.assign(estimate, { textContent: messageOf(error), className: 'problem' });
    }
  });

  const root = element(
    'form',
    {
      oninput: review,
      onsubmit: (event: SubmitEvent) => {
        event.preventDefault();
        workbench.attempt(() => launcher.start(configured()));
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
    div(
      'stack applying',
      estimate,
      element('button', { id: 'apply-setup', className: 'primary' }, 'Apply and restart'),
    ),
  );

  function refresh(): Promise<void> {
    const { config, problem, runners } = workbench.session!;
    precisionInUse.textContent = describePrecision(runners[0].status);
    precision.value = config.precision;
    scheme.value = problem.scheme;
    Object.assign(kernel, { value: config.kernel, disabled: !workbench.platform.device });
    for (const [input, count] of [
      [nx, problem.grid.nx],
      [ny, problem.grid.ny],
    ] as const) {
      Object.assign(input, { valueAsNumber: count, max: String(Math.max(count, MOST_CELLS_A_SIDE)) });
    }
    for (const box of compared) box.checked = config.compare.includes(box.value as SchemeName);
    const controls = parameterControls(workbench.session!);
    parameters = controls.map(({ box }) => box);
    fill(parameterFields, ...controls.map((control) => control.root));
    return review();
  }

  return { root, refresh };
}
