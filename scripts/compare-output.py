"""Opens Cornerflux's NetCDF and GeoTIFF output with xarray, VTK and GDAL, and compares it with the .npz frames and
with the bed that went in. It needs a built library, and Python with xarray, dask, netCDF4, VTK and GDAL."""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import netCDF4
import numpy as np
import xarray as xr
from osgeo import gdal, osr
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIONetCDF import vtkNetCDFCFReader

ROOT = Path(__file__).resolve().parent.parent
COLUMNS, ROWS, HILL = 12, 9, (2, 9)
SYSTEMS = [
    *["EPSG:27700", "EPSG:32633", "EPSG:2263", "EPSG:2222", "EPSG:2263+6360", "EPSG:2056", "ESRI:102003"],
    "+proj=tmerc +lon_0=10 +lat_0=3 +k=0.9999 +x_0=1000 +y_0=200 +datum=NAD83 +units=us-ft",
    "+proj=lcc +lat_1=30 +lat_2=40 +lon_0=10 +lat_0=3 +x_0=1000 +y_0=200 +ellps=bessel +towgs84=598,73,418",
    "+proj=laea +lon_0=10 +lat_0=52 +R=6370000",
    "+proj=stere +lat_0=90 +lat_ts=71 +lon_0=-20 +datum=WGS84",
    "+proj=stere +lat_0=-90 +k=0.99 +lon_0=-20 +datum=WGS84",
    "+proj=sterea +lat_0=52 +k=0.99 +lon_0=5 +datum=WGS84",
    "+proj=merc +lat_ts=20 +lon_0=5 +datum=WGS84",
    "+proj=aeqd +lat_0=20 +lon_0=5 +datum=WGS84",
    "+proj=utm +zone=33 +south +ellps=intl",
]
FLOOD = """equation = "shallow-water"
end_time = 1
bed.file = "{}"
initial = {{ eta = 2, u = 0, v = 0 }}
boundary.all = "wall"
"""
failures = []


def check(holds, what):
    if not holds:
        failures.append(what)
        print("FAILED:", what)


