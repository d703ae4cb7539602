// `npm run test:output` has GDAL read such maps, in many more coordinate systems.

import { readFileSync } from 'node:fs';
import { fromArrayBuffer } from 'geotiff';
import { expect, test } from 'vitest';
import { geoKeysOf, gridMappingOf } from '../../src/io/output/systems.js';
import { readCase } from '../../src/node/index.js';
import { readOutput } from '../support/cli.js';
import { netCdfOf, record, resume } from '../support/recorded.js';

const fixture = (name) => readFileSync(`test/fixtures/beds/declared/${name}`);
const lakeOver = (file) => `equation = "shallow-water"
end_time = 0
bed.file = "${file}"
initial = { eta = 2, u = 0, v = 0 }
boundary.all = "wall"`;
const GRID = 'ncols 3\nnrows 2\nxllcorner 100\nyllcorner 200\ncellsize 10\n250 -3 12\n-5 260 7';
const GEOGRAPHIC =
  'GEOGCS["NAD83",DATUM["NAD83",SPHEROID["GRS80",6378137,298.257222101]],UNIT["Degree",0.01745329]]';
const projected = (more) =>
  `PROJCS["Ours",${GEOGRAPHIC},PROJECTION["Transverse_Mercator"],PARAMETER["Central_Meridian",-75],UNIT["Foot",0.3048]${more}]`;

async function mapOf(folder, name) {
  const image = await (await fromArrayBuffer(readOutput(folder, name).buffer)).getImage();
  return {
    origin: image.getOrigin().slice(0, 2),
    cell: image.getResolution().slice(0, 2),
    keys: image.getGeoKeys(),
    noData: image.getGDALNoData(),
    values: [...(await image.readRasters())[0]],
  };
}

test.each([
  ['us-feet.tif', {}, { ProjectedCSTypeGeoKey: 26910 }, { epsg_code: 'EPSG:26910' }, 'm'],
  [
    'code-in-feet.tif',
    {},
    { ProjectedCSTypeGeoKey: 2263 },
    { srid: 'urn:ogc:def:crs:EPSG::2263' },
    'US_survey_foot',
  ],
  [
    'a.asc',
    { 'a.asc': GRID, 'a.prj': projected('') },
    { GTModelTypeGeoKey: 32767, PCSCitationGeoKey: `ESRI PE String = ${projected('')}` },
    { crs_wkt: projected('') },
    'ft',
  ],
  [
    'b.asc',
    {
      'b.asc': GRID,
      'b.prj': `COMPD_CS["Both",${projected(',AUTHORITY["EPSG","2222"]')},VERT_CS["Up",UNIT["metre",1]]]`,
    },
    { GTModelTypeGeoKey: 1, ProjectedCSTypeGeoKey: 2222 },
    { crs_wkt: projected(',AUTHORITY["EPSG","2222"]') },
    'ft',
  ],
  [
    'c.asc',
    { 'c.asc': GRID, 'c.prj': 'Projection UTM\nZone 10\nDatum NAD83\nUnits METERS\nYshift 0.0' },
    { ProjectedCSTypeGeoKey: 26910 },
    { epsg_code: 'EPSG:26910' },
    'm',
  ],
])(
  'a map over %s lies where the bed did, in its system, after a restart too',
  async (file, files, keys, mapping, units) => {
    const given = { [file]: files[file] ?? fixture(file), ...files, 'case.toml': lakeOver(file) };
    const out = await resume(await record(given, { formats: [] }), { formats: ['tif', 'nc'], fields: ['b'] });
    const map = await mapOf(out, 'final.b.tif');
    expect(map).toMatchObject({ origin: [100, 220], cell: [10, -10], keys });
    expect(map.keys).not.toHaveProperty('VerticalCSTypeGeoKey');
    expect(map.values.map((height) => Math.round((260 * height) / map.values[4]))).toEqual([
      250, -3, 12, -5, 260, 7,
    ]);
    const { b, crs, x, y } = netCdfOf(readOutput(out, 'run.nc')).variables;
    expect([b, crs, x]).toMatchObject([{ grid_mapping: 'crs', units: 'm' }, mapping, { units }]);
    expect([...x.values, ...y.values]).toEqual(
      [105, 115, 125, 205, 215].map((value) => expect.closeTo(value, 10)),
    );
    // Either file is the same bed again.
    for (const ours of ['final.b.tif', 'run.nc']) {
      const definition = {
        equation: 'shallow-water',
        end_time: 0,
        initial: { h: 1, u: 0, v: 0 },
        bed: { file: ours },
      };
      const { georeference } = await readCase(definition, { readFile: (path) => readOutput(out, path) });
      expect(geoKeysOf(georeference)[3072]).toBe(keys.ProjectedCSTypeGeoKey);
      expect(georeference.scale < 1).toBe(units !== 'm');
    }
  },
);

