import type { Stage } from '../stage/stage.js';
import { THEME } from '../theme.js';
import { WebmWriter } from './webm.js';

/** Frames that may wait for the encoder. More are left out, so that memory stays bounded. */
const MOST_WAITING = 30;

/** Draws the stage's canvases into one, scaled to fit. */
function compose(stage: Stage, canvas: HTMLCanvasElement, caption: string): void {
  const context = canvas.getContext('2d')!;
  const origin = stage.root.getBoundingClientRect();
  const scale = Math.min(canvas.width / origin.width, canvas.height / origin.height);
  const boxOf = (node: Element): [number, number, number, number] => {
    const { left, top, width, height } = node.getBoundingClientRect();
    return [scale * (left - origin.left), scale * (top - origin.top), scale * width, scale * height];
  };
  context.fillStyle = THEME.background;
  context.fillRect(0, 0, canvas.width, canvas.height);
  for (const { runner, frame, overlay } of stage.panes) {
    context.save();
    context.beginPath();
    context.rect(...boxOf(frame));
    context.clip();
    context.imageSmoothingEnabled = !runner.field.canvas.classList.contains('cells');
    context.drawImage(runner.field.canvas, ...boxOf(runner.field.canvas));
    context.restore();
    context.drawImage(overlay, ...boxOf(overlay));
  }
  context.drawImage(stage.colourBar, ...boxOf(stage.colourBar));
  Object.assign(context, { fillStyle: THEME.text, font: '14px system-ui, sans-serif', textAlign: 'right' });
  context.fillText(caption, canvas.width - 14, 18);
}

/** Records the stage as it is drawn. */
export class VideoRecorder {
  static async start(stage: Stage): Promise<VideoRecorder> {
    return new VideoRecorder(
      stage,
      await WebmWriter.start([stage.root.clientWidth, stage.root.clientHeight]),
    );
  }

  private constructor(
    private readonly stage: Stage,
    readonly writer: WebmWriter,
  ) {}

  addFrame(caption: string): void {
    if (this.writer.waiting >= MOST_WAITING) return;
    compose(this.stage, this.writer.canvas, caption);
    void this.writer.addFrame();
  }
}