def run(*words):
    command = ["node", ROOT / "dist/lib/cli.js", "run", *" ".join(words).split(), "--backend", "cpu", "--force"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def compare_frames(case):
    run(case, "--format npz,nc --out frames")
    with xr.open_dataset("frames/run.nc") as run_file:
        reader = vtkNetCDFCFReader()
        reader.SetFileName("frames/run.nc")
        reader.UpdateInformation()
        reader.SetDimensions("(y, x)")
        for n, path in enumerate(sorted(Path("frames").glob("frame_*.npz"))):
            frame = dict(np.load(path))
            time = frame.pop("t")
            reader.UpdateTimeStep(float(time))
            image = reader.GetOutputDataObject(0)
            check(np.allclose(image.GetBounds()[:4], [*frame["x"][[0, -1]], *frame["y"][[0, -1]]]), f"{case}: VTK's bounds")
            for name, values in frame.items():
                found = run_file.sel(time=time)[name]
                check(np.array_equal(found, values, equal_nan=True), f"{case}: {name} of frame {n} in xarray")
                if values.ndim == 2:
                    found = vtk_to_numpy(image.GetPointData().GetArray(name))
                    check(np.array_equal(found, values.ravel(), equal_nan=True), f"{case}: {name} of frame {n} in VTK")
        history = np.genfromtxt("frames/history.csv", delimiter=",", names=True)
        for name in history.dtype.names:
            check(np.array_equal(run_file[f"history_{name}"], history[name], equal_nan=True), f"{case}: history of {name}")
        print(f"{case}: {n + 1} frames and {len(history)} rows compared")


def join_sweep():
    """By the manual's own lines."""
    manual = (ROOT / "docs/files.md").read_text()
    for mach in ["0.1", "0.05", "0.2"]:
        run(f"gresho --cells 16 --set mach={mach} --t-end 0.1 --every 0.05 --format nc --out results/sweep/mach-{mach}")
    names = {"print": lambda *values: None}
    exec(next(code for code in re.findall(r"```python\n(.*?)```", manual, re.S) if "open_mfdataset" in code), names)
    sweep = names["sweep"]
    check(list(sweep.mach) == [0.05, 0.1, 0.2] and sweep.rho.dims == ("mach", "time", "y", "x"), "the sweep")


def write_beds(system):
    heights = np.zeros((ROWS, COLUMNS))
    heights[HILL] = 50
    bed = gdal.GetDriverByName("MEM").Create("", COLUMNS, ROWS, 1, gdal.GDT_Float64)
    bed.GetRasterBand(1).WriteArray(heights)
    bed.SetGeoTransform([400_000.25, 7.5, 0, 300_030.5, 0, -7.5])
    reference = osr.SpatialReference()
    reference.SetFromUserInput(system)
    bed.SetSpatialRef(reference)
    for name, driver in [("bed.tif", "GTiff"), ("bed.asc", "AAIGrid"), ("bed.nc", "netCDF"), ("bare.nc", "netCDF")]:
        # GDAL cannot write an oblique Mercator to NetCDF. Without the text, it also loses feet and what CF lacks.
        if driver == "netCDF" and "2056" in system or name == "bare.nc" and re.search("ft|22..|sterea", system):
            continue
        gdal.Translate(name, bed, format=driver)
        Path(f"{name}.aux.xml").unlink(missing_ok=True)
        if name == "bare.nc":
            with netCDF4.Dataset(name, "a") as bare:
                mapping = bare[bare["Band1"].grid_mapping]
                for attribute in {"crs_wkt", "spatial_ref"} & set(mapping.ncattrs()):
                    mapping.delncattr(attribute)
        yield name


def hill_on_earth(raster):
    row, column = np.unravel_index(np.argmax(raster.ReadAsArray()), (ROWS, COLUMNS))
    system, earth = raster.GetSpatialRef(), osr.SpatialReference()
    earth.ImportFromEPSG(4326)
    place = gdal.ApplyGeoTransform(raster.GetGeoTransform(), column + 0.5, row + 0.5)
    return osr.CoordinateTransformation(system, earth).TransformPoint(*place)[:2] if system else (0, 0)


def compare_maps(system):
    for name in write_beds(system):
        Path("flood.toml").write_text(FLOOD.format(name))
        run("flood.toml --format tif,nc --fields b,h_max --out maps")
        bed = gdal.Open(name)
        for ours in ["maps/final.b.tif", "NETCDF:maps/run.nc:b"]:
            raster, what = gdal.Open(ours), f"{system} from {name} as {ours}"
            check(np.allclose(raster.GetGeoTransform(), bed.GetGeoTransform(), 0, 1e-8), f"{what}: origin and cells")
            check(np.allclose(hill_on_earth(raster), hill_on_earth(bed), 0, 1e-9), f"{what}: the hill")
            codes = [each.GetSpatialRef() and each.GetSpatialRef().GetAuthorityCode("PROJCS") for each in (raster, bed)]
            check(codes[1] in (None, codes[0]), f"{what}: the code")
        depths = gdal.Open("maps/final.h_max.tif")
        check(np.argwhere(depths.GetRasterBand(1).GetMaskBand().ReadAsArray() == 0).tolist() == [[*HILL]], f"{name}: dry land")
        yield name


gdal.UseExceptions()
with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    compare_frames("kelvin-helmholtz --cells 32x16 --t-end 2 --every 0.5 --history-every 0.2")
    compare_frames("cylinder --cells 88x20 --t-end 0.02 --every 0.01")
    compare_frames("thacker-bowl --cells 600x500 --t-end 0.002 --every 0.001")
    join_sweep()
    print(sum(len(list(compare_maps(system))) for system in SYSTEMS), "beds compared with their maps")
    os.chdir(ROOT)
print(f"{len(failures)} failures, with xarray {xr.__version__} and GDAL {gdal.__version__}.")
sys.exit(1 if failures else 0)
