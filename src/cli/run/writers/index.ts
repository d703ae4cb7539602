import { npzFile } from '../../../io/numpy/npz.js';
import { piecesOf } from '../../../io/pieces.js';
import { vtiFile } from '../../../io/vti.js';
import { usualFields } from '../../../model/observing/saved-fields.js';
import type { Format } from '../../../simulation/schedule.js';
import type { Contents } from '../../files.js';
import { frameFiles } from './frame-files.js';
import { HISTORY, SERIES } from './lists.js';
import { FIGURES, PICTURES } from './pictures.js';
import type { FileKind } from './writer.js';

const ARCHIVES = frameFiles('npz', ({ problem }, frame) => ({
  npz: piecesOf(npzFile(problem, frame.time, frame.isPerturbed), frame),
}));

const IMAGES = frameFiles('vti', ({ problem, records }, frame) => ({
  vti: piecesOf(vtiFile(problem, frame.time, records.schedule.fields), frame),
}));

const NETCDF: FileKind = {
  names: /^run\.nc$/,
  open: async (output) => new (await import('./netcdf.js')).NetCdfWriter(output),
};

/** A file for each field, since a GIS shows the bands of one file as colours. */
const MAPS = frameFiles('\\w+\\.tif', async ({ problem, records }, frame) => {
  const { fieldToGeoTiff } = await import('../../../io/output/geotiff.js');
  const files: Record<string, Contents> = {};
  for (const field of records.schedule.fields ?? usualFields(problem)) {
    // Some disks do not tell U from u.
    let name = field;
    while (Object.keys(files).some((other) => other.toLowerCase() === `${name.toLowerCase()}.tif`))
      name += '_';
    files[`${name}.tif`] = fieldToGeoTiff(problem, frame, field);
  }
  return files;
});

/** A list comes after the files that it names. */
const BY_FORMAT: Record<Format, FileKind[]> = {
  npz: [ARCHIVES],
  nc: [NETCDF],
  tif: [MAPS],
  vti: [IMAGES, SERIES],
  png: [PICTURES],
  figure: [FIGURES],
};

export function fileKindsOf(formats: readonly Format[]): FileKind[] {
  return [...formats.flatMap((format) => BY_FORMAT[format]), HISTORY];
}
