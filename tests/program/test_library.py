"""libtrifill, through its clients in C and the Python package."""

import importlib
import io
import multiprocessing
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from scipy.spatial.transform import Rotation

import models
import package
from models import CORNERS, HALVES

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build/checked"
K = np.array([[310.0, 0, 71.3], [0, 280, 66.2], [0, 0, 1]])
R = Rotation.from_rotvec([0.5, -0.7, 0.2]).as_matrix()
T = np.array([0.3, -0.2, 18])
SIZE = (160, 120)
SHARED = {}


@pytest.fixture(scope="module")
def trifill(tmp_path_factory):
    sys.path.append(package.assemble(BUILD, tmp_path_factory.mktemp("site")))
    return importlib.import_module("trifill")


def output_of(*command):
    return subprocess.check_output(command, text=True)


def test_the_released_names_stay():
    header = (ROOT / "src/api/trifill.h").read_text()
    exported = re.findall(r" [A-Z] (\w+)", output_of("nm", "-D", "--defined-only", BUILD / "src/api/libtrifill.so"))
    archived = re.findall(r" [A-Z] (\w+)", output_of("nm", "--defined-only", BUILD / "src/api/libtrifill.a"))
    assert set(exported) == set(archived) == set(re.findall(r"\b(trifill_\w+)\(", header))

    def words(text):
        return "".join(re.sub(r"/\*.*?\*/|^#.*?$", "", text, flags=re.S | re.M).split())

    # Structs and enums may grow at their ends.
    released = (ROOT / "tests/program/stored/1.2/trifill.h.txt").read_text()
    for piece in re.split(r"\}|(?<=\));", words(released)):
        assert piece in words(header)


def test_the_python_names_stay(trifill):
    assert {"ArgumentError", "Camera", "Error", "Frame", "Model", "load", "render"} <= set(trifill.__all__)
    model = trifill.Model(vertices=CORNERS, faces=HALVES, colors=None, normals=None, uvs=None, texture=None)
    frame = trifill.render(model, resolution=(4, 3), camera=trifill.Camera(K=K, R=R, t=T))
    arrays = {name: getattr(frame, name) for name in "color depth normals model part triangle barycentric".split()}
    assert [f"{array.dtype} {array.shape}" for array in arrays.values()] == [
        "uint8 (3, 4, 4)",
        "float32 (3, 4)",
        "float32 (3, 4, 3)",
        *["int32 (3, 4)"] * 3,
        "float32 (3, 4, 3)",
    ]
    assert (np.array(Image.open(io.BytesIO(frame._repr_png_()))) == frame.color).all()


@pytest.mark.parametrize(
    "name, options",
    [
        ("knot.obj", {"no_background": True}),
        ("materials.glb", {"shadows": True, "axis": True}),
        ("fish.glb", {"animation_time": 0.4, "shading": "gouraud"}),
        ("bearing.obj", {"section": "+X", "crease_angle": 5, "color_by": "y"}),
        ("bearing.obj", {"show": "parts", "camera_azimuth_angle": 40}),
    ],
)
def test_colours_and_facts_are_the_programs(trifill, optimised, name, options):
    path = ROOT / "assets" / name
    words = [f"--{key.replace('_', '-')}={value}" for key, value in options.items()]
    expected, model = optimised.draw(path, "--resolution=160,120", *words), trifill.load(path)
    assert (trifill.render(model, resolution=SIZE, **options).color[..., : expected.shape[2]] == expected).all()
    assert model.info == optimised.info(path)


def test_each_pixel_projects_back_through_the_camera(trifill):
    vertices, faces = map(np.array, models.torus(40, 20))
    matrix = np.eye(4)
    matrix[:3] = np.column_stack([0.6 * Rotation.from_rotvec([1, 0, 0.4]).as_matrix(), [1, 2, -1]])
    model = trifill.Model(np.asfortranarray(vertices), faces.astype(">i2"))
    for shift in (0, 0.7):
        matrix[0, 3] += shift
        frame = trifill.render([model, (model, matrix)], resolution=SIZE, camera=trifill.Camera(K, R, T))
        rows, columns = np.nonzero(frame.triangle >= 0)
        which = frame.model[rows, columns]
        corners = vertices[faces[frame.triangle[rows, columns]]]
        points = np.einsum("nc,ncx->nx", frame.barycentric[rows, columns], corners)
        points[which == 1] = points[which == 1] @ matrix[:3, :3].T + matrix[:3, 3]
        seen = (points @ R.T + T) @ K.T
        assert min((which == 0).sum(), (which == 1).sum()) > 500
        assert np.abs(seen[:, :2] / seen[:, 2:] - np.column_stack([columns, rows])).max() < 0.02
        assert frame.depth[rows, columns] == pytest.approx(seen[:, 2], rel=2e-4)
        assert np.linalg.norm(frame.normals[rows, columns], axis=1) == pytest.approx(1, abs=1e-5)
        assert (np.isnan(frame.depth) == (frame.triangle < 0)).all()
        assert (frame.part == np.minimum(frame.model, 0)).all()


