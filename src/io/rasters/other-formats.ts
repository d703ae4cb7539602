// Names the formats that cannot be read, and says how to convert them.

import { InputError } from '../../model/messages/errors.js';

const FORMAT_NAMES = 'GeoTIFF, NetCDF, ESRI ASCII, GeoClaw, XYZ or NumPy';

/** On the start of a file, read as Latin-1. */
const BY_CONTENT: readonly (readonly [RegExp, string])[] = [
  [/^\s*(north|south|east|west|rows|cols)\s*:/i, 'a GRASS ASCII grid'],
  [/^DS(AA|BB|RB)/, 'a Surfer grid'],
  [/^EHFA_HEADER_TAG/, 'an Erdas Imagine file'],
  [/^SQLite format 3/, 'a GeoPackage'],
  [/^\s*(<\?xml[^>]*>\s*)?<VRTDataset/, "one of GDAL's virtual rasters"],
  [/^.PNG/, 'a PNG picture'],
  [/^\xff\xd8\xff/, 'a JPEG picture'],
  [/^.{4}jP {2}/s, 'a JPEG 2000 file'],
  [/^GRIB/, 'a GRIB file'],
  [/^(UHL1|VOL1|HDR1)/, 'a DTED file'],
  [/^binterr/, 'a Binary Terrain file'],
  [/^PCIDSK/, 'a PCIDSK file'],
  [/^#(POINTS|ROWS|GRID|TITLE)\b/m, 'a GXF grid'],
  [/^@.*,\s*GRID\s*,/m, 'a ZMap grid'],
];
/** Formats that nothing in a file's start gives away. */
const BY_EXTENSION: Partial<Record<string, string>> = {
  adf: 'an Arc/Info binary grid',
  bil: 'an ESRI or ENVI binary raster',
  bip: 'an ESRI or ENVI binary raster',
  bsq: 'an ESRI or ENVI binary raster',
  flt: 'an ESRI binary raster',
  dem: 'a USGS DEM',
  hdf: 'an HDF4 file',
  hgt: 'an SRTM tile',
  rst: 'an Idrisi raster',
  sdat: 'a SAGA grid',
};

/** Throws unless `head`, the file's start, could be that of a raster in text that can be read. `text` is the same, decoded. */
export function refuseOtherFormats(head: Uint8Array, text: string, file: string): void {
  const start = String.fromCharCode(...head);
  if (head[0] === 0x1f && head[1] === 0x8b)
    throw new InputError('the file is packed with gzip; unpack it first', { file });
  if (start.startsWith('LASF'))
    throw new InputError('this is a LAS point cloud; put it on a grid first, as with PDAL', { file });
  const isBinary = /[^\P{Cc}\s]/u.test(text.replace(/#.*/g, '')) || text.trim() === '';
  const isOneRecord = head.length > 1024 && !/[\r\n]/.test(start.slice(0, 1024));
  const name =
    BY_CONTENT.find(([mark]) => mark.test(start) || mark.test(text))?.[1] ??
    (isBinary || isOneRecord ? BY_EXTENSION[file.split('.').at(-1)!.toLowerCase()] : undefined);
  if (!name && !isBinary) return;
  throw new InputError(
    `this is ${name ? `${name}, and ` : ''}not a bed in ${FORMAT_NAMES} format; convert it with "gdal_translate '${file}' bed.tif"`,
    { file },
  );
}
