// The Files panel's figures and movies.

import { checkFigureSize, usualFigureSize } from '../../io/pictures/figure/size.js';
import { formatTime } from '../../io/pictures/figure/time-label.js';
import { describePicture } from '../../io/pictures/png.js';
import { decimalCommaHint, parseDecimal } from '../../io/text.js';
import { aspectOf } from '../../model/grid.js';
import { InputError } from '../../model/messages/errors.js';
import { formatNumber, quote } from '../../model/messages/wording.js';
import { button, div, download, element, fill, hint, labelled, whileBusy } from '../dom.js';
import { solidFor, takeFigure, type Shot } from '../export/pictures.js';
import type { VideoRecorder } from '../export/video.js';
import { askOnce } from '../run/runners/assistant.js';
import type { App, Panel } from './panel.js';

const FRAMES = { usual: 121, most: 100_000 };

function recordButton({ workbench, stage }: App): HTMLElement {
  let recorder: VideoRecorder | undefined;
  async function toggle(): Promise<void> {
    if (recorder) {
      await stage.draw();
      const finished = recorder.writer.finish();
      recorder = stage.onPainted = undefined;
      control.textContent = 'Record the screen';
      return download(`${workbench.session!.fileStem}.webm`, await finished);
    }
    const started = (recorder = await (await import('../export/video.js')).VideoRecorder.start(stage));
    stage.onPainted = () => {
      const { until } = workbench;
      const series = { first: 0, interval: 10 ** (Math.floor(Math.log10(until || 1)) - 3), last: until };
      started.addFrame(`t = ${formatTime(workbench.session!.time, series)}`);
      control.textContent = `Stop and save (${started.writer.frames} frames)`;
    };
    await stage.draw();
  }
  const control = button('Record the screen', () => workbench.attempt(toggle), { id: 'export-video' });
  return control;
}

/** Keeps a box at the value that suits the run, until the user types another. */
function suggest(input: HTMLInputElement, value: number, isForced: boolean): void {
  const text = formatNumber(value, 12);
  if (isForced || input.value === input.dataset.suggested) input.value = text;
  input.dataset.suggested = text;
}

export function figureSection(app: App): Panel {
  const { workbench, stage } = app;
  const [width, height, from, to, frames] = [
    'figure-width',
    'figure-height',
    'movie-from',
    'movie-to',
    'movie-frames',
  ].map((id) => element('input', { id, inputMode: 'decimal', oninput: () => fill(problem) }));
  const problem = element('p', { id: 'figure-problem', className: 'problem', role: 'alert' });
  const progress = element('p', { id: 'movie-progress', className: 'hint', role: 'status' });
  let making: AbortController | undefined;
  let shownCase: string | undefined;

  const currentShot = (): Shot => ({
    cells: stage.panes[0].viewport.visibleCells,
    view: workbench.view,
  });

  /** A mistake in the boxes is shown beside them, until one is changed. */
  const attempt = (work: () => Promise<void>): void =>
    workbench.attempt(async () => {
      fill(problem);
      try {
        await work();
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        fill(problem, error.message.replace(/^./, (letter) => letter.toUpperCase()).replace(/\.?$/, '.'));
      }
    });

  function numberIn({ value }: HTMLInputElement): number {
    const number = parseDecimal(value);
    if (Number.isFinite(number)) return number;
    throw new InputError(`${quote(value)} is not a number${decimalCommaHint(value)}`);
  }

  function chosenSize(): [number, number] {
    const size: [number, number] = [numberIn(width), numberIn(height)];
    checkFigureSize(size);
    return size;
  }

  function chosenTimes(): number[] {
    const [first, last, count] = [from, to, frames].map(numberIn);
    if (!(first >= 0 && last > first))
      throw new InputError('A movie needs two times, the first 0 or more and the second later.');
    if (!Number.isInteger(count) || count < 2 || count > FRAMES.most)
      throw new InputError(`A movie needs from 2 to ${FRAMES.most} frames.`);
    return Array.from({ length: count }, (_, n) =>
      Number((first + (n * (last - first)) / (count - 1)).toPrecision(15)),
    );
  }

  async function saveFigure(): Promise<void> {
    const [session, size, shot] = [workbench.session!, chosenSize(), currentShot()];
    const figure = await session.turn(() => takeFigure(session, shot));
    const { name } = session.fieldNamed(shot.view.field);
    const description = describePicture(name, figure.time, figure.panels[0].picture);
    download(
      `${session.fileStem}_${name}_t${formatNumber(figure.time)}.figure.png`,
      await askOnce((assistant) =>
        assistant.encodeFigure({ ...figure, size }, description, solidFor(session)),
      ),
    );
  }

  async function saveMovie(): Promise<void> {
    const [session, size, times, shot] = [workbench.session!, chosenSize(), chosenTimes(), currentShot()];
    const { signal } = (making = new AbortController());
    let made = 0;
    const onFrame = (count: number): void => {
      made = count;
      progress.textContent = `Frame ${count} of ${times.length}, at t = ${formatNumber(times[count - 1])}.`;
    };
    workbench.pause();
    movie.textContent = 'Stop and save';
    progress.textContent = 'Running to the first frame…';
    try {
      const { makeMovie } = await import('../export/movie.js');
      const { file, fileStem, failure } = await makeMovie(session, workbench.platform, {
        shot,
        size,
        times,
        signal,
        onFrame,
      });
      if (file) download(`${fileStem}_${session.fieldNamed(shot.view.field).name}.webm`, file);
      const kept = file ? `The movie ends after frame ${made} of ${times.length}` : 'There is no movie';
      if (failure) fill(problem, `${kept}, since its run failed: ${failure.message}`);
    } finally {
      making = undefined;
      movie.textContent = 'Make a movie';
      progress.textContent = '';
    }
  }

  function refresh(): void {
    const { problem: run, runners } = workbench.session!;
    const isAnotherCase = run.name !== shownCase;
    const size = usualFigureSize(aspectOf(run.grid), runners.length);
    const values = [...size, 0, workbench.until, FRAMES.usual];
    [width, height, from, to, frames].forEach((input, n) => suggest(input, values[n], isAnotherCase));
    shownCase = run.name;
    if (isAnotherCase) fill(problem);
  }
  workbench.on(['status'], () => to !== document.activeElement && suggest(to, workbench.until, false));

  const figureButton = button('Save PNG', () => attempt(() => whileBusy(figureButton, saveFigure)), {
    id: 'export-figure',
  });
  const movie = button('Make a movie', () => (making ? making.abort() : attempt(saveMovie)), {
    id: 'export-movie',
  });
  const root = div(
    'stack',
    element('h3', {}, 'Figure and movie'),
    hint('Both show what you see now, with every compared scheme, axes and one colour bar.'),
    div('grid three', labelled('Width', width), labelled('Height', height), figureButton),
    div('grid three', labelled('From t', from), labelled('to', to), labelled('Frames', frames)),
    div('grid', movie, recordButton(app)),
    progress,
    problem,
  );
  return { root, refresh };
}
