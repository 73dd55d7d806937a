"""Each option, by what it does to a picture whose values follow from the formulas."""

import io
import json
import math
import os
import pty
import subprocess

import numpy as np
import pytest
from PIL import Image

import models
from models import CUBE_CORNERS, CUBE_FACES, MAPPED, SQUARE, VERTICES, obj

FLAT = "--background-color=0.24,0.27,0.32"
SMALL = "--resolution=160,100"


@pytest.fixture
def square(program):
    return program.write({"m.obj": SQUARE})


def outline(picture):
    """Left, top, right and bottom of what differs from the corner."""
    rows, columns = np.nonzero((picture != picture[0, 0]).any(2))
    return columns.min(), rows.min(), columns.max() + 1, rows.max() + 1


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


@pytest.mark.parametrize("renderer", ["tiled", "scanline"])
@pytest.mark.parametrize(
    "terms, tint",
    [("ambient,diffuse,specular", "ambient,diffuse"), ("diffuse,specular", "specular"), ("ambient", "diffuse")],
)
def test_phong_at_every_pixel(program, square, renderer, terms, tint):
    picture = program.front(
        square,
        "--light",
        "-1,0.5,2:1,0.8,0.6",
        "--light=2,0,1:#0000ff",
        "--light=0,0,-1:1,1,1",
        "--light=0,0,1:1,1,1",
        "--lights-off=4",
        "--ambient=0.1,0.2,0.3",
        "--material=0.5,0.7,0.6,9.5",
        "--color=1,0.5,0.25",
        "--terms",
        terms,
        "--tint",
        tint,
        "--renderer",
        renderer,
    )
    steps = (np.arange(25, 75) + 0.5 - 50) / 25
    points = np.stack([*np.meshgrid(steps, -steps), np.zeros((50, 50))], 2)
    parts = {"ambient": 0.5 * np.array((0.1, 0.2, 0.3)), "diffuse": 0, "specular": 0}
    for place, color in [((-1, 0.5, 2), (1, 0.8, 0.6)), ((2, 0, 1), (0, 0, 1))]:
        to_light = unit(place - points)
        parts["diffuse"] += 0.7 * to_light[..., 2:] * color
        parts["specular"] += (
            0.6 * (to_light * (-1, -1, 1) * unit((0, 0, 5) - points)).sum(2)[..., None].clip(0) ** 9.5 * color
        )
    expected = sum(parts[term] * ((1, 0.5, 0.25) if term in tint else 1) for term in terms.split(","))
    assert abs(picture[25:75, 25:75] - 255 * expected.clip(0, 1)).max() < 0.6
    assert outline(picture) == (25, 25, 75, 75)


def test_shadings_and_where_they_light(program):
    program.write({"m.obj": "v -1 -1 0\nv 1 -1 0\nv 0 2 0\nf 1 2 3\n"})
    light = ["m.obj", "--light=0,0,1:1,1,1", "--material=0,1,0,1", "--color=1,1,1"]
    assert program.front(*light, "--shading=flat")[70, 30, 0] == 255
    assert program.front(*light, "--light-at=centroid")[70, 30, 0] == 255
    assert program.front(*light, "--shading=gouraud")[50, 50, 0] == pytest.approx(
        85 * (2 / 3**0.5 + 1 / 5**0.5), abs=1
    )


def test_a_back_face_is_lit_unless_culled(program):
    model = [
        program.write({"m.obj": VERTICES + "f 4 3 2 1\n"}),
        "--light=0,0,900:1,1,1",
        "--material=0,1,0,1",
        "--color=1,0,0",
    ]
    assert program.front(*model)[50, 50].tolist() == [255, 0, 0]
    assert not program.front(*model, "--cull=back").any()


def test_the_files_normals_are_used_and_creases_split_computed_ones(program):
    light = ["--light=0,0,1e6:1,1,1", "--material=0,1,0,1", "--color=1,1,1"]
    assert (
        program.front(program.write({"m.obj": VERTICES + "vn 0 4 3\nf 1//1 2//1 3//1 4//1\n"}), *light)[50, 50, 0]
        == 153
    )
    program.write({"cube.obj": obj(CUBE_CORNERS, CUBE_FACES)})
    assert program.front("cube.obj", *light)[22, 22, 0] == 255
    assert program.front("cube.obj", *light, "--crease-angle=180")[22, 22, 0] < 220


