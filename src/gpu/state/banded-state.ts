import type { Pacer } from '../../model/pacer.js';
import type { RowSpan } from '../../model/state.js';
import type { BufferPool } from '../device/buffers.js';
import { bandBytes, type BandRows, type BandShape } from './layout.js';

/** Transfers go in pieces of this size, so that the host never holds a second copy of a large state. */
const PIECE_BYTES = 8 * 2 ** 20;

export interface Band extends BandRows {
  /** The shaders' `Band`. */
  readonly uniform: GPUBuffer;
  /** The band's rows and ghosts, once per copy of the state. */
  readonly copies: GPUBuffer[];
}

interface HeldRows extends RowSpan {
  readonly bytes: Promise<ArrayBuffer>;
}

/** The buffers of the state or of a layer, and their way to and from the host. */
export class BandedState {
  readonly bands: readonly Band[];
  /** Which copy holds the state between steps. */
  current = 0;
  readonly ghosts: number;
  readonly rowBytes: number;
  private readonly cellBytes: number;
  private readonly rowsPerPiece: number;
  private held: HeldRows[] = [];

  constructor(
    private readonly pool: BufferPool,
    private readonly layout: BandShape,
  ) {
    this.ghosts = layout.ghosts;
    this.cellBytes = layout.floatsPerCell * Float32Array.BYTES_PER_ELEMENT;
    this.rowBytes = layout.pitch * this.cellBytes;
    this.rowsPerPiece = Math.ceil(PIECE_BYTES / this.rowBytes);
    this.bands = layout.bands.map(({ firstRow, rows }) => ({
      firstRow,
      rows,
      uniform: pool.uniform('band', Int32Array.of(firstRow, rows, 0, 0)),
      copies: Array.from({ length: layout.copies }, () => pool.create('state', bandBytes(layout))),
    }));
  }

  get floatsPerCell(): number {
    return this.layout.floatsPerCell;
  }

  private get ny(): number {
    const last = this.bands.at(-1)!;
    return last.firstRow + last.rows;
  }

  /** Where row `j` of the grid starts in a band's buffer. */
  rowOffset(band: Band, j: number): number {
    return (j - band.firstRow + this.ghosts) * this.rowBytes;
  }

  /** `fill` gets every padded row, the ghost rows below and above the grid included. */
  async upload(fill: (j: number, row: Float32Array) => void, pacer: Pacer): Promise<void> {
    const rowLength = this.layout.pitch * this.layout.floatsPerCell;
    const piece = new Float32Array(Math.min(this.rowsPerPiece, this.ny + 2 * this.ghosts) * rowLength);
    for (const band of this.bands) {
      const first = band.firstRow === 0 ? -this.ghosts : band.firstRow;
      const end = band.firstRow + band.rows + (band === this.bands.at(-1) ? this.ghosts : 0);
      for (let start = first; start < end; start += this.rowsPerPiece) {
        const count = Math.min(this.rowsPerPiece, end - start);
        piece.fill(0);
        for (let n = 0; n < count; n++) {
          fill(start + n, piece.subarray(n * rowLength, (n + 1) * rowLength));
          if (pacer.due) await pacer.pause(Math.max(start + n, 0) / (this.ny + this.ghosts));
        }
        // Every copy needs the fixed ghosts.
        for (const copy of band.copies) {
          this.pool.write(copy, piece.subarray(0, count * rowLength), this.rowOffset(band, start));
        }
        // Unless the queue drains, it keeps its own copy of everything written.
        await this.pool.device.queue.onSubmittedWorkDone();
      }
    }
  }

  /** The rows of `span` that a band holds. */
  private rowsIn(band: Band, { first = 0, end = Infinity }: Partial<RowSpan>): RowSpan {
    return { first: Math.max(band.firstRow, first), end: Math.min(band.firstRow + band.rows, end) };
  }

