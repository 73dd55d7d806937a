"""Several models in one scene, the user's colours, open edges, shaded sections and GIFs."""

import json
import struct

import numpy as np
import pytest
from PIL import Image

import models
import writers
from models import CORNERS, CUBE_CORNERS, CUBE_FACES, HALVES, SQUARE, XYZ, obj

# The ends and the middle of viridis, as Matplotlib has them.
PURPLE, TEAL, YELLOW = (68, 1, 84), (33, 145, 140), (253, 231, 37)


def moved(corners, *by, scale=1):
    return [tuple(point) for point in np.array(corners) * scale + by]


@pytest.fixture
def pair(program):
    left, right = moved(CORNERS, -1, 0, 0, scale=0.5), moved(CORNERS, 1, 0, 0, scale=0.5)
    program.write({"in/a.obj": obj(left, HALVES), "in/b.stl": models.stl_binary(right, HALVES)})
    return ["in/a.obj", "in/b.stl", "--together", "--unlit"]


def test_models_keep_their_places_and_get_different_colours(program, pair):
    picture = program.front(*pair)
    assert picture[50, 25].any() and picture[50, 75].any() and not picture[50, 50].any()
    assert np.abs(picture[50, 25] - picture[50, 75]).max() > 60
    info = program.info("in", "--together")
    assert (info["triangles"], info["parts"], info["materials"], info["area"]) == (4, 2, 0, 2)
    assert not program.front(*pair, "--hide=b.stl")[50, 75].any()


def test_a_picture_and_a_scene_file_hold_them_all(program, pair):
    picture = program.front(*pair, "--part-color=a.obj:0,1,0,0.5")
    (program.folder / "drawn.png").rename(program.folder / "kept.png")
    assert (program.draw("kept.png") == picture).all()
    program.write({"s.trifill": "model = in/a.obj\nmodel = in/b.stl\n"})
    assert program.info("s.trifill")["triangles"] == 4
    assert program.info("s.trifill", "--model=in/a.obj")["triangles"] == 2


@pytest.mark.parametrize("place", [0, 2])
def test_one_that_fails_costs_only_itself(program, pair, place):
    program.write({"bad.stl": ""})
    done = program.run(*pair[:place], "bad.stl", *pair[place:], "--info", status=1)
    assert json.loads(done.stdout)["triangles"] == 4 and "bad.stl" in done.message


def test_units_become_the_first_ones(program):
    mesh = f'<object id="1">{writers.threemf_mesh(np.array(CORNERS), np.array(HALVES))}</object>'
    program.write({"mm.3mf": writers.threemf(mesh), "m.glb": writers.glb(np.array(CORNERS), np.array(HALVES))})
    info = program.info("mm.3mf", "m.glb", "--together")
    assert info["unit"] == "mm" and info["bounds"]["max"] == pytest.approx([1000, 1000, 0])


def test_textures_skins_and_parts_survive_joining(program):
    assets = [program.assets / name for name in ("materials.glb", "bearing.obj", "fish.glb", "knot.obj")]
    view = ["--resolution=80,60", "--look=plain", "--camera-position=3,2,9", "--camera-focal-point=0,0,0"]
    view += ["--shading=phong", "--crease-angle=40", "--animation-time=0.3"]
    for model in assets[1:]:
        among_others = program.draw(*assets, "--together", "--only", model.name, *view)
        assert np.abs(among_others - program.draw(model, *view)).mean() < 0.1


def test_opacity_and_part_colours_blend_by_their_alpha(program):
    program.write({"m.obj": "o near\n" + SQUARE + "o far\nv 1 -1 -1\nv 2 -1 -1\nv 2 1 -1\nf -3 -2 -1\n"})
    picture = program.front("m.obj", "--unlit", "--color=1,1,1", "--opacity=0.4")
    assert picture[50, 40] == pytest.approx([102] * 3, abs=1)
    picture = program.front("m.obj", "--unlit", "--color=0,0,1", "--part-color=n*:1,0,0,0.5", "--opacity=0.8")
    assert picture[50, 40] == pytest.approx((102, 0, 0), abs=1) and picture[65, 86] == pytest.approx((0, 0, 204), abs=1)
    assert "no part matches" in program.run("m.obj", "--part-color=x:#ff0000", "--info").message
    assert "part-color" in program.run("m.obj", "--part-color=1,0,0", "--info", status=2).message


