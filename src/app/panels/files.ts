import { filesNamedBy } from '../../cases/data-files.js';
import { readDocument } from '../../cases/document.js';
import { toCsv } from '../../io/csv.js';
import { describePicture } from '../../io/pictures/png.js';
import { InputError } from '../../model/messages/errors.js';
import { formatNumber } from '../../model/messages/wording.js';
import { fieldNames } from '../../model/observing/derived.js';
import { historyColumns } from '../../model/observing/history.js';
import {
  button,
  checkbox,
  div,
  download,
  dropdown,
  element,
  hint,
  labelled,
  setChoices,
  whileBusy,
} from '../dom.js';
import { openFiles } from '../dropped-files.js';
import { solidFor, takePicture } from '../export/pictures.js';
import { block } from '../field/field-source.js';
import type { ViewField } from '../field/view-fields.js';
import { portable } from '../run/portable.js';
import { askOnce } from '../run/runners/assistant.js';
import type { FieldFormat } from '../run/runners/worker.js';
import type { Session } from '../run/session.js';
import { encodeLink } from '../run/storage/share-link.js';
import { figureSection } from './figures.js';
import type { App, Panel } from './panel.js';

/** What is to be saved: one of the compared schemes, and the field on show. */
interface Subject {
  readonly session: Session;
  readonly index: number;
  readonly field: ViewField;
}

interface Export {
  readonly label: string;
  readonly ending: string | ((field: string) => string);
  /** Runs in a turn of the session. */
  make(subject: Subject, app: App): Blob | Promise<Blob>;
}

async function encode(format: FieldFormat, { session, index, field }: Subject): Promise<Blob> {
  const runner = session.runners[index];
  const [problem, snapshot] = [portable(session.config.source, runner.problem), await runner.snapshot()];
  const { changedByHandAt } = runner.status;
  const details = { field: field.name, history: session.histories[index].rows, changedByHandAt };
  return askOnce((assistant) => assistant.encode(format, problem, snapshot, details));
}

const EXPORTS: Record<string, Export> = {
  png: {
    label: 'Picture (PNG)',
    ending: '.png',
    async make({ session, index, field }, { workbench, stage }) {
      const { nx, ny } = session.problem.grid;
      const shot = { cells: block(0, 0, nx, ny), view: { ...workbench.view, showsCells: false } };
      const picture = await takePicture(session, session.runners[index], shot, stage.scale!);
      return askOnce((assistant) =>
        assistant.encodePng(picture, describePicture(field.name, session.time, picture), solidFor(session)),
      );
    },
  },
  npz: { label: 'Fields (npz)', ending: '.npz', make: (subject) => encode('npz', subject) },
  vti: { label: 'Fields (VTI)', ending: '.vti', make: (subject) => encode('vti', subject) },
  nc: { label: 'Fields (NetCDF)', ending: '.nc', make: (subject) => encode('nc', subject) },
  tif: {
    label: 'Map (GeoTIFF)',
    ending: (field) => `_${field}.tif`,
    make(subject) {
      const { session, index, field } = subject;
      if (fieldNames(session.problems[index]).includes(field.name)) return encode('tif', subject);
      throw new InputError(`${field.label} is only for looking at; to save a map, show another field`);
    },
  },
  history: {
    label: 'History (CSV)',
    ending: '_history.csv',
    make: ({ session: { problem, histories }, index }) =>
      new Blob([toCsv(historyColumns(problem), histories[index].rows)], { type: 'text/csv' }),
  },
  checkpoint: {
    label: 'Checkpoint',
    ending: '_checkpoint.npz',
    make: ({ session, index }) => session.checkpoint(index),
  },
};

