// One field as a GeoTIFF of f64, in its place on the bed's map. The geotiff package writes only whole files in memory.

import { cellSize } from '../../model/grid.js';
import { asOneBand, type BandedFields } from '../../model/observing/saved-fields.js';
import type { Problem } from '../../model/problem.js';
import type { Snapshot } from '../../model/state.js';
import { bytesOf } from '../bytes.js';
import { depthBehind, shallowestDrawn } from '../pictures/terrain.js';
import { KEY_TAGS, tagsOfKeys } from '../rasters/geotiff/keys.js';
import { escapeXml } from '../xml.js';
import { geoKeysOf } from './systems.js';
import { gridOnMap, unitOf } from './units.js';

type TagValue = string | Uint16Array | Uint32Array | Float64Array;

const TAGS = {
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  stripOffsets: 273,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripByteCounts: 279,
  sampleFormat: 339,
  pixelScale: 33550,
  tiePoint: 33922,
  ...KEY_TAGS,
  gdalMetadata: 42112,
  gdalNoData: 42113,
};
const [UNCOMPRESSED, BLACK_IS_ZERO, FLOATS] = [1, 1, 3];
/** By the bytes of a value: text, short, long and double. */
const TYPES: Record<number, number> = { 1: 2, 2: 3, 4: 4, 8: 12 };
const [DIRECTORY_START, ENTRY_BYTES] = [8, 12];

const aligned = (length: number): number => 8 * Math.ceil(length / 8);

/** The header, one directory, and the values that are too long for its entries. */
function headerOf(tags: Partial<Record<keyof typeof TAGS, TagValue>>): Uint8Array {
  const entries = Object.entries(TAGS).flatMap(([name, tag]) => {
    const value = tags[name as keyof typeof TAGS];
    if (!value?.length) return [];
    return { tag, values: typeof value === 'string' ? new TextEncoder().encode(`${value}\0`) : value };
  });
  let end = aligned(DIRECTORY_START + 2 + entries.length * ENTRY_BYTES + 4);
  const header = new Uint8Array(entries.reduce((sum, { values }) => sum + aligned(values.byteLength), end));
  const view = new DataView(header.buffer);
  header.set([0x49, 0x49, 42, 0, DIRECTORY_START, 0, 0, 0, entries.length]);
  entries.forEach(({ tag, values }, n) => {
    const at = DIRECTORY_START + 2 + n * ENTRY_BYTES;
    view.setUint16(at, tag, true);
    view.setUint16(at + 2, TYPES[values.BYTES_PER_ELEMENT], true);
    view.setUint32(at + 4, values.length, true);
    if (values.byteLength <= 4) return header.set(bytesOf(values), at + 8);
    view.setUint32(at + 8, end, true);
    header.set(bytesOf(values), end);
    end += aligned(values.byteLength);
  });
  return header;
}

function metadataOf(problem: Problem, field: string, time: number): string {
  const unit = unitOf(problem, field);
  const items = [
    `<Item name="time">${time}</Item>`,
    `<Item name="DESCRIPTION" sample="0" role="description">${escapeXml(escapeXml(field))}</Item>`,
    unit ? `<Item name="UNITTYPE" sample="0" role="unittype">${unit}</Item>` : '',
  ];
  return `<GDALMetadata>${items.join('')}</GDALMetadata>`;
}

/** A field that reads the flood's past has a value wherever water has been, and one of the bed alone has it everywhere. */
function depthUnder(problem: Problem, field: string): string | undefined {
  const depths = problem.formulaFields!.read(field).formula.fields.map((name) => depthBehind(problem, name));
  return depths.includes('h_max') ? 'h_max' : depths.find(Boolean);
}

/** Dry land, solid cells and what is not finite are no data. */
export async function* fieldToGeoTiff(
  problem: Problem,
  state: BandedFields,
  field: string,
): AsyncIterable<Uint8Array> {
  const grid = gridOnMap(problem);
  const { nx, ny } = grid;
  const { dx, dy } = cellSize(grid);
  const rowBytes = nx * Float64Array.BYTES_PER_ELEMENT;
  const header = (firstRow: number): Uint8Array =>
    headerOf({
      width: Uint32Array.of(nx),
      height: Uint32Array.of(ny),
      bitsPerSample: Uint16Array.of(64),
      compression: Uint16Array.of(UNCOMPRESSED),
      photometric: Uint16Array.of(BLACK_IS_ZERO),
      stripOffsets: Uint32Array.from({ length: ny }, (_, row) => firstRow + row * rowBytes),
      samplesPerPixel: Uint16Array.of(1),
      rowsPerStrip: Uint32Array.of(1),
      stripByteCounts: new Uint32Array(ny).fill(rowBytes),
      sampleFormat: Uint16Array.of(FLOATS),
      pixelScale: Float64Array.of(dx, dy, 0),
      tiePoint: Float64Array.of(0, 0, 0, grid.x[0], grid.y[1], 0),
      ...tagsOfKeys(geoKeysOf(problem.georeference)),
      gdalMetadata: metadataOf(problem, field, state.time),
      gdalNoData: 'nan',
    });
  yield header(header(0).length);
  const [depthName, least] = [depthUnder(problem, field), shallowestDrawn(problem)];
  for (const band of state.bands.toReversed()) {
    const valuesOf = await state.read(band, depthName ? [field, depthName] : [field]);
    const [values, depths] = [valuesOf(field), depthName ? valuesOf(depthName) : undefined];
    const fromNorth = new Float64Array(values.length).fill(NaN);
    for (let from = 0, to = values.length - nx; to >= 0; from += nx, to -= nx)
      for (let i = 0; i < nx; i++)
        if (Number.isFinite(values[from + i]) && !(depths && depths[from + i] < least))
          fromNorth[to + i] = values[from + i];
    yield bytesOf(fromNorth);
  }
}

export function snapshotToGeoTiff(
  problem: Problem,
  snapshot: Snapshot,
  field: string,
): AsyncIterable<Uint8Array> {
  return fieldToGeoTiff(
    problem,
    asOneBand(problem, snapshot, () => snapshot),
    field,
  );
}
