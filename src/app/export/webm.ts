import {
  BufferTarget,
  getFirstEncodableVideoCodec,
  Output,
  QUALITY_VERY_HIGH,
  VideoSample,
  VideoSampleSource,
  WebMOutputFormat,
} from 'mediabunny';
import { CornerfluxError } from '../../model/messages/errors.js';
import { element } from '../dom.js';

const FRAMES_PER_SECOND = 30;

/** Encodes what is drawn on its canvas. */
export class WebmWriter {
  frames = 0;
  /** Frames that the encoder has yet to take. */
  waiting = 0;
  private encoded: Promise<void> = Promise.resolve();

  static async start(size: readonly number[]): Promise<WebmWriter> {
    // Encoders want even sizes.
    const [width, height] = size.map((side) => 2 * Math.floor(side / 2));
    const codec = await getFirstEncodableVideoCodec(['vp9', 'vp8', 'av1'], { width, height });
    if (!codec)
      throw new CornerfluxError(`This browser cannot encode WebM video of ${width}×${height} pixels.`);
    const source = new VideoSampleSource({ codec, quality: QUALITY_VERY_HIGH });
    const output = new Output({ format: new WebMOutputFormat(), target: new BufferTarget() });
    output.addVideoTrack(source, { frameRate: FRAMES_PER_SECOND });
    await output.start();
    return new WebmWriter(element('canvas', { width, height }), source, output);
  }

  private constructor(
    readonly canvas: HTMLCanvasElement,
    private readonly source: VideoSampleSource,
    private readonly output: Output<WebMOutputFormat, BufferTarget>,
  ) {}

  /** Takes the canvas at once, and resolves when the encoder has it. */
  addFrame(): Promise<void> {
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
    return this.encoded;
  }

  async finish(): Promise<Blob> {
    await this.encoded;
    await this.output.finalize();
    return new Blob([this.output.target.buffer!], { type: 'video/webm' });
  }
}
