import { toCsv } from '../../io/csv.js';
import { describePicture } from '../../io/png.js';
import { formatNumber } from '../../model/wording.js';
import { storedInitial } from '../../simulation/checkpoint-writer.js';
import { historyColumns } from '../../simulation/diagnostics.js';
import { button, div, download, dropdown, element, hint, labelled, setChoices } from '../dom.js';
import type { VideoRecorder } from '../export/video.js';
import { block } from '../field/field-source.js';
import { askOnce } from '../run/assistant.js';
import { portable } from '../run/config.js';
import type { Session } from '../run/session.js';
import { encodeLink } from '../run/share-link.js';
import type { App, Panel } from './panel.js';

interface Export {
  readonly label: string;
  readonly ending: string;
  /** Runs in a turn of the session, for its runner `index`. */
  make(session: Session, index: number, app: App): Promise<Blob>;
}

function fieldsAs(format: 'npz' | 'vti'): Export['make'] {
  return async ({ runners, config }, index) => {
    const snapshot = await runners[index].snapshot();
    return askOnce((assistant) =>
      assistant.encode(format, portable(config.source, runners[index].problem), snapshot),
    );
  };
}

const EXPORTS: Record<string, Export> = {
  png: {
    label: 'Picture (PNG)',
    ending: '.png',
    async make(session, index, { workbench, stage }) {
      const { nx, ny } = session.problem.grid;
      const field = session.fieldNamed(workbench.view.field);
      const values = await session.sample(session.runners[index], field, block(0, 0, nx, ny));
      const { range, map } = stage.scale!;
      const description = describePicture(field.name, session.time, range, map);
      return askOnce((assistant) =>
        assistant.encodePng({ width: nx, height: ny, values, range, map }, description),
      );
    },
  },
  npz: { label: 'Fields (npz)', ending: '.npz', make: fieldsAs('npz') },
  vti: { label: 'Fields (VTI)', ending: '.vti', make: fieldsAs('vti') },
  history: {
    label: 'History (CSV)',
    ending: '_history.csv',
    make: ({ problem, histories }, index) =>
      Promise.resolve(
        new Blob([toCsv(historyColumns(problem), histories[index].rows)], { type: 'text/csv' }),
      ),
  },
  checkpoint: {
    label: 'Checkpoint',
    ending: '_checkpoint.npz',
    make: (session, index) => session.checkpoint(index),
  },
};

function saveSection(app: App): Panel {
  const { workbench } = app;
  const scheme = dropdown('export-scheme', [], () => undefined);
  const schemeChoice = labelled('Of the scheme', scheme);
  const buttons = Object.entries(EXPORTS).map(([key, item]) => {
    const save = async (): Promise<void> => {
      const [session, index] = [workbench.session!, scheme.selectedIndex];
      control.ariaBusy = 'true';
      try {
        await session.turn(async () => {
          if (!session.failure) await session.recordHistory(true);
          download(
            `${session.problem.name}_${scheme.value}_t${formatNumber(session.time)}${item.ending}`,
            await item.make(session, index, app),
          );
        });
      } finally {
        control.ariaBusy = 'false';
      }
    };
    const control = button(item.label, () => workbench.attempt(save), { id: `export-${key}` });
    return control;
  });
  const refresh = (): void => {
    const { runners } = workbench.session!;
    setChoices(
      scheme,
      runners.map(({ problem }) => problem.scheme),
    );
    schemeChoice.hidden = runners.length === 1;
  };
  const note = hint('The picture has one pixel per cell. "cornerflux resume" goes on from a checkpoint.');
  return {
    root: div('stack', element('h3', {}, 'Save'), schemeChoice, div('grid', ...buttons), note),
    refresh,
  };
}

function videoSection({ workbench, stage }: App): HTMLElement {
  let recorder: VideoRecorder | undefined;
  async function toggle(): Promise<void> {
    if (recorder) {
      await stage.draw();
      const finished = recorder.finish();
      recorder = stage.onPainted = undefined;
      control.textContent = 'Record a video';
      return download(`${workbench.session!.problem.name}.webm`, await finished);
    }
    const started = (recorder = await (await import('../export/video.js')).VideoRecorder.start(stage));
    stage.onPainted = () => {
      started.addFrame(`t = ${formatNumber(workbench.session!.time, 4)}`);
      control.textContent = `Stop and save (${started.frames} frames)`;
    };
    await stage.draw();
  }
  const control = button('Record a video', () => workbench.attempt(toggle), { id: 'export-video' });
  return div(
    'stack',
    element('h3', {}, 'Video'),
    control,
    hint('It records the view as it is drawn, and plays at 30 frames a second.'),
  );
}

function shareSection({ workbench }: App): Panel {
  const link = element('input', {
    id: 'share-link',
    readOnly: true,
    ariaLabel: 'The link',
    onfocus: () => link.select(),
  });
  const note = element('p', { className: 'hint', role: 'status' });
  async function share(): Promise<void> {
    const { config, problem } = workbench.session!;
    link.value = location.href.split('#')[0] + encodeLink(config, problem, workbench.view);
    link.hidden = false;
    const needsFiles = typeof problem.bed?.data === 'object' || storedInitial(problem).length > 0;
    const copied = await navigator.clipboard?.writeText(link.value).then(
      () => true,
      () => false,
    );
    note.textContent = `${copied ? 'Copied.' : 'Copy it from the box.'}${needsFiles ? ' Data files are not in the link: send them with it.' : ''}`;
  }
  const refresh = (): void => {
    link.hidden = true;
    note.textContent = 'The link holds the case and the view. Nothing is uploaded.';
  };
  return {
    root: div(
      'stack',
      element('h3', {}, 'Share'),
      button('Copy a link', () => workbench.attempt(share), { id: 'share' }),
      link,
      note,
    ),
    refresh,
  };
}

function openSection({ workbench, launcher }: App): HTMLElement {
  const picker = element('input', { id: 'open-file', type: 'file', multiple: true, hidden: true });
  picker.onchange = () => {
    const files = [...picker.files!];
    picker.value = '';
    workbench.attempt(() => launcher.openFiles(files));
  };
  const note = hint(
    'Or drop them on the page: a case (TOML, JSON), a bed (ESRI ASCII, npy), a state (npz) or a checkpoint.',
  );
  return div(
    'stack',
    element('h3', {}, 'Open'),
    button('Choose files…', () => picker.click()),
    picker,
    note,
  );
}

export function createPanel(app: App): Panel {
  const [save, share] = [saveSection(app), shareSection(app)];
  return {
    root: div('stack', save.root, videoSection(app), share.root, openSection(app)),
    refresh: () => [save.refresh(), share.refresh()],
  };
}