def test_filters(program):
    stripes = Image.new("RGB", (2, 1))
    stripes.putpixel((1, 0), (200, 200, 200))
    program.write(
        {"m.obj": MAPPED.replace("mtllib m.mtl\n", "").replace("usemtl paint\n", ""), "t.png": models.encode(stripes)}
    )
    for name, expected in {"nearest": 0, "bilinear": 56, "trilinear": 56, "vertex": 100}.items():
        assert program.front("m.obj", "--unlit", "--texture=t.png", "--filter", name)[50, 44, 0] == expected


def test_the_painter_goes_by_mean_depth_and_ties_by_file_order(program):
    def triangle(depths, color):
        return (
            "".join(f"v {x} {y} {z} {color}\n" for (x, y), z in zip([(0, 0), (99, 0), (0, 99)], depths))
            + "f -3 -2 -1\n"
        )

    program.write(
        {
            "cross.obj": triangle((0, 9, 9), "1 0 0") + triangle((5, 5, 5), "0 1 0"),
            "tie.obj": triangle((5, 5, 5), "1 0 0") + triangle((5, 5, 5), "0 1 0"),
        }
    )
    for renderer in ("tiled", "scanline"):
        for name in ("cross.obj", "tie.obj"):
            common = [name, "--camera-pixels", "--unlit", "--samples=1", SMALL, "--renderer", renderer]
            assert program.draw(*common)[0, 0].tolist() == [255, 0, 0]
            assert program.draw(*common, "--visibility=painter")[0, 0].tolist() == [0, 255, 0]


def test_clip_drop(program):
    program.write({"m.obj": VERTICES + "v -2.1 0 0\nf 1 2 3\nf 1 4 5\n"})
    assert outline(program.front("m.obj"))[0] == 0
    assert outline(program.front("m.obj", "--clip=drop"))[0] == 25


@pytest.mark.parametrize(
    "options, expected",
    [
        ("", (25, 25, 75, 75)),
        ("--camera-zoom-factor=1.6", (10, 10, 90, 90)),
        ("--camera-position=0,0,10", (37, 37, 62, 62)),
        (
            "--camera-position=1,0,5 --camera-focal-point=1,0,0 --camera-view-up=1,0,0 --camera-zoom-factor=0.8",
            (30, 50, 70, 90),
        ),
        ("--camera-orthographic --camera-azimuth-angle=60", (37, 25, 62, 75)),
        ("--camera-orthographic --camera-elevation-angle -60", (25, 37, 75, 62)),
        ("--camera-orthographic --camera-orthographic=false --camera-azimuth-angle=60", (39, 20, 65, 80)),
    ],
)
def test_camera(program, square, options, expected):
    assert outline(program.front(square, *options.split())) == pytest.approx(expected, abs=1)


def test_view_angle_is_vertical(program, square):
    picture = program.draw(
        square, "--camera-position=0,0,4", "--camera-view-angle=90", "--resolution=300x200", "--samples=1", FLAT
    )
    assert outline(picture) == (125, 75, 175, 125)


def test_zooming_far_in_cuts_nothing(program, square):
    assert program.front(square, "--camera-position=0,0,1e-5", "--unlit").all()


@pytest.mark.parametrize("size", ["400,100", "100,400", "160,100"])
@pytest.mark.parametrize("options", ["", "--camera-orthographic", "--up=-Z", "--camera-view-angle=100"])
def test_the_whole_model_is_framed(program, size, options):
    picture = program.draw("--resolution", size, FLAT, *options.split())
    left, top, right, bottom = outline(picture)
    height, width, _ = picture.shape
    assert left > 0 and top > 0 and right < width and bottom < height
    assert max((right - left) / width, (bottom - top) / height) > 0.6


def test_up_is_z_for_stl(program):
    program.write({"m.stl": models.stl_text([(0, 0, 0), (1, 0, 0), (0, 0, 9)], [(0, 1, 2)])})
    left, top, right, bottom = outline(program.draw("m.stl", FLAT, SMALL))
    assert bottom - top > 5 * (right - left)
    left, top, right, bottom = outline(program.draw("m.stl", FLAT, SMALL, "--up", "+Y"))
    assert bottom - top < right - left


@pytest.mark.parametrize("samples", [4, 16])
def test_samples_measure_coverage_with_clean_edges(program, samples):
    program.write({"m.obj": "v -1 -1 0\nv 4.25 -1 0\nv 4.25 9 0\nv -1 9 0\nf 1 2 3 4\n"})
    picture = program.draw(
        "m.obj",
        "--camera-pixels",
        "--resolution=8,8",
        "--unlit",
        "--color=1,0.4,0",
        "--no-background",
        "--samples",
        samples,
    )
    assert picture[4, 3].tolist() == [255, 102, 0, 255] and picture[4, 5, 3] == 0
    assert picture[4, 4] == pytest.approx((255, 102, 0, 191), abs=1)


