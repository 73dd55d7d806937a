"""Tables of points as people and programs write them, and text that only looks like one."""

import numpy as np
import pytest

POINTS = [(10, 20, 30), (11, 20, 30), (10, 22.5, 30), (1011.5, 22, 33), (10, 20, 33)]
BOUNDS = {"min": [10, 20, 30], "max": [1011.5, 22.5, 33]}


def table(header, row):
    return header + "".join(row.format(i=i, x=x, y=y, z=z) + "\n" for i, (x, y, z) in enumerate(POINTS))


TABLES = {
    "names with spaces": table("Point ID,X,Y,Z\n", "{i},{x},{y},{z}"),
    "pandas": table(",x,y,z\n", "{i},{x},{y},{z}"),
    "pandas with no names": table(",0,1,2\n", "{i},{x},{y},{z}"),
    "r": table('"x" "y" "z"\n', '"{i}" {x} {y} {z}'),
    "text with a comma": table("name,x,y,z\n", '"Oak, no. {i}",{x},{y},{z}'),
    "empty field": table("x,note,y,z\n", "{x},,{y},{z}"),
    "time first": table("time;pos_x;pos_y;pos_z\n", "2020-01-01 10:0{i};{x};{y};{z}"),
    "units": table("Point No  X (mm)  Y (mm)  Z [mm]\n", "{i} {x} {y} {z}"),
    "survey": table("Point\tNorthing\tEasting\tElevation\tCode\n", "{i}\t{y}\t{x}\t{z}\tfence post"),
    "paraview": table('"T","Points:0","Points:1","Points:2"\n', "7,{x},{y},{z}"),
    "height beside z": table("height,x,y,z\n", "1,{x},{y},{z}"),
    "title and total": table("Scan of x, y, z\n\nid,x,y,z\n", "{i},{x},{y},{z}") + "Total,9999,9999,9999\n",
    "thousands": table("x,y,z\n", '"{x:,.1f}",{y},{z}'),
    "colmap": table("# 3D point list:\n# POINT3D_ID, X, Y, Z, R, G, B, ERROR\n# 5\n", "{i} {x} {y} {z} 9 9 9 0.5 1 1"),
    "no header, counted": table("", "{i},{x},{y},{z}"),
    "no header, named": table("", "P{i},{x},{y},{z}"),
    "no header, quoted": table("", '"{x}","{y}","{z}"'),
}


@pytest.mark.parametrize("kind", TABLES)
def test_a_table_goes_by_its_header(program, kind):
    info = program.info(program.write({"m.csv": TABLES[kind]}))
    assert (info["points"], info["bounds"]) == (len(POINTS), BOUNDS)


def scan(position, turned, points):
    axes = "0 1 0{0}\n-1 0 0{0}\n0 0 1{0}\n" if turned else "1 0 0{0}\n0 1 0{0}\n0 0 1{0}\n"
    header = f"1\n{len(points)}\n{position}\n" + axes.format("") + axes.format(" 0") + f"{position} 1\n"
    return header + "".join(f"{point} 0.5\n" for point in points)


def test_ptx_places_each_scan_and_skips_what_it_did_not_see(program):
    text = scan("100 0 0", False, ["1 2 3", "0 0 0"]) + scan("0 50 0", True, ["4 0 0"])
    info = program.info(program.write({"m.ptx": text}))
    assert (info["format"], info["points"], info["bounds"]) == ("ptx", 2, {"min": [0, 2, 0], "max": [101, 54, 3]})
    assert "cut off" in program.run(program.write({"m.ptx": text[:-10]}), "--info", status=1).message


def test_a_cloud_in_map_coordinates_lies_flat(program):
    field = "".join(f"{500000 + x} {4100000 + y} 12\n" for x in range(0, 80, 2) for y in range(0, 80, 2))
    rows, columns = program.draw(program.write({"m.xyz": field}), "--no-background")[..., 3].nonzero()
    assert np.ptp(columns) > 2 * np.ptp(rows)


NUMBERS = "1 2 3\n4 5 6\n7 8 9\n"
NOT_TABLES = {
    "weather.csv": ("day,wind,rain\n" + NUMBERS.replace(" ", ","), "does not name columns x, y and z"),
    "m.e57": (b"ASTM-E57" + bytes(99), "E57 scan"),
    "m.usdc": (b"PXR-USDC" + bytes(99), "USD file"),
    "m.vtp": ('<?xml version="1.0"?>\n<VTKFile>\n' + NUMBERS * 9, "VTK file"),
    "m.msh": (NUMBERS, "Gmsh"),
    "m.gcode": ("M104 S200\nG1 X1 Y2\n", "G-code"),
    "m.ifc": ("ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));\n", "IFC"),
    "m.sldprt": (bytes(range(1, 200)), "export it as STEP"),
}


@pytest.mark.parametrize("name", NOT_TABLES)
def test_what_is_no_model_is_refused_by_name(program, name):
    content, words = NOT_TABLES[name]
    assert words in program.run(program.write({name: content}), "--info", status=1).message
