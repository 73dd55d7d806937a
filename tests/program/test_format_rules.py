"""Rules that the formats' own specifications lay down, each with the value that the rule gives."""

import json
import struct

import numpy as np
import pytest

import models
import writers
from models import CORNERS, CUBE_CORNERS, CUBE_FACES, HALVES, SQUARE

GREEN, RED = (0, 255, 0), (255, 0, 0)
COLORS = '<m:colorgroup id="2"><m:color color="#00FF00"/></m:colorgroup>'
COLORS += '<m:colorgroup id="3"><m:color color="#FF0000"/></m:colorgroup>'


def square(attributes="", paint=""):
    return f'<object id="1" {attributes}>{writers.threemf_mesh(CORNERS, HALVES, paint)}</object>'


def middle(program, files):
    return tuple(program.front(program.write(files), "--unlit")[50, 50])


@pytest.mark.parametrize(
    "resources, item",
    [
        ('<q:notes xmlns:q="urn:q"><object/><q:object/></q:notes>', ""),
        ('<notes xmlns="urn:q"><object/></notes>', ""),
        ('<m:object xmlns:m="urn:q"/>', ""),
        ("<undeclared:object/>", 'undeclared:path="a"'),
        ("", 'xmlns:q="urn:q" q:path="a" q:transform="b"'),
    ],
)
def test_3mf_passes_over_other_namespaces(program, resources, item):
    model = writers.threemf(resources + COLORS + square('pid="2" pindex="0"'), f'<item {item} objectid="1"/>')
    assert middle(program, {"m.3mf": model}) == GREEN


def test_3mf_triangle_with_no_p1_has_its_objects_property(program):
    assert middle(program, {"m.3mf": writers.threemf(COLORS + square('pid="2" pindex="0"', ' pid="3"'))}) == GREEN


@pytest.mark.parametrize("group", [5, 6])
@pytest.mark.parametrize("u, color", [(0.5, RED), (1.5, GREEN), (-0.5, GREEN)])
def test_3mf_tile_style_none_shows_what_is_below(program, group, u, color):
    """Group 5 is the texture alone, over its object's colour, and 6 lays it over a colour."""
    texture = '<m:texture2d id="4" path="/t.png" tilestyleu="none" tilestylev="none"/>'
    texture += f'<m:texture2dgroup id="5" texid="4"><m:tex2coord u="{u}" v="0.5"/></m:texture2dgroup>'
    texture += '<m:multiproperties id="6" pids="2 5"><m:multi pindices="0 0"/></m:multiproperties>'
    resources = COLORS + texture + square('pid="2" pindex="0"', f' pid="{group}" p1="0"')
    assert middle(program, {"m.3mf": writers.threemf(resources, **{"t.png": models.image(RED)})}) == color


def check_baking_while_unpacking(program):
    """The image is extracted and baked on all threads, with megabytes of the model's own entry still to come."""
    texture = '<m:texture2d id="4" path="/t.png"/>'
    texture += '<m:texture2dgroup id="5" texid="4"><m:tex2coord u="0.5" v="0.5"/></m:texture2dgroup>'
    texture += '<m:multiproperties id="6" pids="2 5"><m:multi pindices="0 0"/></m:multiproperties>'
    rest = f"<!--{np.random.default_rng(1).bytes(2 << 20).hex()}-->"
    resources = COLORS + texture + square('pid="2" pindex="0"', ' pid="6" p1="0"') + rest
    model = writers.threemf(resources, **{"t.png": models.image(RED, size=(256, 256))})
    assert tuple(program.front(program.write({"m.3mf": model}), "--unlit", "--threads=4")[50, 50]) == RED


def test_3mf_bakes_a_texture_while_it_is_unpacked(program):
    check_baking_while_unpacking(program)


def test_no_race_while_a_3mf_is_unpacked(threaded):
    check_baking_while_unpacking(threaded)


def test_3mf_names_a_required_extension_that_is_not_drawn(program):
    model = writers.threemf(square(), unit='meter" xmlns:h="urn:hollow" requiredextensions="m h')
    (warning,) = program.info(program.write({"m.3mf": model}))["warnings"]
    assert "urn:hollow" in warning


def test_a_stray_model_file_makes_no_3mf(program):
    assert program.info(program.write({"m.zip": writers.zipped({"a.obj": SQUARE, "b.model": "?"})}))["area"] == 4


def arrays(program, **named):
    return program.info(program.write({"m.npz": writers.saved(np.savez, **named)}))