def test_depth_is_the_same_whenever_it_is_read(trifill):
    model = trifill.Model(*models.torus(40, 20))
    late, other, early = (trifill.render(model, resolution=SIZE, samples=1, camera_zoom_factor=z) for z in (1, 2, 1))
    assert np.array_equal(early.depth, late.depth, equal_nan=True) and np.nanmax(early.depth) > 0
    trifill.render(model, resolution=SIZE, samples=1)
    assert np.isnan(other.depth).sum() < np.isnan(early.depth).sum()


def test_colours_textures_and_points_from_arrays(trifill):
    view = {"resolution": (40, 40), "unlit": True, "samples": 1, "filter": "nearest"}
    view["camera"] = trifill.Camera([[50, 0, 19.5], [0, 50, 19.5], [0, 0, 1]], np.diag([1, -1, -1]), [0, 0, 5])
    texture = np.array([[[255, 0, 0]], [[0, 0, 255]]], np.uint8)
    mapped = trifill.Model(CORNERS, HALVES, uvs=(np.array(CORNERS)[:, :2] + 1) / 2, texture=texture)
    assert trifill.render(mapped, **view).color[[12, 28], 20, :3].tolist() == [[255, 0, 0], [0, 0, 255]]
    for colors in (np.array([[0, 51, 255]] * 4, np.uint8), [0, 0.2, 1]):
        frame = trifill.render([mapped, trifill.Model(np.array(CORNERS) * 1.5, colors=colors)], **view)
        assert frame.color[5, 5].tolist() == [0, 51, 255, 255]
        assert (frame.model[5, 5], frame.triangle[5, 5], frame.depth[5, 5]) == (1, -1, pytest.approx(5))


@pytest.mark.parametrize(
    "call, name",
    [
        ("Model([[0, 0]], None)", "vertices"),
        ("Model([[0, 0, np.nan]], None)", "vertices"),
        ("Model(CORNERS, [[0, 1, 4]])", "faces"),
        ("Model(CORNERS, [[0, 1, -1]])", "faces"),
        ("Model(CORNERS, HALVES, colors=[[1, 1, 1]] * 3)", "colors"),
        ("Model(CORNERS, HALVES, texture=np.ones((2, 2)))", "texture"),
        ("Camera(K, 2 * R, T)", "R"),
        ("Camera(K, -R, T)", "R"),
        ("Camera(K.T, R, T)", "K"),
        ("Camera(K, R, [0, np.inf, 0])", "t"),
        ("render((square, np.full((4, 4), np.nan)))", "matrix"),
        ("render([(square, np.eye(3))])", "matrix"),
        ("render([])", "models"),
        ("render(square, resolution=(0, 5))", "resolution"),
        ("render(square, ground_shadwo=True)", "ground_shadow"),
        ("render(square, samples=3)", "samples"),
        ("render(square, output='a.png')", "output"),
        ("render(square, variant='blue')", "variant"),
        ("load('missing.obj')", "missing.obj"),
    ],
)
def test_a_wrong_argument_is_named(trifill, call, name):
    with pytest.raises(trifill.Error, match=rf"\b{name}\b"):
        eval(call, {**globals(), **vars(trifill), "square": trifill.Model(CORNERS, HALVES)})


def test_warnings_are_pythons(trifill, optimised, capfd):
    with pytest.warns(UserWarning, match="m.mtl"):
        model = trifill.load(optimised.folder / optimised.write({"m.obj": models.PAINTED}))
    with pytest.warns(UserWarning, match="no part matches"):
        trifill.render(model, resolution=SIZE, hide=["wheel"])
    assert capfd.readouterr() == ("", "")


def test_helpers_are_found_beside_the_library(trifill, shared):
    assert trifill.load(shared / "cad/featuretype.STEP").info["watertight"]


def draw_shared(_):
    return sys.modules["trifill"].render(SHARED["model"], resolution=SIZE, threads=3).color


def test_a_model_draws_in_forked_workers(trifill):
    SHARED["model"] = trifill.load(ROOT / "assets/knot.obj")
    expected = draw_shared(0)
    with multiprocessing.get_context("fork").Pool(3) as pool:
        assert all((color == expected).all() for color in pool.map_async(draw_shared, range(6)).get(60))


def covered_by_two_threads(program):
    counts = output_of(program.build / "tests/client-training", ROOT / "assets/materials.glb").split()
    assert counts[0] == counts[1] and int(counts[0]) > 1000


def test_two_threads_draw_one_model(program):
    covered_by_two_threads(program)


def test_they_do_not_race(threaded):
    covered_by_two_threads(threaded)


def test_a_view_keeps_to_its_rectangle(program):
    assert output_of(program.build / "tests/client-toolkit", ROOT / "assets/fish.glb", "20")


def test_ten_thousand_frames_leave_memory_flat(optimised):
    model = optimised.folder / optimised.write({"m.obj": models.obj(*models.torus(20, 10))})
    early, late = map(int, output_of(BUILD / "tests/client-toolkit", model, "10000").split())
    assert late - early < 300


def test_the_example_in_the_docs_is_the_thumbnailer():
    assert (ROOT / "tests/clients/thumbnail.c").read_text() in (ROOT / "docs/library.md").read_text()
