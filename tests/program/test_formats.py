"""Reading files: every kind that is repaired, every format, and large or awkward shapes."""

import json
import math
import zipfile

import numpy as np
import pytest
from PIL import Image

import models
from kinds import KINDS
from models import CORNERS, CUBE_CORNERS, CUBE_FACES, HALVES, MAPPED, SQUARE, VERTICES, data_uri, gltf, obj

WRITERS = {
    "a.obj": obj,
    "a.stl": models.stl_text,
    "b.stl": models.stl_binary,
    "a.ply": models.ply_text,
    "b.ply": models.ply_binary,
}


@pytest.mark.parametrize("kind", KINDS)
def test_kind_of_file(program, kind):
    files, color = KINDS[kind]
    done = program.run(program.write(files), "--info", *program.FRONT, "--unlit", "--output=out.png")
    assert json.loads(done.stdout)["area"] == pytest.approx(4)
    middle = tuple(program.load("out.png")[50, 50])
    assert middle == color if color else any(middle)


def test_info_of_a_closed_model(program):
    info = program.info(program.write({"cube.obj": obj(CUBE_CORNERS, CUBE_FACES)}))
    assert info == {
        "cameras": [],
        "variants": [],
        "fields": [],
        "open_edges": 0,
        "file": "cube.obj",
        "format": "obj",
        "vertices": 8,
        "triangles": 12,
        "lines": 0,
        "points": 0,
        "bounds": {"min": [-1, -1, -1], "max": [1, 1, 1]},
        "area": 24,
        "watertight": True,
        "volume": 8,
        "materials": 0,
        "textures": 0,
        "warnings": [],
        "unit": None,
        "parts": 1,
        "animations": [],
    }


def test_info_of_an_open_model_with_everything(program):
    files = {
        "m.obj": MAPPED + "l 1 2 3\np 4\nv 9 9 9\n",
        "m.mtl": "newmtl paint\nmap_Kd t.png\n",
        "t.png": models.image(),
    }
    info = program.info(program.write(files))
    assert [info[key] for key in "watertight volume lines points materials textures".split()] == [
        False,
        None,
        2,
        1,
        1,
        1,
    ]
    assert info["bounds"]["max"] == [1, 1, 0]


def test_repairs_are_named_or_counted(program):
    library = "".join(f"newmtl m{i}\nmap_Kd gone{i}.png\n" for i in range(3))
    model = "mtllib m.mtl\n" + VERTICES + "".join(f"usemtl m{i}\nf 1 2 3\nf 1 2 {90 - i}\n" for i in range(3))
    *textures, faces = program.info(program.write({"dir/m.obj": model, "dir/m.mtl": library}))["warnings"]
    assert len(textures) == 3 and all(f"'gone{i}.png' was not found; looked in dir/" in textures[i] for i in range(3))
    assert "dir/m.obj:8: face uses vertex 90, but the file has 4; left out 3 of 6" in faces


def test_names_stay_text(program):
    name = 'a"b\\c\x1b[2J\n{frame}.obj'
    program.write({name: "mtllib \x1b]0;x\x07.mtl\n" + SQUARE + "# padding\n" * 30})
    done = program.run(name, "--info", "--output={model}.png", "--resolution=8,8")
    assert json.loads(done.stdout)["file"] == name
    assert b"\x1b" not in done.stdout + done.stderr and done.message.count("\n") == 1
    assert program.load('a"b\\c_[2J_{frame}.png').shape == (8, 8, 3)
    assert (program.draw('a"b\\c_[2J_{frame}.png') == program.load('a"b\\c_[2J_{frame}.png')).all()


@pytest.fixture(scope="module")
def large_files():
    """Each is several blocks long."""
    vertices, faces = models.torus(300, 200)
    corners = np.array(vertices)[np.array(faces)]
    crosses = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    area, volume = np.linalg.norm(crosses, axis=1).sum() / 2, (crosses * corners[:, 0]).sum() / 6
    return {name: write(vertices, faces) for name, write in WRITERS.items()}, area, volume


def test_every_format_and_thread_count_gives_the_same_mesh(program, large_files):
    files, area, volume = large_files
    program.write(files)
    pictures = []
    for name in files:
        for threads in (1, 2, 7):
            info = program.info(name, "--threads", threads, "--up=+Y", "--resolution=200,150", "--output=out.png")
            assert (info["vertices"], info["triangles"], info["warnings"]) == (60000, 120000, [])
            assert (info["area"], info["volume"]) == pytest.approx((area, volume), rel=1e-6)
            assert info["bounds"] == {"min": [-3, -3, -1], "max": [3, 3, 1]}
            pictures.append(program.load("out.png"))
    assert all((picture == pictures[0]).all() for picture in pictures)


