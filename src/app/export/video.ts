import {
  BufferTarget,
  getFirstEncodableVideoCodec,
  Output,
  QUALITY_VERY_HIGH,
  VideoSample,
  VideoSampleSource,
  WebMOutputFormat,
} from 'mediabunny';
import { CornerfluxError } from '../../model/errors.js';
import { element } from '../dom.js';
import type { Stage } from '../stage/stage.js';
import { THEME } from '../theme.js';

const FRAMES_PER_SECOND = 30;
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
    context.imageSmoothingEnabled = false;
    context.drawImage(runner.field.canvas, ...boxOf(runner.field.canvas));
    context.restore();
    context.drawImage(overlay, ...boxOf(overlay));
  }
  context.drawImage(stage.colourBar, ...boxOf(stage.colourBar));
  Object.assign(context, { fillStyle: THEME.text, font: '14px system-ui, sans-serif', textAlign: 'right' });
  context.fillText(caption, canvas.width - 14, 18);
}

/** Records the frames that the stage draws, as WebM. */
export class VideoRecorder {
  frames = 0;
  private waiting = 0;
  private encoded: Promise<void> = Promise.resolve();

  static async start(stage: Stage): Promise<VideoRecorder> {
    // Encoders want even sizes.
    const [width, height] = [stage.root.clientWidth, stage.root.clientHeight].map(
      (size) => 2 * Math.floor(size / 2),
    );
    const codec = await getFirstEncodableVideoCodec(['vp9', 'vp8', 'av1'], { width, height });
    if (!codec) throw new CornerfluxError('This browser cannot encode WebM video.');
    const source = new VideoSampleSource({ codec, quality: QUALITY_VERY_HIGH });
    const output = new Output({ format: new WebMOutputFormat(), target: new BufferTarget() });
    output.addVideoTrack(source, { frameRate: FRAMES_PER_SECOND });
    await output.start();
    return new VideoRecorder(stage, element('canvas', { width, height }), source, output);
  }

  private constructor(
    private readonly stage: Stage,
    private readonly canvas: HTMLCanvasElement,
    private readonly source: VideoSampleSource,
    private readonly output: Output<WebMOutputFormat, BufferTarget>,
  ) {}

  addFrame(caption: string): void {
    if (this.waiting >= MOST_WAITING) return;
    compose(this.stage, this.canvas, caption);
    const sample = new VideoSample(this.canvas, {
      timestamp: this.frames++ / FRAMES_PER_SECOND,
      duration: 1 / FRAMES_PER_SECOND,
    });
    this.waiting++;
    this.encoded = this.encoded
      .then(() => this.source.add(sample))
      .finally(() => {
        this.waiting--;
        sample.close();
      });
    // `finish` reports it.
    this.encoded.catch(() => undefined);
  }

  async finish(): Promise<Blob> {
    await this.encoded;
    await this.output.finalize();
    return new Blob([this.output.target.buffer!], { type: 'video/webm' });
  }
}
