import { StreamLanguage } from '@codemirror/language';
import { toml } from '@codemirror/legacy-modes/mode/toml';
import { lintGutter, setDiagnostics } from '@codemirror/lint';
import { oneDark } from '@codemirror/theme-one-dark';
import { basicSetup, EditorView } from 'codemirror';
import type { InputError } from '../../model/messages/errors.js';
import { formatAssignments } from '../../model/messages/wording.js';
import type { Problem } from '../../model/problem.js';
import { button, div, download, element, hint } from '../dom.js';
import { isAnotherPending, shownText, typed } from '../open/desk.js';
import type { OpenCase } from '../open/open-case.js';
import { standInsOf } from '../open/stand-ins.js';
import type { App, Panel } from './panel.js';

/** What takes the place of the text's own settings, of its files, and of its initial state. */
function describeOverrides(open: OpenCase, running: Problem): string {
  const { cells, scheme, integrator, cfl, dt, endTime, parameters = {} } = open.options;
  const chosen = Object.entries(running.parameters).filter(([name]) => Object.hasOwn(parameters, name));
  const changed = [
    cells && `cells = [${running.grid.nx}, ${running.grid.ny}]`,
    scheme && `scheme = "${scheme}"`,
    integrator && `integrator = "${integrator}"`,
    endTime !== undefined && `end_time = ${endTime}`,
    cfl && `cfl = ${cfl}`,
    dt && `dt = ${dt}`,
    ...formatAssignments(Object.fromEntries(chosen)),
    ...formatAssignments(running.physicsOverrides).map((line) => `physics.${line}`),
  ].filter(Boolean);
  const paths = new Set(standInsOf(open).flatMap((held) => held.paths));
  return [
    open.isChangedByHand && 'This run was changed by hand on its way.',
    paths.size > 0 && `The data of ${[...paths].join(', ')} come from the checkpoint.`,
    changed.length > 0 && `In place of the text's own, this run has ${changed.join(', ')}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

export function createPanel({ workbench, launcher, notices }: App): Panel {
  const message = element('p', { id: 'edit-message', role: 'alert' });
  const overrides = element('p', { id: 'edit-overrides' });
  const holder = element('div', { id: 'editor' });
  const editor: EditorView = new EditorView({
    parent: holder,
    extensions: [
      basicSetup,
      StreamLanguage.define(toml),
      oneDark,
      lintGutter(),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': 'The case, as TOML' }),
      EditorView.updateListener.of(({ docChanged }) => {
        if (docChanged && !showsDesk()) workbench.update((desk) => typed(desk, editor.state.doc.toString()));
      }),
    ],
  });
  const fileName = (): string => (workbench.desk.draft ?? workbench.desk).open.source.fileName;
  const showsDesk = (): boolean => editor.state.doc.eq(editor.state.toText(shownText(workbench.desk)));
  let marked: InputError | undefined;
  let appliedRun: string | undefined;

  function mark(error?: InputError): void {
    marked = error;
    const { doc } = editor.state;
    const line =
      error?.location.line === undefined ? undefined : doc.line(Math.min(error.location.line, doc.lines));
    const isHere = line && error?.location.file === fileName();
    editor.dispatch(
      setDiagnostics(
        editor.state,
        isHere ? [{ from: line.from, to: line.to, severity: 'error', message: error.reason }] : [],
      ),
    );
    if (isHere) editor.dispatch({ selection: { anchor: line.to }, scrollIntoView: true });
  }

  async function apply(): Promise<void> {
    if (isAnotherPending(workbench.desk)) return;
    notices.dismiss('error');
    appliedRun = undefined;
    try {
      if (await launcher.applyDraft()) appliedRun = workbench.desk.open.runId;
      refresh();
    } catch (error) {
      if (error !== workbench.desk.draft?.error) throw error;
    }
  }

  function refresh(): void {
    const { desk, session } = workbench;
    const { open, draft } = desk;
    if (!showsDesk())
      editor.dispatch({ changes: { from: 0, to: editor.state.doc.length, insert: shownText(desk) } });
    if (draft?.error !== marked) mark(draft?.error);
    overrides.textContent = draft?.isAnother ? '' : describeOverrides(open, session!.problem);
    overrides.hidden = !overrides.textContent;
    message.className = draft?.error ? 'problem' : 'hint';
    const state = draft ? 'Not applied yet.' : appliedRun === open.runId ? 'Applied.' : '';
    const text = draft?.error?.message ?? state;
    if (message.textContent !== text) message.textContent = text;
    applying.disabled = isAnotherPending(desk);
    discarding.hidden = !draft;
  }

  const onKey = (event: KeyboardEvent): void => {
    if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
    event.stopPropagation();
    event.preventDefault();
    workbench.attempt(apply);
  };
  holder.addEventListener('keydown', onKey, { capture: true });
  const save = (): void =>
    download(fileName().split(/[\\/]/).at(-1)!, new Blob([editor.state.doc.toString()]));
  const applying = button('Apply and restart', () => workbench.attempt(apply), {
    id: 'apply-edit',
    className: 'primary',
  });
  const discarding = button('Discard', () => launcher.discardDraft(), { id: 'discard-edit' });
  const actions = div('row', applying, button('Save the text', save), discarding);
  // The editor must have finished one change before it is given another.
  workbench.on(['desk'], () => holder.isConnected && Promise.resolve().then(refresh));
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
