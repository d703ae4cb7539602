// Has GDAL write one bed in every data type, compression, layout and format that the manual claims, and compares
// what Cornerflux reads with what GDAL reads. It needs GDAL's programs and a built library.

import { Buffer } from 'node:buffer';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readCase } from '../dist/lib/node.js';

const [COLUMNS, ROWS, CELL, WEST, SOUTH] = [45, 37, 2.5, 500_000, 5_000_000];
/** Columns and rows, from the north-west, that straddle tiles and strips. */
const WINDOW = { columns: [13, 41], rows: [9, 35] };
const LAND = 12_345.5;

const INTEGERS = ['Byte', 'Int16', 'UInt16', 'Int32', 'UInt32', 'Int64', 'UInt64'];
const FLOATS = ['Float32', 'Float64'];
const LAYOUTS = [
  '',
  '-co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16 -co ENDIANNESS=BIG',
  '-co BLOCKYSIZE=5 -co BIGTIFF=YES -co SPARSE_OK=YES',
];
const PACKED = '-a_scale 0.25 -a_offset -20';
const UNMARKED = '-mask mask,1 -a_nodata none';

function compressionsFor(type) {
  const predictors = FLOATS.includes(type) ? [1, 2, 3] : [1, 2];
  const lerc = type.endsWith('Int64') ? [] : ['LERC', 'LERC_DEFLATE', 'LERC_ZSTD'];
  const predicted = ['LZW', 'DEFLATE', 'ZSTD'].flatMap((name) =>
    predictors.map((n) => `${name} -co PREDICTOR=${n}`),
  );
  return ['NONE', 'PACKBITS', ...predicted, ...lerc];
}

