import { StreamLanguage } from '@codemirror/language';
import { toml } from '@codemirror/legacy-modes/mode/toml';
import { lintGutter, setDiagnostics } from '@codemirror/lint';
import { oneDark } from '@codemirror/theme-one-dark';
import { basicSetup, EditorView } from 'codemirror';
import type { CaseSource } from '../../cases/built-in.js';
import { linesOfTable, readDocument } from '../../cases/document.js';
import type { Entry } from '../../cases/entry.js';
import { caseSource } from '../../cases/load.js';
import { matchName } from '../../cases/names.js';
import { tidyText } from '../../io/text.js';
import { SIDES, type Side } from '../../model/boundaries/kinds.js';
import { InputError } from '../../model/messages/errors.js';
import { formatAssignments } from '../../model/messages/wording.js';
import type { Problem } from '../../model/problem.js';
import { button, div, download, element, hint } from '../dom.js';
import { problemOf, type RunConfig } from '../run/config.js';
import type { App, Panel } from './panel.js';

/** The case as its text and `options` alone give it, if it can stand alone. */
function asWritten(config: RunConfig, options: RunConfig['options'] = {}): Problem | undefined {
  try {
    return problemOf({ ...config, options });
  } catch {
    return undefined;
  }
}

/** The changes to [physics] whose own lines an edit has left as they were. */
function keptPhysics({ source, options }: RunConfig, next: CaseSource): RunConfig['options']['physics'] {
  const lineOf = ({ text, fileName }: CaseSource, key: string): unknown =>
    linesOfTable(readDocument(text, fileName), 'physics').find(([name]) => matchName(name, [key]))?.[1].value;
  return Object.fromEntries(
    Object.entries(options.physics ?? {}).filter(([key]) => lineOf(source, key) === lineOf(next, key)),
  );
}

/** The series and the roughness from a checkpoint for which the text still names a file. Any other would override what an edit has written. */
function keptFiles(
  { options }: RunConfig,
  { text, fileName }: CaseSource,
): Pick<RunConfig['options'], 'series' | 'roughness'> {
  const entryAt = (table: string, key: string): Entry | undefined =>
    linesOfTable(readDocument(text, fileName), table).find(([name]) => matchName(name, [key]))?.[1];
  const namesFile = (key: string): boolean => {
    const given = key.startsWith('inlet.')
      ? entryAt('inlet', key.slice('inlet.'.length))
      : SIDES.includes(key as Side)
        ? (entryAt('boundary', key) ?? entryAt('boundary', 'all'))
        : entryAt('physics', key);
    return given?.value instanceof Map && matchName('file', [...given.entries().keys()]) !== undefined;
  };
  return {
    series: Object.fromEntries(Object.entries(options.series ?? {}).filter(([key]) => namesFile(key))),
    roughness: namesFile('manning') ? options.roughness : undefined,
  };
}

/** The config with a new text. What was chosen under Setup stays, unless the edit changed that very thing. */
function edited(config: RunConfig, text: string): RunConfig {
  const next = { ...config, source: caseSource(text, config.source.fileName) };
  const [before, after] = [asWritten(config), asWritten(next)];
  const { initial, bed, extent, georeference, cells, scheme, parameters = {} } = config.options;
  const [physics, files] = [keptPhysics(config, next.source), keptFiles(config, next.source)];
  // Arrays from a checkpoint stand in for files that the page does not have.
  if (!after)
    return {
      ...next,
      options: before ? {} : { initial, bed, extent, georeference, ...files, cells, physics },
    };
  const isSame = (of: (problem: Problem) => unknown): boolean =>
    before !== undefined && String(of(before)) === String(of(after));
  const kept = Object.entries(parameters).filter(([name]) => isSame((problem) => problem.parameters[name]));
  const options = {
    cells: isSame(({ grid }) => [grid.nx, grid.ny]) ? cells : undefined,
    scheme: isSame((problem) => problem.scheme) ? scheme : undefined,
    parameters: Object.fromEntries(kept),
    // The new text may have another equation, or lack a parameter that they use.
    physics: asWritten(next, { physics }) && physics,
  };
  return {
    ...next,
    options,
    compare: config.compare.filter((other) => other !== (options.scheme ?? after.scheme)),
  };
}

