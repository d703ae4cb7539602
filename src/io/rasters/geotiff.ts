import { fromArrayBuffer, type GeoTIFF, type GeoTIFFImage } from 'geotiff';
import { InputError } from '../../model/messages/errors.js';
import { checkRasterSize, rasterFrom, type Raster, type RasterAxis } from './raster.js';

const [PIXEL_IS_POINT, GEOGRAPHIC_MODEL, PROJECTED_MODEL] = [2, 2, 1];

async function tagOf(image: GeoTIFFImage, name: string): Promise<number[] | undefined> {
  const value = (await image.fileDirectory.loadValue(name as 'ModelTiepoint')) as
    ArrayLike<number> | undefined;
  return value && Array.from(value, Number);
}

async function axesOf(image: GeoTIFFImage, file: string): Promise<[RasterAxis, RasterAxis]> {
  const [matrix, scale, tie] = await Promise.all(
    ['ModelTransformation', 'ModelPixelScale', 'ModelTiepoint'].map((name) => tagOf(image, name)),
  );
  const [dx, xFromRow, x, yFromColumn, dy, y] =
    scale && tie
      ? [scale[0], 0, tie[3] - tie[0] * scale[0], 0, -scale[1], tie[4] + tie[1] * scale[1]]
      : [0, 1, 3, 4, 5, 7].map((n) => matrix?.[n] ?? NaN);
  if (xFromRow || yFromColumn)
    throw new InputError('the raster is rotated; turn it to north with gdalwarp', { file });
  if (!dx || !dy)
    throw new InputError('the TIFF does not say where it lies; place it with gdal_translate -a_ullr', {
      file,
    });
  const toCentre = image.getGeoKeys()?.GTRasterTypeGeoKey === PIXEL_IS_POINT ? 0 : 0.5;
  return [
    { count: image.getWidth(), first: x + toCentre * dx, step: dx },
    { count: image.getHeight(), first: y + toCentre * dy, step: dy },
  ];
}

/** The library reads what is missing as zeros, which would pass for sea level. */
async function checkBlocks(image: GeoTIFFImage, length: number, file: string): Promise<void> {
  const kind = image.isTiled ? 'Tile' : 'Strip';
  const [offsets = [], counts = []] = await Promise.all(
    ['Offsets', 'ByteCounts'].map((tag) => tagOf(image, kind + tag)),
  );
  if (offsets.some((offset, n) => offset + counts[n] > length))
    throw new InputError('the GeoTIFF is cut short', { file });
  if (image.isTiled) checkRasterSize(image.getTileWidth(), image.getTileHeight(), file);
}

/** A mask is another image of the same size, with 0 where there are no data. */
async function maskOf(tiff: GeoTIFF, { count: columns }: RasterAxis): Promise<ArrayLike<number> | undefined> {
  for (let n = 1; n < (await tiff.getImageCount()); n++) {
    const image = await tiff.getImage(n);
    const isMask = image.fileDirectory.getValue('NewSubfileType') === 4 && image.getWidth() === columns;
    if (isMask) return (await image.readRasters())[0];
  }
  return undefined;
}

export async function readGeoTiff(bytes: Uint8Array, file: string): Promise<Raster> {
  const tiff = await fromArrayBuffer(new Uint8Array(bytes).buffer);
  const image = await tiff.getImage();
  checkRasterSize(image.getWidth(), image.getHeight(), file);
  const bands = image.getSamplesPerPixel();
  if (bands > 1)
    throw new InputError(
      `the GeoTIFF has ${bands} bands, and a bed is one; pick it with gdal_translate -b 1`,
      { file },
    );
  const [x, y] = await axesOf(image, file);
  await checkBlocks(image, bytes.length, file);
  const { SCALE = 1, OFFSET = 0 } = (await image.getGDALMetadata(0)) ?? {};
  const [scale, offset] = [Number(SCALE), Number(OFFSET)];
  const [stored] = await image.readRasters();
  const mask = await maskOf(tiff, x);
  // The mark is text, which an f32 matches only once that is rounded too.
  const mark = image.getGDALNoData() ?? NaN;
  const noData = stored instanceof Float32Array ? Math.fround(mark) : mark;
  const raster = rasterFrom(x, y, (column, row) => {
    const at = row * x.count + column;
    return stored[at] === noData || mask?.[at] === 0 ? NaN : stored[at] * scale + offset;
  });
  const model: unknown = image.getGeoKeys()?.GTModelTypeGeoKey;
  return {
    ...raster,
    isGeographic: model === GEOGRAPHIC_MODEL || (model === PROJECTED_MODEL ? false : undefined),
  };
}
