import { GeoTIFF, type GeoTIFFImage } from 'geotiff';
import { InputError } from '../../../model/messages/errors.js';
import { rangesOf, untilRead, type DataFile } from '../../data-file.js';
import { markOf } from '../sidecars.js';
import { merged, placement, sizeOf, type Declared, type RasterSource, type Window } from '../source.js';
import { bandReaderOf, tagOf, type BandReader } from './blocks.js';
import { geoKeysIn, MODELS, RASTER_TYPES, systemOfKeys, USER_DEFINED } from './keys.js';
import { cylinderNamed } from '../cylinders.js';
import { projectedSystem, unitOfCode, verticalSystem } from '../epsg.js';
import { declaredInWkt, depthInWords, METRES, unitInName, unitNamed } from '../units.js';

const MASK_FILE = 4;
const ALPHA_KINDS = [1, 2];
/** By ProjCoordTransGeoKey. */
const METHODS: Partial<Record<number, string>> = {
  7: 'Mercator',
  17: 'Equirectangular',
  28: 'Cylindrical Equal Area',
};

type KeyName = keyof NonNullable<ReturnType<GeoTIFFImage['getGeoKeys']>>;
/** Of those that are read here, only the citation is text. */
type GeoKeys = { [Name in KeyName]?: Name extends 'GTCitationGeoKey' ? string : number };

function openTiff(contents: DataFile): Promise<GeoTIFF> {
  const fetch = async (slices: { offset: number; length: number }[]): Promise<ArrayBuffer[]> => {
    const parts = await untilRead(() =>
      rangesOf(
        contents,
        slices.map(({ offset, length }) => [offset, length]),
      ),
    );
    return parts.map((bytes) => Uint8Array.from(bytes).buffer);
  };
  return GeoTIFF.fromSource({ fetch } as never);
}

/** A system may be given by its name, by its code, or key by key. */
function planeIn(keys: GeoKeys): Declared {
  const { GTModelTypeGeoKey: model, ProjLinearUnitSizeGeoKey: size } = keys;
  if (model === MODELS.geographic) return { isGeographic: true };
  return merged(
    { lengthUnit: unitInName(keys.GTCitationGeoKey?.split(' + ')[0]) },
    projectedSystem(keys.ProjectedCSTypeGeoKey),
    {
      isGeographic: model === MODELS.projected ? false : undefined,
      lengthUnit: size
        ? { name: `units of ${size} m`, metres: size }
        : unitOfCode(keys.ProjLinearUnitsGeoKey),
      cylinder: cylinderNamed(METHODS[keys.ProjCoordTransGeoKey ?? 0] ?? '', {
        factor: keys.ProjScaleAtNatOriginGeoKey,
        parallel: keys.ProjStdParallel1GeoKey,
        meridian: keys.ProjNatOriginLongGeoKey ?? keys.ProjCenterLongGeoKey,
        x: keys.ProjFalseEastingGeoKey,
        y: keys.ProjFalseNorthingGeoKey,
      }),
    },
  );
}

async function declaredIn(image: GeoTIFFImage): Promise<Declared> {
  const [matrix, size, tie] = await Promise.all(
    ['ModelTransformation', 'ModelPixelScale', 'ModelTiepoint'].map((name) => tagOf(image, name)),
  );
  const keys = (image.getGeoKeys() ?? {}) as GeoKeys;
  const transform =
    size && tie
      ? [tie[3] - tie[0] * size[0], size[0], 0, tie[4] + tie[1] * size[1], 0, -size[1]]
      : [3, 0, 1, 7, 4, 5].map((n) => matrix?.[n] ?? 0);
  if (keys.GTRasterTypeGeoKey === RASTER_TYPES.point) {
    transform[0] -= transform[1] / 2;
    transform[3] -= transform[5] / 2;
  }
  // With a vertical system, the scale and the offset are the third of the placement's.
  const isUpright = keys.VerticalCSTypeGeoKey !== undefined && size && tie && size[2];
  const band = ((await image.getGDALMetadata(0)) ?? {}) as Partial<Record<string, string>>;
  const system = systemOfKeys(
    geoKeysIn(
      await tagOf(image, 'GeoKeyDirectory'),
      await tagOf(image, 'GeoDoubleParams'),
      await image.fileDirectory.loadValue('GeoAsciiParams'),
    ),
  );
  const { GTModelTypeGeoKey: model, ProjectedCSTypeGeoKey: code = 0 } = keys;
  const hasCode = model !== MODELS.geographic && code > 0 && code < USER_DEFINED;
  // GDAL copies a NetCDF variable's attributes, and keeps them whatever is done to the values, so they only hint.
  const titles = [band.DESCRIPTION, band.NETCDF_VARNAME, band.standard_name, band.long_name, band.UNITTYPE];
  return merged(
    { isDepth: /down/i.test(band.positive ?? '') ? 'perhaps' : depthInWords(titles.join(' ')) },
    // The tables list only the systems that are not in metres.
    { lengthUnit: hasCode ? METRES : undefined },
    declaredInWkt(system?.wkt ?? ''),
    { system },
    placement(transform, image.getWidth(), image.getHeight()),
    planeIn(keys),
    verticalSystem(keys.VerticalCSTypeGeoKey),
    { heightUnit: unitOfCode(keys.VerticalUnitsGeoKey) },
    isUpright ? { scale: size[2], offset: tie[5] - tie[2] * size[2] } : {},
    { scale: markOf(band.SCALE), offset: markOf(band.OFFSET), heightUnit: unitNamed(band.UNITTYPE) },
    { noData: markOf(await image.fileDirectory.loadValue('GDAL_NODATA')) },
  );
}

/** Another image of the same size, with 0 where there are no data. */
async function maskOf(tiff: GeoTIFF, columns: number): Promise<GeoTIFFImage | undefined> {
  for (let n = 1; n < (await tiff.getImageCount()); n++) {
    const image = await tiff.getImage(n);
    if (image.fileDirectory.getValue('NewSubfileType') === MASK_FILE && image.getWidth() === columns)
      return image;
  }
  return undefined;
}

export async function openGeoTiff(contents: DataFile, file: string): Promise<RasterSource> {
  const tiff = await openTiff(contents);
  const image = await tiff.getImage();
  const bands = image.getSamplesPerPixel();
  const hasAlpha = bands === 2 && ALPHA_KINDS.includes((await tagOf(image, 'ExtraSamples'))?.[0] ?? 0);
  if (bands > 1 && !hasAlpha)
    throw new InputError(
      `the GeoTIFF has ${bands} bands, and a bed is one; pick it with "gdal_translate -b 1 '${file}' bed.tif"`,
      { file },
    );
  const [declared, readBand] = [await declaredIn(image), await bandReaderOf(image, contents, file)];
  const mask = await maskOf(tiff, image.getWidth());
  const masks: [BandReader, number][] = [];
  if (hasAlpha) masks.push([readBand, 1]);
  if (mask) masks.push([await bandReaderOf(mask, contents, file), 0]);

  function read(window: Window): Float64Array {
    const blank = (): Float64Array => new Float64Array(sizeOf(window.columns) * sizeOf(window.rows));
    const values = readBand(0, window, blank().fill(declared.noData === undefined ? 0 : NaN));
    for (const [readMask, band] of masks)
      readMask(band, window, blank()).forEach((shown, at) => shown || (values[at] = NaN));
    return values;
  }
  return { columns: image.getWidth(), rows: image.getHeight(), declared, read };
}
