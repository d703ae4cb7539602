"""Writes src/io/rasters/epsg-tables.ts from PROJ's database: python3 scripts/write-epsg.py /usr/share/proj/proj.db"""

import json
import math
import sqlite3
import subprocess
import sys
from collections import defaultdict

from pyproj import CRS

TARGET = "src/io/rasters/epsg-tables.ts"
METRE = 9001
KINDS = {"Mercator": "conformal", "Popular": "conformal", "Equidistant Cyl": "equidistant", "Lambert Cyl": "equal-area"}
query = sqlite3.connect(sys.argv[1]).execute


def runs(codes):
    found = []
    for code in sorted(codes):
        if found and found[-1][1] == code - 1:
            found[-1][1] = code
        else:
            found.append([code, code])
    return " ".join(f"{first}+{last - first}" if last > first else f"{first}" for first, last in found)


def cylinder(code, kind):
    given = {p.name: p.value * p.unit_conversion_factor for p in CRS(code).coordinate_operation.params}
    parallel = given.get("Latitude of 1st standard parallel", 0)
    scale = given.get("Scale factor at natural origin", 1) * math.cos(parallel)
    meridian = math.degrees(given.get("Longitude of natural origin", 0)) + CRS(code).prime_meridian.longitude
    return [kind, round(scale, 4), round(meridian), round(given["False easting"]), round(given["False northing"])]


by_unit, depths = defaultdict(list), []
for table in ("projected_crs", "vertical_crs"):
    for code, unit, direction in query(
        f"""select s.code, uom_code, orientation from {table} s join axis using (coordinate_system_auth_name, coordinate_system_code)
        where s.auth_name = 'EPSG' and coordinate_system_order = 1"""
    ):
        if unit != METRE:
            by_unit[unit].append(code)
        if direction == "down":
            depths.append(code)
units = {
    code: [name, metres] + ([runs(by_unit[code])] if code in by_unit else [])
    for code, name, metres in query(
        """select code, name, conv_factor from unit_of_measure where auth_name = 'EPSG' and type = 'length'
        and name not like '% per %' and name not like 'Bin %' order by code"""
    )
}
cylinders = {
    code: cylinder(code, kind)
    for code, method in query(
        """select s.code, method_name from projected_crs s join conversion c
        on c.auth_name = conversion_auth_name and c.code = conversion_code where s.auth_name = 'EPSG' order by s.code"""
    )
    for start, kind in KINDS.items()
    if method.startswith(start)
}
(version,) = query("select value from metadata where key = 'EPSG.VERSION'").fetchone()

with open(TARGET, "w") as out:
    out.write(f"""// Written by scripts/write-epsg.py, from IOGP's EPSG dataset {version}. In a list, "2222+2" is 2222 and the next two codes.

import type {{ Cylinder }} from './source.js';

/** The units of length, each with the projected and vertical systems that use it. All others are in metres. */
export const UNITS: Partial<Record<number, [name: string, metres: number, systems?: string]>> = {json.dumps(units)};

/** The vertical systems that count downward. */
export const DEPTHS = {json.dumps(runs(depths))};

export const CYLINDERS: Partial<Record<number, [kind: Cylinder['kind'], scale: number, meridian: number, x: number, y: number]>> = {json.dumps(cylinders)};
""")
subprocess.run(["npx", "prettier", "--write", TARGET], check=True)
