// VTK's XML image data, and the collection file that makes a time series of it in ParaView.

import { cellSize } from '../model/grid.js';
import { deriveField, fieldNames } from '../model/observing/derived.js';
import type { Problem } from '../model/problem.js';
import type { Snapshot } from '../model/state.js';
import { bytesOf } from './numpy/npy.js';
import type { Chunks } from './numpy/npz.js';
import { escapeXml } from './xml.js';

/** Every conserved and derived field as f64 cell data, worked out one at a time. */
export function* snapshotToVti(problem: Problem, snapshot: Snapshot): Chunks {
  const { nx, ny, x, y } = problem.grid;
  const { dx, dy } = cellSize(problem.grid);
  const names = fieldNames(problem);
  const fieldBytes = nx * ny * Float64Array.BYTES_PER_ELEMENT;
  const byteCount = bytesOf(BigUint64Array.of(BigInt(fieldBytes)));
  const arrays = names.map(
    (name, n) =>
      `<DataArray type="Float64" Name="${escapeXml(name)}" format="appended" offset="${n * (byteCount.length + fieldBytes)}"/>`,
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
      <CellData Scalars="${escapeXml(problem.mainField)}">
        ${arrays.join('\n        ')}
      </CellData>
    </Piece>
  </ImageData>
  <AppendedData encoding="raw">
    _`);
  for (const name of names) {
    yield byteCount;
    yield bytesOf(deriveField(problem, snapshot, name));
  }
  yield encoder.encode('\n  </AppendedData>\n</VTKFile>\n');
}

export function seriesToPvd(frames: readonly { time: number; file: string }[]): string {
  const dataSets = frames.map(
    ({ time, file }) => `    <DataSet timestep="${time}" file="${escapeXml(file)}"/>\n`,
  );
  return `<?xml version="1.0"?>
<VTKFile type="Collection" version="1.0" byte_order="LittleEndian">
  <Collection>
${dataSets.join('')}  </Collection>
</VTKFile>
`;
}