def test_bands_of_a_large_picture_join_up(optimised):
    optimised.write({"m.obj": "v 0 0 0\nv 2400 0 0\nv 0 2400 0\nf 1 2 3\n"})
    alpha = optimised.draw("m.obj", "--camera-pixels", "--resolution=2400,2400", "--no-background")[1:, 1:, 3]
    steps = np.add.outer(np.arange(1, 2400), np.arange(1, 2400))
    assert (alpha == np.select([steps < 2400, steps == 2400], [255, 128], 0)).all()


def test_edges_grid_and_axis(program):
    cube = [program.write({"m.obj": obj(CUBE_CORNERS, CUBE_FACES)}), "--unlit", "--color=1,1,1"]
    face = program.front(*cube, "--edges")[20:80, 20:80, 0]
    assert max((face.diagonal() < 128).mean(), (face[::-1].diagonal() < 128).mean()) == 1
    assert 50 < (face < 128).sum() < 70

    plain, grid, axis = (program.draw(*cube, "--resolution=400,300", *more) for more in ([], ["--grid"], ["--axis"]))
    on_model = (plain == 255).all(2)
    assert (grid != plain).any(2)[on_model].mean() < 0.005 < 0.1 < (grid != plain).any(2)[~on_model].mean()
    rows, columns = np.nonzero((axis != plain).any(2))
    assert rows.min() > 200 and columns.max() < 100


@pytest.mark.parametrize(
    "sheet, rows, columns", [("shading", 1, 3), ("terms", 2, 4), ("lights", 2, 4), ("views", 2, 3)]
)
def test_sheets_have_different_labelled_panels(program, sheet, rows, columns):
    picture = program.draw(program.assets / "shell.trifill", "--sheet", sheet, "--resolution=720,400", "--samples=1")
    panels = [part for row in np.split(picture, rows) for part in np.split(row, columns, 1)]
    assert len({panel[:21].tobytes() for panel in panels}) == rows * columns
    assert len({panel[21:].tobytes() for panel in panels}) >= rows * columns - (sheet == "terms")
    for panel in panels:
        left, top, right, bottom = outline(panel[21:])
        assert left > 0 and top > 0 and right < panel.shape[1] and bottom < panel.shape[0] - 21


def test_labels_need_no_font(program):
    program.write({"fonts.conf": "<fontconfig><cachedir>.</cachedir></fontconfig>"})
    program.run(
        "--sheet=shading", "--output=out.png", env={**os.environ, "FONTCONFIG_FILE": f"{program.folder}/fonts.conf"}
    )
    assert len(np.unique(program.load("out.png")[:36].reshape(-1, 3), axis=0)) == 2


def test_turntable(program):
    program.run("--turntable=12", "--output=turn-{frame}.png", SMALL, "--look=plain")
    assert sorted(path.name for path in program.folder.iterdir()) == [f"turn-{i:02}.png" for i in range(12)]
    assert (program.load("turn-00.png") == program.draw(SMALL, "--look=plain")).all()
    quarter = program.draw(SMALL, "--look=plain", "--camera-azimuth-angle=90")
    assert abs(program.load("turn-03.png") - quarter).mean() < 0.1


def test_a_batch_goes_on_past_a_bad_model(program):
    program.write(
        {"in/a.obj": SQUARE, "in/b.stl": "", "in/c.ply": models.ply_text(models.CORNERS, models.HALVES), "in/x.txt": ""}
    )
    assert "in/b.stl" in program.run("in", "--output={model}.jpeg", SMALL, status=1).message
    assert {path.name: Image.open(path).format for path in program.folder.glob("*.*")} == {
        "a.jpeg": "JPEG",
        "c.jpeg": "JPEG",
    }
    assert abs(program.load("a.jpeg") - program.draw("in/a.obj", SMALL)).mean() < 2


def test_standard_output(program, square):
    piped = program.run("-", "--output", "-", SMALL, input=SQUARE.encode()).stdout
    assert (np.array(Image.open(io.BytesIO(piped))) == program.draw(square, SMALL)).all()


def test_progress_shows_on_a_terminal(program):
    terminal, other_end = pty.openpty()
    process = subprocess.Popen([program.path, "--benchmark=1000000", SMALL], stderr=other_end)
    os.close(other_end)
    shown = os.read(terminal, 200)
    process.kill()
    process.wait()
    os.close(terminal)
    assert b"% knot.obj" in shown