def test_arrays_of_half_floats_stacked_faces_and_three_quads(program):
    corners = np.array(CUBE_CORNERS) * [0.5, 1e-5, 300]
    halves = corners.astype("f2")
    assert arrays(program, v=halves, f=CUBE_FACES)["bounds"]["max"] == pytest.approx(halves.max(0).astype(float))
    assert "faces" in arrays(program, v=corners, f=np.reshape(CUBE_FACES, (3, 2, 4)))["warnings"][0]
    assert arrays(program, v=CUBE_CORNERS, f=CUBE_FACES[:3])["area"] == 12
    tetrahedron = np.transpose([(0, 2, 1), (0, 1, 3), (0, 3, 2), (1, 2, 3)])
    assert arrays(program, v=np.vstack([[0, 0, 0], np.eye(3)]), f=tetrahedron)["volume"] == pytest.approx(1 / 6)


@pytest.mark.parametrize("packing", [{"filter": "COLOR"}, {}], ids=["filter", "version"])
def test_meshopt_that_is_too_new_falls_back(program, packing):
    model = json.loads(models.gltf({}))
    packing = {"buffer": 0, "byteLength": 48, "byteStride": 12, "count": 4, "mode": "ATTRIBUTES", **packing}
    model["bufferViews"][0]["extensions"] = {"KHR_meshopt_compression": packing}
    assert program.info(program.write({"m.gltf": json.dumps(model)}))["area"] == 4


def test_morphed_colours_are_named(program):
    primitive = {"attributes": {"POSITION": 0}, "indices": 1, "targets": [{"COLOR_0": 0}]}
    program.write({"m.glb": writers.glb(CORNERS, HALVES, meshes=[{"primitives": [primitive]}])})
    assert "morphed colours" in program.info("m.glb")["warnings"][0]


def test_las_leaves_out_withheld_points(program):
    cloud = bytearray(writers.las([(0, 0, 0), (1, 1, 1), (9, 9, 9)], [RED] * 3))
    cloud[227 + 2 * 26 + 15] = 0x80
    assert program.info(program.write({"c.las": cloud}))["bounds"]["max"] == [1, 1, 1]


def test_pcd_colour_of_type_f_is_the_floats_bits(program):
    (whole,) = struct.unpack("<f", bytes([0xE0, 0x80, 0x40, 0x4A]))
    text = writers.pcd([(0, 0, 0)], [(0, 0, 0)], "ascii").replace("F F F U", "F F F F")[:-2] + f"{whole:.0f}\n"
    picture = program.draw(program.write({"c.pcd": text}), "--unlit", "--samples=1", "--background-color=0,0,0")
    assert whole.is_integer() and tuple(picture.max((0, 1))) == (0x40, 0x80, 0xE0)


def test_radiance_is_divided_by_each_exposure(program):
    def sky(header, exponent):
        program.write({"s.hdr": b"#?RADIANCE\n%s\n-Y 2 +X 4\n" % header + bytes([200, 140, 90, exponent]) * 8})
        return program.draw("--hdri-file=s.hdr", "--hdri-skybox", "--resolution=8,8")

    assert (sky(b"EXPOSURE=2\nEXPOSURE= 4.0\n", 130) == sky(b"", 127)).all() and (sky(b"", 130) != sky(b"", 127)).any()


NUMBERS = "0 0 0\n1 0 0\n0 1 0\n" * 9


@pytest.mark.parametrize(
    "name, text, words",
    [
        ("m.vtk", "# vtk DataFile Version 3.0\n" + NUMBERS, "VTK"),
        ("m.wrl", "#VRML V2.0 utf8\n" + NUMBERS, "VRML"),
        ("m.txt", "$MeshFormat\n" + NUMBERS, "Gmsh"),
        ("m.inp", "** a\n*NODE\n" + NUMBERS, "Abaqus"),
        ("m.igs", " " * 72 + "S      1\n" + NUMBERS, "IGES"),
        ("m.other", "points\n" + NUMBERS + "faces\n" + NUMBERS, "no model format"),
        ("m.fbx", "FBXHeaderExtension: {\nFBXVersion: 6100\n}\n", "FBX 6.1"),
        ("m.fbx", b"Kaydara FBX Binary  \0\x1a\0" + struct.pack("<I", 7000) + bytes(99), "FBX 7.0"),
    ],
)
def test_what_cannot_be_shown_is_refused_by_name(program, name, text, words):
    assert words in program.run(program.write({name: text}), "--info", status=1).message