def test_no_race_while_loading(threaded, large_files):
    threaded.write(large_files[0])
    for name in large_files[0]:
        assert (
            threaded.info(name, "--threads=7", "--grid", "--crease-angle=2", "--output=out.png")["triangles"] == 120000
        )


def test_blocks_keep_relative_indices_materials_and_wrapped_lines(program):
    square = "usemtl {0}\nv {1} 0 0\nv {2} 0 0\nv {2} 1 0\nv {1} 1 0\nf -4 -3 \\\n -2 -1\n"
    model = "mtllib m.mtl\n" + "".join(square.format("ab"[i // 1000 % 2], i, i + 1) for i in range(80000))
    program.write({"m.obj": model, "m.mtl": "newmtl a\nKd 1 0 0\nnewmtl b\nKd 0 1 0\n"})
    assert program.info("m.obj")["area"] == 80000
    row = program.front(
        "m.obj",
        "--unlit",
        "--camera-position=40000,0.5,5",
        "--camera-focal-point=40000,0.5,0",
        "--camera-plane=5,80000,1",
        "--resolution=80,1",
    )[0]
    assert row.tolist() == [[255, 0, 0], [0, 255, 0]] * 40


def test_binary_ply_whose_faces_differ_in_size(program):
    faces = [(0, 1, 2)] * 70001 + [(0, 1, 2, 3), (0, 2, 3)] * 40000
    assert program.info(program.write({"m.ply": models.ply_binary(CORNERS, faces)}))["area"] == 2 * 70001 + 6 * 40000


@pytest.mark.parametrize("name", WRITERS)
def test_standard_input(program, name):
    content = WRITERS[name](CORNERS, HALVES)
    info = program.info("-", input=content.encode() if isinstance(content, str) else content)
    assert (info["format"], info["area"]) == (name[2:], 4)


@pytest.mark.parametrize("scale, offset", [(1e-25, 0), (1e25, 0), (0.01, 5247000), (1, -3e9)])
def test_any_size_and_offset_looks_the_same(program, scale, offset):
    vertices, faces = models.torus(24, 12)
    program.write(
        {"near.obj": obj(vertices, faces), "far.obj": obj([[c * scale + offset for c in v] for v in vertices], faces)}
    )
    near, far = (program.draw(name, "--resolution=200,150") for name in ("near.obj", "far.obj"))
    assert (abs(near - far).max(2) > 2).mean() < 0.002
    assert program.info("far.obj")["area"] == pytest.approx(program.info("near.obj")["area"] * scale**2, rel=1e-5)


def spiral(count):
    outward = [(1 + i / 100, i / 50) for i in range(count // 2)]
    return [(r * math.cos(a), r * math.sin(a), 0) for r, a in outward + [(r - 1, a) for r, a in outward[::-1]]]


def star(count):
    return [
        ((1 + i % 2) * math.cos(math.tau * i / count), (1 + i % 2) * math.sin(math.tau * i / count), 0)
        for i in range(count)
    ]


@pytest.mark.parametrize("shape", [spiral, star])
def test_a_concave_polygon_of_50000_corners(program, shape):
    outline = shape(50000)
    area = sum(a[0] * b[1] - a[1] * b[0] for a, b in zip(outline, outline[1:] + outline[:1])) / 2
    info = program.info(program.write({"m.obj": obj(outline, [range(50000)])}))
    assert info["area"] == pytest.approx(abs(area), rel=1e-4)


def test_a_vertex_in_100000_triangles_with_100000_materials(program):
    count = 100000
    rim = [(math.cos(math.tau * i / count), math.sin(math.tau * i / count), -(i % 2) / 1e4) for i in range(count)]
    faces = "".join(f"g g{i}\nusemtl m{i}\nf 1 {i + 2} {(i + 1) % count + 2}\n" for i in range(count))
    library = "".join(f"newmtl m{i}\nKd {int(i < count / 2)} 0 1\n" for i in range(count))
    program.write({"m.obj": "mtllib m.mtl\n" + obj([(0, 0, 0)] + rim, []) + faces, "m.mtl": library})
    picture = program.front("m.obj", "--unlit")
    assert (picture[40, 50].tolist(), picture[60, 50].tolist()) == ([255, 0, 255], [0, 0, 255])


def test_points_and_lines_are_drawn_and_hidden(program):
    marks = "v 0 0 -1 1 0 0\nv 0.5 0.5 1 0 1 0\nv -3 0 -1 0 0 1\nv 3 0 -1 0 0 1\np 5 6\nl 7 8\n"
    for options in ([], ["--renderer=scanline"], ["--visibility=painter"]):
        picture = program.front(
            program.write({"m.obj": SQUARE.replace(" 0\n", " 0 1 1 1\n") + marks}), "--unlit", *options
        )
        assert (picture[48:52, 30:70] == 255).all()
        assert picture[34, 65].tolist() == [0, 255, 0] and picture[49:51, 10].max(0).tolist() == [0, 0, 255]


def test_a_point_cloud(program):
    assert program.info(program.write({"m.ply": models.ply_text(CUBE_CORNERS, [])}))["points"] == 8
    assert program.front("m.ply", "--color=1,0,0", "--unlit")[18, 18].tolist() == [255, 0, 0]


@pytest.mark.parametrize("renderer", ["tiled", "scanline"])
def test_glass_is_blended_far_to_near_and_cut_outs_have_holes(program, renderer):
    layers = "".join(
        VERTICES.replace(" 0\n", f" {z}\n") + f"usemtl {name}\nf -4/1 -3/2 -2/3 -1/4\n"
        for name, z in [("red", 0.2), ("leaf", 0), ("blue", 0.1)]
    )
    leaf = Image.new("RGBA", (16, 16), (255, 255, 255, 0))
    leaf.paste((0, 255, 0, 255), (0, 0, 8, 16))
    program.write(
        {
            "m.obj": "mtllib m.mtl\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n" + layers,
            "t.png": models.encode(leaf),
            "m.mtl": "newmtl red\nKd 1 0 0\nd 0.5\nnewmtl blue\nKd 0 0 1\nTr 0.5\nnewmtl leaf\nmap_Kd t.png\n",
        }
    )
    picture = program.front("m.obj", "--unlit", "--renderer", renderer)
    assert picture[50, 35] == pytest.approx((127.5, 63.75, 63.75), abs=1)
    assert picture[50, 65] == pytest.approx((127.5, 0, 63.75), abs=1)


def test_materials_look_neither_black_nor_washed_out(program):
    for extra in ("Ka 1 1 1\nKs 1 1 1\nNs 0\n", "Ka 0 0 0\nKs 0 0 0\n"):
        program.write({"m.obj": models.PAINTED, "m.mtl": models.PAINT + extra})
        red, green, _ = program.front("m.obj")[50, 50]
        assert red < 30 and 130 < green < 240


def test_gltf_has_transforms_and_linear_colours(program):
    model = program.write({"m.txt": gltf({"baseColorFactor": [0.214041, 1, 0, 1]})})
    info = program.info(model)
    assert (info["format"], info["area"], info["bounds"]["max"]) == ("gltf", 4, [1, 1, 0.5])
    assert program.front(model, "--unlit", "--cull=back")[50, 50] == pytest.approx((127.5, 255, 0), abs=0.6)


def test_gltf_has_embedded_textures_the_right_way_up(program):
    picture = Image.new("RGB", (8, 8), models.GREEN)
    picture.paste(models.ORANGE, (0, 0, 8, 4))
    text = gltf(
        {"baseColorTexture": {"index": 0}},
        textures=[{"source": 0}],
        images=[{"uri": data_uri("image/png", models.encode(picture))}],
    )
    drawn = program.front(program.write({"m.gltf": text}), "--unlit")
    assert (tuple(drawn[36, 50]), tuple(drawn[64, 50])) == (models.ORANGE, models.GREEN)


@pytest.mark.parametrize(
    "text, cause",
    [
        (gltf({}, extensionsRequired=["ACME_geometry"]), "ACME_geometry"),
        (gltf({}, uri="gone.bin"), "gone.bin"),
        (gltf({}, uri="/dev/zero"), "/dev/zero"),
        (gltf({})[:300], "cut off"),
    ],
    ids=["extension", "missing", "device", "cut"],
)
def test_gltf_that_cannot_be_read(program, text, cause):
    assert cause in program.run("--info", program.write({"m.gltf": text}), status=1).message


def test_gltf_texture_transform(program):
    """A quarter turn takes (u, v) to (v, -u), so the texture's left half comes to the top."""
    picture = Image.new("RGB", (8, 8), models.GREEN)
    picture.paste(models.ORANGE, (0, 0, 4, 8))
    moved = {"index": 0, "extensions": {"KHR_texture_transform": {"rotation": math.pi / 2, "scale": [0.5, 1]}}}
    text = gltf(
        {"baseColorTexture": moved},
        textures=[{"source": 0}],
        extensionsUsed=["KHR_texture_transform"],
        images=[{"uri": data_uri("image/png", models.encode(picture))}],
    )
    drawn = program.front(program.write({"m.gltf": text}), "--unlit")
    assert (tuple(drawn[36, 50]), tuple(drawn[64, 50])) == (models.ORANGE, models.GREEN)


def test_faces_beyond_the_vertices_are_reported(program):
    document = json.loads(gltf({}))
    document["accessors"][0]["count"] = document["accessors"][1]["count"] = 3
    info = program.info(program.write({"m.gltf": json.dumps(document)}))
    assert info["triangles"] == 1 and "left out 1 of 2" in info["warnings"][0]


def test_off_and_3mf(program):
    assert (
        program.info(program.write({"m.off": "OFF\n4 1 0\n" + VERTICES.replace("v ", "") + "4 0 1 2 3\n"}))["area"] == 4
    )
    vertices = "".join('<vertex x="{}" y="{}" z="{}"/>'.format(*v) for v in CORNERS)
    triangles = "".join('<triangle v1="{}" v2="{}" v3="{}"/>'.format(*t) for t in HALVES)
    with zipfile.ZipFile(program.folder / "m.3mf", "w") as package:
        package.writestr(
            "_rels/.rels",
            '<Relationships><Relationship Target="/3D/3dmodel.model" Id="r" Type='
            '"http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>',
        )
        package.writestr(
            "3D/3dmodel.model",
            f'<model><resources><object id="1" type="model"><mesh><vertices>{vertices}'
            f"</vertices><triangles>{triangles}</triangles></mesh></object></resources>"
            '<build><item objectid="1"/></build></model>',
        )
    assert program.info("m.3mf")["area"] == 4


@pytest.mark.parametrize("signal, cause", [("ABRT", "crashed"), ("PROF", "hung")])
def test_a_helper_that_dies_ends_in_a_message(optimised, signal, cause):
    optimised.write({"trifill-view": optimised.path.read_bytes(), "trifill-import": f"#!/bin/sh\nkill -{signal} $$\n"})
    for name in ("trifill-view", "trifill-import"):
        (optimised.folder / name).chmod(0o755)
    optimised.path = optimised.folder / "trifill-view"
    message = optimised.run("--info", optimised.write({"m.dae": "<COLLADA/>"}), status=1).message
    assert f"m.dae: assimp {cause}" in message and "damaged" not in message


@pytest.mark.parametrize("noise", [3e-16, 2e-7])
def test_rounding_noise_opens_no_gap_and_splits_no_normal(program, noise):
    vertices, faces = models.torus(16, 8)
    corners = np.array(vertices)[np.array(faces)].reshape(-1, 3)
    noisy = corners + np.random.default_rng(1).uniform(-noise, noise, corners.shape)
    apart = np.arange(len(corners)).reshape(-1, 3).tolist()
    program.write({"a.stl": models.stl_binary(corners, apart), "b.stl": models.stl_binary(noisy, apart)})
    assert program.info("b.stl")["volume"] == pytest.approx(program.info("a.stl")["volume"], rel=1e-5)
    clean, drawn = (program.draw(name, "--crease-angle=180", "--resolution=200,150") for name in ("a.stl", "b.stl"))
    assert abs(clean - drawn).mean() < 0.05

    noisy[0, 0] += 1e-4
    assert not program.info(program.write({"c.stl": models.stl_binary(noisy, apart)}))["watertight"]


@pytest.mark.parametrize("color", [(1, 0.5, 0), (1, 1, 1)])
def test_a_bare_cloud_keeps_its_hue_where_it_is_brightest(program, color):
    """Two sheets of points, of which the near one gets a level over 1."""
    steps = np.linspace(-0.1, 0.1, 40).tolist()
    program.write({"m.ply": models.ply_text([(x, y, z) for x in steps for y in steps for z in (-1, 1)], [])})
    middle = program.front("m.ply", "--color={},{},{}".format(*color))[50, 50]
    assert middle == pytest.approx((np.array(color) * 1.15 * 255).clip(0, 255), abs=2)
