"""Sections, --show, --probe and --reference. In Program.FRONT a unit is 25 pixels at z = 0."""

import json

import numpy as np
import pytest
from PIL import Image

import models
from models import CUBE_CORNERS, CUBE_FACES, SQUARE

CUT = (255, 128, 0)
FLAT_VIEW = ["--camera-orthographic", "--unlit"]
SLOPE = "v -1 -1 -1\nv 1 -1 1\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n"


def cubes(*boxes):
    """Each is its centre's x, and half its side: negative for a hollow."""
    vertices = [(x + size * a, size * b, size * c) for x, size in boxes for a, b, c in CUBE_CORNERS]
    return models.obj(vertices, [[8 * i + n for n in face] for i in range(len(boxes)) for face in CUBE_FACES])


@pytest.mark.parametrize("renderer", ["tiled", "scanline"])
@pytest.mark.parametrize(
    "boxes, area",
    [
        ([(0, 1)], 4),
        ([(0, 1), (0, -0.6)], 4 - 1.44),
        ([(0, 1), (0, -0.6), (0, 0.2)], 4 - 1.44 + 0.16),
        ([(0, 1), (0, 0.6)], 4),
        ([(-0.6, 0.6), (0.6, 0.6)], 2.88),
        ([(-0.2, 0.6), (0.2, 0.6)], 1.92),
    ],
    ids=["solid", "hollow", "nested", "within", "touching", "overlapping"],
)
def test_the_cut_face_has_the_right_area(program, renderer, boxes, area):
    picture = program.front(program.write({"m.obj": cubes(*boxes)}), "--section=+Z", "--renderer", renderer)
    assert (picture == CUT).all(2).sum() == round(area * 625)


def test_which_side_is_cut_and_an_open_mesh_gets_no_face(program):
    program.write({"m.obj": SQUARE, "open.obj": models.obj(CUBE_CORNERS, CUBE_FACES[1:]), "cube.obj": cubes((0, 1))})
    for section, first, last in [("+X:0.2", 25, 54), ("-X:0.2", 55, 74)]:
        columns = program.front("m.obj", "--section", section).any(2).nonzero()[1]
        assert (columns.min(), columns.max()) == (first, last)
    assert not (program.front("open.obj", "--section=+Z") == CUT).all(2).any()
    assert tuple(program.front("cube.obj", "--section=+Z:0.5", "--section-color=0,0,1")[50, 50]) == (0, 0, 255)


def test_depth_and_normals_as_arrays(program):
    program.write({"m.obj": SLOPE})
    for show in ("depth", "normals"):
        program.run(*program.FRONT, "m.obj", "--show", show, f"--output={show}.npy")
    depth, normals = (np.load(program.folder / name) for name in ("depth.npy", "normals.npy"))
    seen = program.front("m.obj").any(2)
    assert depth.dtype == "float32" and (np.isfinite(depth) == seen).all() and np.isnan(normals[~seen]).all()
    # The ray (s t, ., 5 - t) meets z = x at t = 5 / (1 + s).
    slopes = (np.arange(100) - 49.5) / 125
    assert depth[seen] == pytest.approx(np.tile(5 / (1 + slopes), (100, 1))[seen], rel=1e-4)
    assert abs(normals[seen] - np.array([-1, 0, 1]) / 2**0.5).max() < 1e-4


def test_what_show_shows(program):
    program.write(
        {"m.obj": SLOPE, "square.obj": models.MAPPED, "cubes.obj": cubes((0, 1), (1, 0.5)), "m.mtl": models.PAINT}
    )
    assert program.front("m.obj", "--show=normals")[55, 50] == pytest.approx((37, 128, 218), abs=1)
    assert program.front("square.obj", "--show=uv")[37, 37, :2] == pytest.approx((64, 191), abs=1)
    near, far = program.front("m.obj", "--show=depth")[65, [60, 40], 0]
    assert near > far
    behind = "--camera-position=0,0,-5"
    assert (
        program.front("m.obj", "--show=sides")[55, 50] != program.front("m.obj", "--show=sides", behind)[55, 50]
    ).any()
    layers = program.front("cubes.obj", "--show=overdraw", *FLAT_VIEW)[50, [40, 70, 80]]
    assert (layers[0] == layers[2]).all() and (layers[0] != layers[1]).any()
    parts = program.front(program.write({"p.obj": models.VERTICES + "o a\nf 1 2 3\no b\nf 1 3 4\n"}), "--show=parts")
    assert (parts[60, 60] == parts[70, 60]).all() and (parts[60, 60] != parts[40, 40]).any()