/** The choices that take the place of what the text says. */
function describeOverrides(config: RunConfig, running: Problem): string {
  const written = asWritten(config);
  const settingsOf = ({ grid, scheme, endTime, cfl, parameters }: Problem): string[] => [
    `cells = [${grid.nx}, ${grid.ny}]`,
    `scheme = "${scheme}"`,
    `end_time = ${endTime}`,
    `cfl = ${cfl}`,
    ...formatAssignments(parameters),
  ];
  const own = settingsOf(written ?? running);
  const changed = [
    ...settingsOf(running).filter((line) => !own.includes(line)),
    ...formatAssignments(running.physicsOverrides).map((line) => `physics.${line}`),
  ];
  return changed.length > 0 ? `In place of the text's own, this run has ${changed.join(', ')}.` : '';
}

export function createPanel({ workbench, launcher, notices }: App): Panel {
  const message = element('p', { id: 'edit-message', role: 'alert' });
  const overrides = element('p', { id: 'edit-overrides' });
  const holder = element('div', { id: 'editor' });
  const editor = new EditorView({
    parent: holder,
    extensions: [
      basicSetup,
      StreamLanguage.define(toml),
      oneDark,
      lintGutter(),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': 'The case, as TOML' }),
    ],
  });
  const current = (): RunConfig => launcher.draft?.config ?? workbench.session!.config;
  let shown: RunConfig | undefined;

  function showMistake(error?: InputError): void {
    const { doc } = editor.state;
    const line =
      error?.location.line === undefined ? undefined : doc.line(Math.min(error.location.line, doc.lines));
    const isHere = line && error?.location.file === current().source.fileName;
    Object.assign(message, { className: 'problem', textContent: error?.message ?? '' });
    editor.dispatch(
      setDiagnostics(
        editor.state,
        isHere ? [{ from: line.from, to: line.to, severity: 'error', message: error.reason }] : [],
      ),
    );
    if (isHere) editor.dispatch({ selection: { anchor: line.to }, scrollIntoView: true });
  }

  async function apply(): Promise<void> {
    try {
      showMistake();
      if (await launcher.start(edited(current(), editor.state.doc.toString())))
        Object.assign(message, { className: 'hint', textContent: 'Applied.' });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      showMistake(error);
    }
  }

  function offerEditsBack(replacement: string): void {
    const [config, typed] = [shown, editor.state.doc.toString()];
    if (!config || [config.source.text, replacement].some((text) => tidyText(text) === tidyText(typed)))
      return;
    const source = { ...config.source, text: typed };
    notices.show('edits', `This replaced edits to ${source.fileName} that you had not applied.`, {
      'Apply them': () => launcher.startForeign({ ...config, source }, workbench.view),
    });
  }

  function refresh(): void {
    const { text } = current().source;
    // Edits in progress outlast a restart of the same case.
    if (text !== shown?.source.text) {
      offerEditsBack(text);
      editor.dispatch({ changes: { from: 0, to: editor.state.doc.length, insert: text } });
    }
    shown = current();
    overrides.textContent = launcher.draft ? '' : describeOverrides(current(), workbench.session!.problem);
    overrides.hidden = !overrides.textContent;
    showMistake(launcher.draft?.error);
  }

  const onKey = (event: KeyboardEvent): void => {
    if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
    event.stopPropagation();
    event.preventDefault();
    workbench.attempt(apply);
  };
  holder.addEventListener('keydown', onKey, { capture: true });
  const save = (): void =>
    download(current().source.fileName.split(/[\\/]/).at(-1)!, new Blob([editor.state.doc.toString()]));
  const actions = div(
    'row',
    button('Apply and restart', () => workbench.attempt(apply), { id: 'apply-edit', className: 'primary' }),
    button('Save the text', save),
  );
  return {
    root: div(
      'stack filling',
      overrides,
      holder,
      message,
      actions,
      hint('Ctrl+Enter applies. Choices made under Setup stay, unless you edit them here.'),
    ),
    refresh,
  };
}
