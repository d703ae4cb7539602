// VTK's XML image data, and the collection file that makes a time series of it in ParaView.

import { hasWeights } from '../model/geometry/weights.js';
import { cellSize } from '../model/grid.js';
import { fieldNames } from '../model/observing/derived.js';
import { cellVolumes, solidMask, volumeName } from '../model/observing/fluid.js';
import type { Problem } from '../model/problem.js';
import type { RowSpan, Snapshot } from '../model/state.js';
import { bytesOf } from './bytes.js';
import type { Chunks } from './numpy/npz.js';
import { chunksOf, type FieldFile, type Piece } from './pieces.js';
import { escapeXml } from './xml.js';

/** In VTK's array of that name, the flag of a cell that ParaView leaves out. */
const HIDDEN = { name: 'vtkGhostType', flag: 32 };
const COUNT_BYTES = BigUint64Array.BYTES_PER_ELEMENT;

interface CellArray {
  readonly name: string;
  readonly type: 'Float64' | 'UInt8';
  readonly values: (band: RowSpan, valuesOf: (field: string) => Float64Array) => Float64Array | Uint8Array;
}

function arraysOf(problem: Problem, fields: readonly string[]): CellArray[] {
  const { nx } = problem.grid;
  const arrays = fields.map((name): CellArray => ({
    name,
    type: 'Float64',
    values: (_, valuesOf) => valuesOf(name),
  }));
  const isSolid = solidMask(problem);
  if (hasWeights(problem))
    arrays.push({ name: volumeName(problem), type: 'Float64', values: (band) => cellVolumes(problem, band) });
  if (isSolid)
    arrays.push({
      name: HIDDEN.name,
      type: 'UInt8',
      values: ({ first, end }) => isSolid.subarray(first * nx, end * nx).map((flag) => flag * HIDDEN.flag),
    });
  return arrays;
}

/** The fields as f64 cell data, worked out one at a time. */
export function vtiFile(
  problem: Problem,
  time: number,
  fields: readonly string[] = fieldNames(problem),
): FieldFile {
  const { nx, ny, x, y } = problem.grid;
  const { dx, dy } = cellSize(problem.grid);
  const arrays = arraysOf(problem, fields);
  // Each comes after the count of its bytes, and only the last may be shorter.
  const stride = COUNT_BYTES + nx * ny * Float64Array.BYTES_PER_ELEMENT;
  const tags = arrays.map(
    ({ name, type }, n) =>
      `<DataArray type="${type}" Name="${escapeXml(name)}" format="appended" offset="${n * stride}"/>`,
  );
  const extent = `0 ${nx} 0 ${ny} 0 0`;
  const encoder = new TextEncoder();
  const heading = encoder.encode(`<?xml version="1.0"?>
<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">
  <ImageData WholeExtent="${extent}" Origin="${x[0]} ${y[0]} 0" Spacing="${dx} ${dy} ${Math.min(dx, dy)}">
    <FieldData>
      <DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">${time}</DataArray>
    </FieldData>
    <Piece Extent="${extent}">
      <CellData Scalars="${escapeXml(fields.includes(problem.mainField) ? problem.mainField : fields[0])}">
        ${tags.join('\n        ')}
      </CellData>
    </Piece>
  </ImageData>
  <AppendedData encoding="raw">
    _`);
  return {
    fields,
    *piecesOf(band, valuesOf): Iterable<Piece> {
      if (band.first === 0) yield [0, heading];
      let end = 0;
      for (const [n, array] of arrays.entries()) {
        const values = array.values(band, valuesOf);
        const [start, rowBytes] = [heading.length + n * stride + COUNT_BYTES, nx * values.BYTES_PER_ELEMENT];
        if (band.first === 0) yield [start - COUNT_BYTES, bytesOf(BigUint64Array.of(BigInt(ny * rowBytes)))];
        yield [start + band.first * rowBytes, bytesOf(values)];
        end = start + ny * rowBytes;
      }
      if (band.end === ny) yield [end, encoder.encode('\n  </AppendedData>\n</VTKFile>\n')];
    },
  };
}

export function snapshotToVti(problem: Problem, snapshot: Snapshot): Chunks {
  return chunksOf(vtiFile(problem, snapshot.time), problem, snapshot);
}

/** The entries go between these. */
export const PVD = {
  heading: `<?xml version="1.0"?>
<VTKFile type="Collection" version="1.0" byte_order="LittleEndian">
  <Collection>
`,
  ending: '  </Collection>\n</VTKFile>\n',
};

export function pvdEntries(frames: readonly { time: number; file: string }[]): string {
  return frames
    .map(({ time, file }) => `    <DataSet timestep="${time}" file="${escapeXml(file)}"/>\n`)
    .join('');
}
