// A movie of figures at even steps of simulated time. It is a run of its own, so the page's run is not touched,
// and it waits for the solver and the encoder, so the machine's speed cannot show in it.

import { CornerfluxError } from '../../model/messages/errors.js';
import type { Platform } from '../platform.js';
import { AssistantWorker } from '../run/runners/assistant.js';
import { Session } from '../run/session.js';
import { readCheckpoints } from '../run/storage/restore.js';
import { tracersOf } from '../tracers/run-tracers.js';
import { solidFor, takeFigure, type Shot } from './pictures.js';
import { WebmWriter } from './webm.js';

const BATCH_SECONDS = 0.2;

export interface MoviePlan {
  readonly shot: Shot;
  readonly size: readonly [number, number];
  readonly times: readonly number[];
  readonly signal: AbortSignal;
  readonly onFrame: (count: number) => void;
}

/** A copy of the run: of its present state if that is not past `time`, and otherwise from the start. */
async function copyOf(session: Session, platform: Platform, { times, signal }: MoviePlan): Promise<Session> {
  const restored = await session.turn(async () => {
    const isInitial = session.time === 0 && !session.isChangedByHand;
    if (session.failure || isInitial || session.time > times[0]) return undefined;
    return readCheckpoints(await session.checkpoints());
  });
  return Session.create({ config: session.config, problems: session.problems, platform, restored, signal });
}

export interface Movie {
  /** Without a frame there is none. */
  readonly file?: Blob;
  /** That of the movie's own run, which may have started before a change by hand. */
  readonly fileStem: string;
  /** Why the run ended before the last frame. */
  readonly failure?: Error;
}

/** If it is stopped, or its run fails, it gives the frames so far. */
export async function makeMovie(session: Session, platform: Platform, plan: MoviePlan): Promise<Movie> {
  const { shot, times, signal, onFrame } = plan;
  const writer = await WebmWriter.start(plan.size);
  const { canvas } = writer;
  const series = { interval: times[1] - times[0], first: times[0], last: times.at(-1)! };
  const run = await copyOf(session, platform, plan);
  const worker = new AssistantWorker();
  let failure: Error | undefined;
  try {
    if (shot.view.showsTracers) await run.turn(() => tracersOf(run, [...session.followers.values()]));
    for (const time of times) {
      while (run.time < time && !signal.aborted) await run.advance(time, BATCH_SECONDS);
      if (signal.aborted) break;
      const figure = await run.turn(() => takeFigure(run, shot));
      const { pixels, width } = await worker.ask((assistant) =>
        assistant.drawFigure({ ...figure, series, size: [canvas.width, canvas.height] }, solidFor(run)),
      );
      canvas.getContext('2d')!.putImageData(new ImageData(pixels, width), 0, 0);
      await writer.addFrame();
      onFrame(writer.frames);
    }
  } catch (error) {
    if (!(error instanceof CornerfluxError)) throw error;
    failure = error;
  } finally {
    worker.stop();
    run.destroy();
  }
  return { file: writer.frames > 0 ? await writer.finish() : undefined, fileStem: run.fileStem, failure };
}