function saveSection(app: App): Panel {
  const { workbench } = app;
  const scheme = dropdown('export-scheme', []);
  const schemeChoice = labelled('Of the scheme', scheme);
  const buttons = Object.entries(EXPORTS).map(([key, item]) => {
    const save = async (): Promise<void> => {
      const [session, index] = [workbench.session!, scheme.selectedIndex];
      await session.turn(async () => {
        if (!session.failure) await session.recordHistory(true);
        const field = session.fieldNamed(workbench.view.field);
        const ending = typeof item.ending === 'string' ? item.ending : item.ending(field.name);
        download(
          `${session.fileStem}_${scheme.value}_t${formatNumber(session.time)}${ending}`,
          await item.make({ session, index, field }, app),
        );
      });
    };
    const control = button(item.label, () => workbench.attempt(() => whileBusy(control, save)), {
      id: `export-${key}`,
    });
    return control;
  });
  const refresh = (): void => {
    const { schemes } = workbench.session!;
    setChoices(scheme, schemes);
    schemeChoice.hidden = schemes.length === 1;
  };
  const note = hint(
    'The picture and the map hold the field on show, with one pixel per cell. "cornerflux resume" goes on from a checkpoint.',
  );
  return {
    root: div('stack', element('h3', {}, 'Data'), schemeChoice, div('grid', ...buttons), note),
    refresh,
  };
}

function shareSection({ workbench, stage }: App): Panel {
  const link = element('input', {
    id: 'share-link',
    readOnly: true,
    ariaLabel: 'The link',
    onfocus: () => link.select(),
  });
  const note = element('p', { className: 'hint', role: 'status' });
  const hasTime = element('input', { id: 'share-time' });
  async function share(): Promise<void> {
    const { problem, time } = workbench.session!;
    const config = workbench.desk.open;
    const { camera } = workbench.view;
    const view = { ...workbench.view, camera: camera.span ? camera : stage.panes[0].viewport.framedCamera };
    link.value =
      location.href.split('#')[0] + encodeLink(config, problem, view, hasTime.checked ? time : undefined);
    link.hidden = false;
    const files = filesNamedBy(readDocument(config.source.text, config.source.fileName));
    const copied = await navigator.clipboard?.writeText(link.value).then(
      () => true,
      () => false,
    );
    note.textContent = [
      copied ? 'Copied.' : 'Copy it from the box.',
      files.length > 0 && `Data files are not in the link: send ${files.join(', ')} with it.`,
      config.isChangedByHand &&
        'The link starts afresh from t = 0, with the bodies and without painted dye. To pass on this very flow, which was changed by hand, send a checkpoint.',
    ]
      .filter(Boolean)
      .join(' ');
    note.scrollIntoView({ block: 'nearest' });
  }
  const refresh = (): void => {
    link.hidden = true;
    note.textContent = 'The link holds the case and the view. Nothing is uploaded.';
  };
  return {
    root: div(
      'stack',
      element('h3', {}, 'Share'),
      checkbox('Run to the present time, and stop there', hasTime),
      button('Copy a link', () => workbench.attempt(share), { id: 'share' }),
      link,
      note,
    ),
    refresh,
  };
}

function openSection(app: App): Panel {
  const { workbench, launcher } = app;
  const picker = element('input', { id: 'open-file', type: 'file', multiple: true, hidden: true });
  picker.onchange = () => {
    const files = [...picker.files!];
    picker.value = '';
    workbench.attempt(() => openFiles(files, app));
  };
  const note = hint(
    'Or drop them on the page: a case (TOML, JSON), a bed (GeoTIFF, NetCDF, ESRI, GeoClaw, XYZ, npy), a series (CSV), an outline (dat), a state (npz) or a checkpoint.',
  );
  const undo = button('Undo', () => workbench.attempt(() => launcher.undo()), { id: 'files-undo' });
  const redo = button('Redo', () => workbench.attempt(() => launcher.redo()), { id: 'files-redo' });
  const refresh = (): void => {
    const { past, future } = workbench.desk;
    for (const [control, [earlier]] of [
      [undo, past],
      [redo, future],
    ] as const)
      Object.assign(control, { disabled: !earlier, title: earlier ? `Brings back ${earlier.label}` : '' });
  };
  workbench.on(['desk'], refresh);
  const choose = button('Choose files…', () => picker.click());
  return {
    root: div('stack', element('h3', {}, 'Open'), div('row', choose, undo, redo), picker, note),
    refresh,
  };
}

export function createPanel(app: App): Panel {
  const sections = [figureSection(app), shareSection(app), saveSection(app), openSection(app)];
  return {
    root: div('stack', ...sections.map(({ root }) => root)),
    refresh: () => sections.forEach((section) => section.refresh()),
  };
}