def test_a_coordinate_goes_through_viridis_at_each_pixel(program):
    picture = program.front(program.write({"m.obj": SQUARE}), "--unlit", "--color-by=x", "--color-range=-0.5,0.5")
    assert picture[30, [28, 50, 70]] == pytest.approx(np.array([PURPLE, TEAL, YELLOW]), abs=4)
    assert picture[:, 76:].any(), "the legend"


ROWS = [(-1, 0, 0, 10), (0, 0, 0, 20), (1, 0, 0, 30)]
TEXT = "".join("%d %d %d %d\n" % row for row in ROWS)
PCD = "FIELDS x y z quality\nSIZE 4 4 4 2\nTYPE F F F U\nPOINTS 3\nDATA "


def las_with_classes():
    data = bytearray(writers.las(np.array(ROWS)[:, :3], np.ones((3, 3), int)))
    for i, row in enumerate(ROWS):
        data[len(data) - 26 * (3 - i) + 15] = row[3]
    return bytes(data)


FIELDS = {
    "m.csv": ("x,y,z,quality\n" + TEXT.replace(" ", ","), "quality"),
    "m.xyz": (TEXT, "intensity"),
    "m.ply": (f"ply\nformat ascii 1.0\nelement vertex 3\n{XYZ}property float quality\nend_header\n{TEXT}", "quality"),
    "text.pcd": (PCD + "ascii\n" + TEXT, "quality"),
    "m.pcd": ((PCD + "binary\n").encode() + b"".join(struct.pack("<3fH", *row) for row in ROWS), "quality"),
    "m.las": (las_with_classes(), "classification"),
}


@pytest.mark.parametrize("name", FIELDS)
def test_a_field_colours_points(program, name):
    content, field = FIELDS[name]
    assert field in program.info(program.write({name: content}))["fields"]
    view = [name, "--color-by", field, "--point-size=5", "--unlit", "--camera-plane=5,8,8"]
    picture = program.front(*view)
    assert picture[50, [37, 50, 62]] == pytest.approx(np.array([PURPLE, TEAL, YELLOW]), abs=2)
    assert (picture[:, 37].any(axis=1)).sum() == 5
    probe = json.loads(program.run(*program.FRONT, *view, "--probe=63,51").stdout)
    assert probe["hit"] and probe["position"] == pytest.approx([1, 0, 0], abs=1e-6) and probe["triangle"] is None
    assert field in program.run(name, "--color-by=nothing", "--info", status=2).message


def test_open_edges_are_counted_and_marked(program):
    program.write({"open.obj": obj(CUBE_CORNERS, CUBE_FACES[:5]), "shut.obj": obj(CUBE_CORNERS, CUBE_FACES)})
    for name, count in [("open.obj", 4), ("shut.obj", 0)]:
        assert program.info(name)["open_edges"] == count
        assert (program.front(name, "--open-edges") == (255, 0, 0)).all(axis=2).any() == (count > 0)


def test_parts_that_touch_have_different_cut_faces(program):
    cubes = [obj(moved(CUBE_CORNERS, x, 0, 0, scale=0.5), CUBE_FACES) for x in (-0.5, 0.5)]
    program.write({"a.obj": cubes[0], "b.obj": cubes[1]})
    picture = program.front("a.obj", "b.obj", "--together", "--section=+Z")
    assert picture[50, 40].tolist() == [255, 128, 0] and np.abs(picture[50, 60] - picture[50, 40]).max() > 40
    assert (picture[40:60, 52:72] == picture[50, 60]).all()
    picture = program.front("a.obj", "b.obj", "--together", "--section=+Z", "--section-color=0,1,0")
    assert (picture[40:60, 28:72] == (0, 255, 0)).all()


def test_a_turntable_makes_one_gif_that_loops(program):
    for name in ("turn.gif", "{frame}.png"):
        program.run("--turntable=5", "--resolution=90,60", "--output", name)
    gif = Image.open(program.folder / "turn.gif")
    assert (gif.n_frames, gif.info["loop"], gif.info["duration"]) == (5, 0, 800)
    for frame in range(5):
        gif.seek(frame)
        assert np.abs(np.array(gif.convert("RGB")) - program.load(f"{frame}.png")).mean() < 2.5