  private readRows(band: Band, { first, end }: RowSpan): Promise<ArrayBuffer> {
    return this.pool.read(
      band.copies[this.current],
      this.rowOffset(band, first),
      (end - first) * this.rowBytes,
    );
  }

  bytesIn({ first = 0, end = this.ny }: Partial<RowSpan>): number {
    return (end - first) * this.rowBytes;
  }

  /** Starts to read these rows. Until `release`, `download` takes them from there. */
  hold(span: Partial<RowSpan>): void {
    for (const band of this.bands) {
      const rows = this.rowsIn(band, span);
      if (rows.first >= rows.end || this.heldFor(rows)) continue;
      const bytes = this.readRows(band, rows);
      // A failure is for whoever asks for the rows, which may be nobody.
      bytes.catch(() => undefined);
      this.held.push({ ...rows, bytes });
    }
  }

  release(): void {
    this.held = [];
  }

  private heldFor({ first, end }: RowSpan): HeldRows | undefined {
    return this.held.find((rows) => rows.first <= first && rows.end >= end);
  }

  /** `visit` gets the `nx` cells of each row in order. */
  async download(
    nx: number,
    visit: (j: number, cells: Float32Array) => void,
    pacer: Pacer,
    span: Partial<RowSpan> = {},
  ): Promise<void> {
    const length = nx * this.layout.floatsPerCell;
    for (const band of this.bands) {
      const rows = this.rowsIn(band, span);
      for (let first = rows.first; first < rows.end; first += this.rowsPerPiece) {
        const end = Math.min(first + this.rowsPerPiece, rows.end);
        const piece = this.heldFor({ first, end }) ?? { first, bytes: this.readRows(band, { first, end }) };
        const bytes = await piece.bytes;
        for (let j = first; j < end; j++) {
          visit(
            j,
            new Float32Array(bytes, (j - piece.first) * this.rowBytes + this.ghosts * this.cellBytes, length),
          );
          if (pacer.due) await pacer.pause(j / this.ny);
        }
      }
    }
  }

  /** The cells as the device holds them, without ghosts. */
  async downloadAll(
    nx: number,
    pacer: Pacer,
    span: RowSpan = { first: 0, end: this.ny },
  ): Promise<Float32Array> {
    const all = new Float32Array(nx * (span.end - span.first) * this.layout.floatsPerCell);
    await this.download(nx, (j, cells) => all.set(cells, (j - span.first) * cells.length), pacer, span);
    return all;
  }

  /** Copies the state, ghosts and all, between buffers that are listed band by band. */
  transfer(from: readonly GPUBuffer[], to: readonly GPUBuffer[], pool = this.pool): void {
    pool.watch((device) => {
      const encoder = device.createCommandEncoder();
      from.forEach((buffer, n) => encoder.copyBufferToBuffer(buffer, 0, to[n], 0, buffer.size));
      device.queue.submit([encoder.finish()]);
    });
  }

  /** Makes sure of `count` copies, with buffers from `pool`. It gives the function that goes back to its own. */
  borrowCopies(pool: BufferPool, count: number): () => void {
    for (let copy = this.layout.copies; copy < count; copy++) {
      for (const { copies } of this.bands) copies.push(pool.create('state', bandBytes(this.layout)));
      // Every copy needs the fixed ghosts.
      this.transfer(this.buffersOf(0), this.buffersOf(copy), pool);
    }
    return () => this.bands.forEach(({ copies }) => copies.splice(this.layout.copies));
  }

  buffersOf(copy: number): GPUBuffer[] {
    return this.bands.map(({ copies }) => copies[copy]);
  }

  async readCell(copy: number, i: number, j: number): Promise<Float32Array> {
    const band = this.bands.findLast(({ firstRow }) => firstRow <= j)!;
    const offset = this.rowOffset(band, j) + (i + this.ghosts) * this.cellBytes;
    return new Float32Array(await this.pool.read(band.copies[copy], offset, this.cellBytes));
  }
}