const TIFF_OPTIONS = [
  ...[...INTEGERS, ...FLOATS].flatMap((type) =>
    compressionsFor(type).flatMap((compression) =>
      LAYOUTS.map((layout) => `-ot ${type} -co COMPRESS=${compression} ${layout}`),
    ),
  ),
  ...[
    '-ot Byte -co PIXELTYPE=SIGNEDBYTE -a_nodata none -scale 0 250 0 125',
    '-ot UInt16 -co NBITS=12',
    '-co NBITS=16',
  ],
  ...[
    '-of COG',
    '-of COG -co BLOCKSIZE=16 -co COMPRESS=DEFLATE -co PREDICTOR=YES',
    '-mo AREA_OR_POINT=Point',
  ],
  ...['', '-a_srs EPSG:26910+5703', '-co PROFILE=GeoTIFF', '-co PROFILE=BASELINE'].map(
    (more) => `-ot Int16 ${PACKED} ${more}`,
  ),
  ...['YES', 'NO'].map(
    (isInside) => `${UNMARKED} --config GDAL_TIFF_INTERNAL_MASK ${isInside} -co COMPRESS=DEFLATE`,
  ),
  ...['PIXEL', 'BAND'].map(
    (order) => `-ot Byte -b 1 -b mask -a_nodata none -co ALPHA=YES -co INTERLEAVE=${order}`,
  ),
  '-co PROFILE=BASELINE -co TFW=YES -a_nodata none --config GDAL_PAM_ENABLED NO',
  '-co COMPRESS=LERC -co MAX_Z_ERROR=0.5',
];
const NETCDF_OPTIONS = ['NC', 'NC2', 'NC4', 'NC4C -co COMPRESS=DEFLATE'].flatMap((format) =>
  [
    'Byte',
    'Int16',
    'Int32',
    ...FLOATS,
    ...(format === 'NC4' ? ['UInt16', 'UInt32', 'Int64', 'UInt64'] : []),
  ].flatMap((type) =>
    ['', `${PACKED} -co WRITE_BOTTOMUP=NO`].map(
      (more) => `-of netCDF -ot ${type} -co FORMAT=${format} ${more}`,
    ),
  ),
);
const TEXT_FILES = [
  ['bed.asc', '-of AAIGrid'],
  ['bed.asc', `-of AAIGrid -ot Int16 ${PACKED}`],
  ['bed.xyz', '-of XYZ -a_nodata none'],
  ['bed.csv', '-of XYZ -a_nodata none -co ADD_HEADER_LINE=YES -co COLUMN_SEPARATOR=,'],
];
const SAVINGS = {
  'with CRLF and a byte order mark': (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
  'in UTF-16': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'with semicolons and decimal commas': (text) => text.replaceAll(',', ';').replaceAll('.', ','),
};

const gdal = (folder, program, options) =>
  execFileSync(program, options.trim().split(/\s+/), { cwd: folder, stdio: 'pipe' });

/** Heights that fit every type. 250 marks no data, in five whole rows and in scattered cells. */
function sourceText() {
  const height = (i, j) =>
    (j >= 10 && j < 15) || (7 * i + 3 * j) % 41 === 0
      ? 250
      : ((31 * i * i + 17 * j + i * j) % 800) / 4 + 0.125;
  const rows = Array.from({ length: ROWS }, (_, j) =>
    Array.from({ length: COLUMNS }, (_, i) => height(i, j)).join(' '),
  );
  return `ncols ${COLUMNS}\nnrows ${ROWS}\nxllcorner ${WEST}\nyllcorner ${SOUTH}\ncellsize ${CELL}\nnodata_value 250\n${rows.join('\n')}\n`;
}

/** From the north-west. */
function readWithGdal(folder, name) {
  gdal(
    folder,
    'gdal_translate',
    `-of ENVI -ot Float64 -unscale -b 1 -b mask -co INTERLEAVE=BSQ ${name} ../plain.bin`,
  );
  const numbers = new Float64Array(Uint8Array.from(readFileSync(join(folder, '../plain.bin'))).buffer);
  return numbers
    .slice(0, COLUMNS * ROWS)
    .map((value, n) => (numbers[COLUMNS * ROWS + n] && !Number.isNaN(value) ? value : LAND));
}

async function differenceFrom(expected, folder, file, window) {
  const { columns, rows } = window ?? { columns: [0, COLUMNS], rows: [0, ROWS] };
  const domain = {
    x: columns.map((i) => WEST + CELL * i),
    y: rows.toReversed().map((j) => SOUTH + CELL * (ROWS - j)),
  };
  const [nx, ny] = [columns[1] - columns[0], rows[1] - rows[0]];
  const { grid, bed } = await readCase(
    {
      equation: 'shallow-water',
      end_time: 1,
      initial: { h: 1, u: 0, v: 0 },
      bed: { file, nodata: LAND },
      ...(window && { domain, cells: [nx, ny] }),
    },
    { readFile: (path) => readFileSync(join(folder, path)) },
  );
  if (String([grid.nx, grid.ny, grid.x, grid.y]) !== String([nx, ny, domain.x, domain.y]))
    return `lies at ${JSON.stringify(grid)}`;
  const gdalValue = (n) => expected[(rows[1] - 1 - Math.floor(n / nx)) * COLUMNS + columns[0] + (n % nx)];
  const wrong = bed.data.findIndex((value, n) => value !== gdalValue(n));
  return wrong < 0 ? undefined : `has ${bed.data[wrong]} in cell ${wrong}, and GDAL ${gdalValue(wrong)}`;
}

const root = mkdtempSync(join(tmpdir(), 'cornerflux-gdal-'));
const folder = join(root, 'bed');
writeFileSync(join(root, 'source.asc'), sourceText());
gdal(root, 'gdal_translate', '-ot Float32 -a_srs EPSG:32633 source.asc source.tif');
gdal(root, 'gdalwarp', '-dstnodata nan source.tif holes.tif');

const files = [
  ...TIFF_OPTIONS.map((options) => ({ name: 'bed.tif', options })),
  ...NETCDF_OPTIONS.map((options) => ({ name: 'bed.nc', options })),
  ...TIFF_OPTIONS.filter((options) => options.startsWith('-ot Float')).map((options) => ({
    name: 'bed.tif',
    options,
    source: 'holes.tif',
  })),
  { name: 'bed.nc', options: '-of netCDF', source: 'holes.tif' },
  ...TEXT_FILES.flatMap(([name, options]) =>
    ['', ...Object.keys(SAVINGS)].map((saving) => ({ name, options, saving })),
  ),
];
let failures = 0;
for (const { name, options, source = 'source.tif', saving = '' } of files) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  gdal(folder, 'gdal_translate', `${options} ../${source} ${name}`);
  const expected = readWithGdal(folder, name);
  if (saving) writeFileSync(join(folder, name), SAVINGS[saving](readFileSync(join(folder, name), 'utf8')));
  const compare = (window) =>
    differenceFrom(expected, folder, name, window).catch((error) => `is refused: ${error.message}`);
  const difference = (await compare()) ?? (await compare(WINDOW));
  if (!difference) continue;
  failures++;
  console.log(`${source} as ${name} ${options} ${saving}\n  ${difference}`);
}
rmSync(root, { recursive: true });
console.log(
  `${files.length - failures} of ${files.length} files read as in ${String(gdal('.', 'gdalinfo', '--version')).split(',')[0]}, whole and in a window.`,
);
process.exitCode = failures > 0 ? 1 : 0;
