// VTK's XML image data, and the collection file that makes a time series of it in ParaView.

import { cellSize } from '../model/grid.js';
import { deriveField, fieldNames } from '../model/observing/derived.js';
import { solidMask, volumeName } from '../model/observing/fluid.js';
import type { Problem } from '../model/problem.js';
import type { Snapshot } from '../model/state.js';
import { bytesOf } from './numpy/npy.js';
import type { Chunks } from './numpy/npz.js';
import { escapeXml } from './xml.js';

/** In VTK's array of that name, the flag of a cell that ParaView leaves out. */
const HIDDEN = { name: 'vtkGhostType', flag: 32 };

interface CellArray {
  readonly name: string;
  readonly type: 'Float64' | 'UInt8';
  readonly bytes: () => Uint8Array;
}

function arraysOf(problem: Problem, snapshot: Snapshot, fields: readonly string[]): CellArray[] {
  const arrays = fields.map((name): CellArray => ({
    name,
    type: 'Float64',
    bytes: () => bytesOf(deriveField(problem, snapshot, name)),
  }));
  const [{ cellVolume }, isSolid] = [snapshot, solidMask(problem)];
  if (cellVolume)
    arrays.push({ name: volumeName(problem), type: 'Float64', bytes: () => bytesOf(cellVolume) });
  if (isSolid)
    arrays.push({ name: HIDDEN.name, type: 'UInt8', bytes: () => isSolid.map((flag) => flag * HIDDEN.flag) });
  return arrays;
}

/** The fields as f64 cell data, worked out one at a time. */
export function* snapshotToVti(
  problem: Problem,
  snapshot: Snapshot,
  fields: readonly string[] = fieldNames(problem),
): Chunks {
  const { nx, ny, x, y } = problem.grid;
  const { dx, dy } = cellSize(problem.grid);
  const arrays = arraysOf(problem, snapshot, fields);
  // Each comes after the count of its bytes, and only the last may be shorter.
  const stride = BigUint64Array.BYTES_PER_ELEMENT + nx * ny * Float64Array.BYTES_PER_ELEMENT;
  const tags = arrays.map(
    ({ name, type }, n) =>
      `<DataArray type="${type}" Name="${escapeXml(name)}" format="appended" offset="${n * stride}"/>`,
  );
  const extent = `0 ${nx} 0 ${ny} 0 0`;
  const encoder = new TextEncoder();
  yield encoder.encode(`<?xml version="1.0"?>
<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">
  <ImageData WholeExtent="${extent}" Origin="${x[0]} ${y[0]} 0" Spacing="${dx} ${dy} ${Math.min(dx, dy)}">
    <FieldData>
      <DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">${snapshot.time}</DataArray>
    </FieldData>
    <Piece Extent="${extent}">
      <CellData Scalars="${escapeXml(fields.includes(problem.mainField) ? problem.mainField : fields[0])}">
        ${tags.join('\n        ')}
      </CellData>
    </Piece>
  </ImageData>
  <AppendedData encoding="raw">
    _`);
  for (const array of arrays) {
    const bytes = array.bytes();
    yield bytesOf(BigUint64Array.of(BigInt(bytes.length)));
    yield bytes;
  }
  yield encoder.encode('\n  </AppendedData>\n</VTKFile>\n');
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