@pytest.mark.parametrize("renderer", ["tiled", "scanline"])
def test_affine_interpolation_goes_straight_across_the_screen(program, renderer):
    program.write({"m.obj": "v -1 -1 -3 0 0 0\nv 1 -1 1 1 1 1\nv 1 1 1 1 1 1\nf 1 2 3\n"})
    left, right = 50 - 125 / 8, 50 + 125 / 4
    share = (60.5 - left) / (right - left)
    for how, level in [("affine", share), ("perspective", share / 4 / (share / 4 + (1 - share) / 8))]:
        picture = program.front("m.obj", "--unlit", "--interpolation", how, "--renderer", renderer)
        assert picture[60, 60, 0] == pytest.approx(255 * level, abs=1)


def probe(program, *arguments):
    return json.loads(program.run(*program.FRONT, *arguments).stdout)


def test_a_probes_weights_give_its_position_and_its_terms_its_pixel(program):
    corners = np.array([(-1, -1, -1), (1, -1, 1), (0, 1, 0)])
    program.write(
        {"m.obj": "v 9 9 9\nv 8 9 9\nv 9 8 9\nf 1 2 3\no slope\n" + SLOPE.replace("f 1/1 2/2 3/3", "f 4/1 5/2 6/3")}
    )
    light = [
        "m.obj",
        "--light=-4,0,1:0.8,0.6,0.4",
        "--ambient=0.2,0.2,0.2",
        "--material=1,0.9,0.5,4",
        "--color=1,0.5,0.25",
    ]
    found = probe(program, *light, "--probe=52,57")
    assert (found["hit"], found["part"], found["triangle"]) == (True, "slope", 1)
    position, normal = np.array(found["position"]), np.array([-1, 0, 1]) / 2**0.5
    assert found["barycentric"] @ corners == pytest.approx(position, abs=1e-5)
    assert position == pytest.approx((0, 0, 5) + found["depth"] * np.array([2.5 / 125, -7.5 / 125, -1]), abs=1e-3)
    assert found["uv"] == pytest.approx(found["barycentric"][1:], abs=1e-5)
    to_light, to_eye = ((p - position) / np.linalg.norm(p - position) for p in ((-4, 0, 1), (0, 0, 5)))
    n_dot_l, r_dot_v = normal @ to_light, (2 * (normal @ to_light) * normal - to_light) @ to_eye
    assert found["lights"] == [pytest.approx({"n_dot_l": n_dot_l, "r_dot_v": r_dot_v}, abs=1e-4)]
    assert found["diffuse"] == pytest.approx(0.9 * n_dot_l * np.array([0.8, 0.6, 0.4]), abs=1e-4)
    color = np.array(found["color"]) * np.add(found["ambient"], found["diffuse"]) + found["specular"]
    assert found["pixel"] == pytest.approx(255 * color.clip(0, 1), abs=0.6) and found["pixel"] == list(
        program.front(*light)[57, 52]
    )
    assert probe(program, *light, "--probe=0,0")["hit"] is False
    program.run(*program.FRONT, "m.obj", "--probe=100,0", status=2)


def test_a_probe_respects_the_section(program):
    found = probe(program, program.write({"m.obj": cubes((0, 1), (0, -0.6))}), "--section=+Z", "--probe=50,50")
    assert found["depth"] == pytest.approx(5.6)


def test_reference(program):
    picture = program.front(program.write({"m.obj": SQUARE}), "--unlit")
    arguments = [*program.FRONT, "--resolution=7,7", "m.obj", "--unlit", "--reference=theirs.png"]
    picture[:10] += 40
    Image.fromarray(picture.astype("u1")).save(program.folder / "theirs.png")
    assert json.loads(program.run(*arguments, "--output=both.png", status=3).stdout) == {
        "mean": 4,
        "worst": 40,
        "differing": 0.1,
        "first": [0, 0],
    }
    both = program.load("both.png")
    assert (both[:, 100:200] == picture).all() and both[:10, 200:].any(2).all() and not both[10:, 200:].any()
    program.run(*arguments, "--reference-threshold=4.5")


def test_all_of_it_is_saved_in_the_picture(program):
    options = (
        "--section=-X:3 --section-color=0,1,0 --hide=bush --show=normals --interpolation=affine --resolution=90,70"
    )
    program.run(program.assets / "bearing.obj", *options.split(), "--output=shot.png")
    assert (program.draw("shot.png") == program.load("shot.png")).all()