test('a system goes from NetCDF to GeoTIFF, and one without a code becomes well-known text', async () => {
  const given = { 'bed.nc': fixture('mercator.nc'), 'case.toml': lakeOver('bed.nc') };
  const out = await record(given, { formats: ['tif'] });
  expect(await mapOf(out, 'final.h.tif')).toMatchObject({
    origin: [1100000, 8400020],
    keys: { ProjectedCSTypeGeoKey: 3395 },
  });
  const zone = { scale: 1, geoKeys: { 1024: 1, 2048: 4269, 3072: 32767, 3074: 16133 } };
  expect(gridMappingOf(zone).crs_wkt).toMatch(
    /Datum_1983.*Transverse_Mercator.*meridian",15\].*northing",10000000\]/,
  );
  // The code's own unit is the metre.
  expect(
    gridMappingOf({ scale: 0.3048, metres: 0.3048, geoKeys: { 3072: 26910, 3076: 9002 } }),
  ).toBeUndefined();
  const cone = {
    grid_mapping_name: 'lambert_conformal_conic',
    standard_parallel: [30, 40],
    earth_radius: [6370000],
  };
  expect(geoKeysOf({ scale: 1, gridMapping: cone })[3073]).toMatch(
    /6370000,0\].*Conic_2SP.*_1",30\].*_2",40\]/,
  );
  expect(geoKeysOf({ scale: 1, gridMapping: { grid_mapping_name: 'sinusoidal' } })).toBeUndefined();
});

test("a map in another unit than its code's says so", () => {
  for (const system of [
    { gridMapping: { epsg_code: 'EPSG:32633' } },
    { geoKeys: { 1024: 1, 3072: 32633 } },
  ]) {
    expect(geoKeysOf({ ...system, scale: 1000, metres: 1000 })).toMatchObject({
      3072: 32633,
      3076: 32767,
      3077: [1000],
    });
    expect(geoKeysOf({ ...system, scale: 1, metres: 1 })).not.toHaveProperty('3076');
  }
});

test('dry land is no data, but for the maps of a flood that has gone', async () => {
  // A puddle runs down a slope, and leaves the cell above it dry.
  const text = `equation = "shallow-water"
domain = { x = [0, 6], y = [0, 1] }
cells = [6, 1]
end_time = 20
bed.b = "x < 1 ? 9 : 6 - x"
physics.dry_depth = 0.005
initial = { h = "x > 2 && x < 3 ? 0.3 : 0", u = 0, v = 0 }
boundary = { left = "wall", right = "wall" }
statistic.arrival = "first(h > 0.1)"
field = { H = "2 * b", drop = "h_max - h" }`;
  const fields = ['h', 'eta', 'h_max', 'arrival', 'drop', 'b', 'H'];
  const out = await record({ 'case.toml': text }, { formats: ['tif'], fields });
  const hasData = async (name) => {
    const { values, noData } = await mapOf(out, `final.${name}.tif`);
    expect(noData).toBeNaN();
    return [0, 2, 5].map((cell) => !Number.isNaN(values[cell]));
  };
  for (const name of ['h', 'eta']) expect(await hasData(name), name).toEqual([false, false, true]);
  for (const name of ['h_max', 'arrival', 'drop'])
    expect(await hasData(name), name).toEqual([false, true, true]);
  for (const name of ['b', 'H_']) expect(await hasData(name), name).toEqual([true, true, true]);
  expect((await mapOf(out, 'final.h_max.tif')).values[2]).toBe(0.3);
});