def test_benchmark(program):
    result = json.loads(program.run("--benchmark=5", "--threads=3", "--simd=portable", SMALL).stdout)
    assert (result["frames"], result["threads"], result["simd"]) == (5, 3, "portable")
    assert 0 < result["median_ms"] <= result["worst_ms"] >= result["mean_ms"] > 0
    one_core = {"preexec_fn": lambda: os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])}
    assert json.loads(program.run("--benchmark=1", SMALL, **one_core).stdout)["threads"] == 1


@pytest.mark.parametrize(
    "encoding, end", [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\r")]
)
def test_scene_file(program, encoding, end):
    lines = [
        "# é",
        "model = ../my é.obj",
        "",
        "  color=#ff8000 ",
        "light = 0,0,2:1,0,0",
        "light = 1,0,2:0,1,0",
        "edges = true",
    ]
    program.write({"my é.obj": SQUARE, "dir/s.trifill": end.join(lines).encode(encoding)})
    same = ["my é.obj", "--color=#ff8000", "--light=0,0,2:1,0,0"]
    assert (program.front("dir/s.trifill") == program.front(*same, "--light=1,0,2:0,1,0", "--edges")).all()
    assert (program.front("--light=0,0,2:1,0,0", "--edges=false", "dir/s.trifill") == program.front(*same)).all()


def test_a_scene_without_a_model_styles_the_others(program, square):
    program.write({"look.trifill": "unlit = true\ncolor = 1,0,1\n"})
    assert program.front("look.trifill", square)[50, 50].tolist() == [255, 0, 255]


@pytest.mark.parametrize("name", ["knot", "shell", "ball", "crossing"])
def test_a_picture_reopens_its_view(program, name):
    (program.folder / "deep").mkdir()
    program.run(program.assets / f"{name}.trifill", "--camera-elevation-angle=33.3", SMALL, "--output=deep/shot.png")
    assert "model = ../" in Image.open(program.folder / "deep/shot.png").text["trifill"]
    assert (program.draw("deep/shot.png") == program.load("deep/shot.png")).all()


def test_the_bundled_models_are_what_the_generator_writes(optimised):
    optimised.write({path.name: path.read_text() for path in optimised.assets.glob("*.py")})
    subprocess.run(["python3", optimised.folder / "generate.py"], check=True)
    for name in ("knot.obj", "shell.obj", "ball.obj", "crossing.obj", "bearing.obj", "fish.glb", "materials.glb"):
        assert math.isclose(optimised.info(name)["area"], optimised.info(optimised.assets / name)["area"], rel_tol=1e-6)


def test_info_has_a_line_for_each_input(program, square):
    assert [json.loads(line)["area"] for line in program.run("--info", square, square).stdout.splitlines()] == [4, 4]


@pytest.mark.parametrize("options", ["", "--renderer=scanline", "--camera-orthographic"])
def test_from_below_the_grid_lies_over_the_model_and_makes_no_hole(program, options):
    cube = [program.write({"m.obj": obj(CUBE_CORNERS, CUBE_FACES)}), "--unlit", "--color=1,0,0", "--no-background"]
    cube += [SMALL, "--camera-elevation-angle=-50", "--samples=1", *options.split()]
    plain, grid = program.draw(*cube), program.draw(*cube, "--grid")
    on_model = grid[plain[..., 3] == 255]
    # The strongest line covers 80%, and is blue with a red of 0.32.
    assert (on_model[:, 3] == 255).all() and on_model[:, 0].min() > 110 and (on_model[:, 1] > 0).mean() > 0.1


def test_an_ending_that_does_not_match_the_format_gets_a_warning(program):
    assert "x.ppm: will hold a PNG" in program.run("--output=x.ppm", SMALL).message
    assert Image.open(program.folder / "x.ppm").format == "PNG"
    assert not [name for name in ("x.PNG", "x.jpg", "x", "-") if program.run("--output", name, SMALL).message]


def test_the_crease_angle_says_when_the_files_normals_win(program):
    model = program.write({"m.obj": VERTICES + "vn 0 4 3\nf 1//1 2//1 3//1 4//1\n"})
    assert "--compute-normals" in program.info(model, "--crease-angle=10")["warnings"][0]
    assert not program.info(model, "--crease-angle=10", "--compute-normals")["warnings"]
    light = ["--light=0,0,1e6:1,1,1", "--material=0,1,0,1", "--color=1,1,1"]
    assert program.front(model, *light, "--compute-normals")[50, 50, 0] == 255
