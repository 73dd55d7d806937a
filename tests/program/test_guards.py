"""A stranger's file costs the user no file, no secret, no minutes and no gigabytes."""

import gzip
import json
import os
import re
import resource
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import models
import writers
from models import CORNERS, CUBE_CORNERS, CUBE_FACES, HALVES, MAPPED, SQUARE, VERTICES

PNG = models.image()
MTL = "newmtl paint\nmap_Kd {}\n".format
CUBE_TRIANGLES = [[face[i] for i in half] for face in CUBE_FACES for half in HALVES]


def textured_gltf(uri, **more):
    return models.gltf({"baseColorTexture": {"index": 0}}, textures=[{"source": 0}], images=[{"uri": uri}], **more)


def under_two_gigabytes():
    resource.setrlimit(resource.RLIMIT_AS, (2048000000, 2048000000))


def assert_spares(program, name, *arguments, **options):
    before = (program.folder / name).read_bytes()
    assert f"{name}: will not write over" in program.run(*arguments, "--resolution=8,8", status=1, **options).message
    assert (program.folder / name).read_bytes() == before


def test_a_comparison_does_not_replace_its_input(program):
    program.run("--output=shot.png", "--resolution=8,8")
    program.write({"r.png": PNG})
    assert_spares(program, "shot.png", "shot.png", "--reference=r.png", "--output=shot.png")


def test_what_a_stream_names_is_spared_and_so_is_the_file_behind_it(program):
    program.write({"oak.obj": SQUARE, "m.mtl": MTL("oak.png"), "oak.png": PNG})
    assert_spares(program, "oak.png", "oak.obj", "-", "--output={model}.png", input=MAPPED.encode())
    assert (program.folder / "stdin.png").exists()
    with open(program.folder / "stdin.png") as picture:
        assert_spares(program, "stdin.png", "oak.obj", "--output=stdin.png", stdin=picture)


BROKEN = {
    "newer.gltf": textured_gltf("old%20oak.png", asset={"version": "3.0"}),
    "comma.gltf": textured_gltf("old oak.png").replace("}", ",}", 1),
    "cut.dae": "<COLLADA><image><init_from>file://C:/work/old oak.png</init_from><a",
    "corners.obj": "mtllib m.mtl\nv 0 0 0\nf" + " 1" * 100001,
    "typo.trifill": "shadng = flat\nmodel = gone.obj\ntexture = old oak.png\n",
}


@pytest.mark.parametrize("name", BROKEN)
@pytest.mark.parametrize("order", [1, -1])
def test_what_a_broken_input_names_is_spared(program, name, order):
    program.write({name: BROKEN[name], "old oak.obj": SQUARE, "m.mtl": MTL("old oak.png"), "old oak.png": PNG})
    assert_spares(program, "old oak.png", *[name, "old oak.obj"][::order], "--output={model}.png")


@pytest.mark.parametrize("show", ["depth", "normals"])
def test_our_own_array_is_replaced_but_points_are_not(program, show):
    for side in (8, 16):
        program.run(f"--show={show}", "--output=d.npy", f"--resolution={side},{side}")
    assert np.load(program.folder / "d.npy").shape[:2] == (16, 16)
    program.write({"p.npy": writers.saved(np.save, np.ones((20, 3), "<f4"))})
    assert_spares(program, "p.npy", f"--show={show}", "--output=p.npy")


OUTSIDE = {
    "parent": {"in/m.obj": MAPPED, "in/m.mtl": MTL("../private.png")},
    "absolute": {"in/m.obj": MAPPED, "in/m.mtl": MTL("ROOT/private.png")},
    "link": {"in/m.obj": MAPPED, "in/m.mtl": MTL("link/private.png")},
    "like-name": {"in/m.obj": MAPPED, "in/m.mtl": MTL("../inner/private.png"), "inner/private.png": PNG},
    "search": {"in/m.obj": MAPPED, "in/m.mtl": MTL("private.png"), "textures/private.png": PNG},
    "library": {"in/m.obj": MAPPED.replace("m.mtl", "../private.mtl"), "private.mtl": MTL("in/t.png"), "in/t.png": PNG},
    "gltf": {"in/m.gltf": textured_gltf("../private.png")},
    "scene": {"in/s.trifill": "model = m.gltf\n", "in/m.gltf": textured_gltf("../private.png")},
}


@pytest.mark.parametrize("kind", OUTSIDE)
def test_confine_opens_nothing_outside(optimised, kind):
    files = {k: v.replace("ROOT", str(optimised.folder)) if v != PNG else v for k, v in OUTSIDE[kind].items()}
    name = optimised.write({**files, "private.png": PNG})
    os.symlink("..", optimised.folder / "in/link")
    assert optimised.info(name)["textures"] == 1
    command = ["strace", "-f", "-e", "trace=open,openat", optimised.path, name, "--info", "--confine"]
    done = subprocess.run(command, cwd=optimised.folder, capture_output=True, text=True, check=True)
    assert json.loads(done.stdout)["textures"] == 0 and "--confine" in json.loads(done.stdout)["warnings"][0]
    assert not re.search(r"open.*private\.(png|mtl)\"", done.stderr)


@pytest.mark.parametrize(
    "name, text",
    [
        ("s.trifill", "model = ../private.obj"),
        ("s.trifill", "model = m.obj\nhdri-file = ../private.png"),
        ("s.trifill", "model = m.obj\nconfine = false"),
        ("s.trifill", "model = m.obj\nresolution = 9000,9000"),
        ("m.gltf", models.gltf({}, uri="../private.png")),
    ],
)
def test_confine_refuses(program, name, text):
    program.write({f"in/{name}": text, "in/m.obj": SQUARE, "private.obj": SQUARE, "private.png": PNG * 9})
    assert "confine" in program.run(f"in/{name}", "--confine", "--output=o.png", status=1).message


def test_confine_opens_what_is_inside_or_named_by_the_user(program):
    scene = {"in/s.trifill": "model = a/m.obj\n", "in/a/m.obj": MAPPED, "in/a/m.mtl": MTL("../t.png")}
    info = program.info(program.write({**scene, "in/t.png": PNG, "sky.png": PNG}), "--confine", "--hdri-file=sky.png")
    assert (info["textures"], info["warnings"]) == (1, [])


def test_confine_gives_a_stream_no_folder_and_follows_no_link_out_of_one(program):
    program.write({"m.mtl": MTL("t.png"), "t.png": PNG, "in/a.obj": SQUARE, "private.obj": SQUARE})
    assert program.info("-", "--confine", input=MAPPED.encode())["textures"] == 0
    os.symlink("../private.obj", program.folder / "in/b.obj")
    assert program.info("in", "--confine")["file"] == "in/a.obj"


def test_one_picture_named_many_ways_is_loaded_once(program):
    spellings = ["t.png", "./t.png", "T.PNG", "a/../t.png", "link.png"]
    library = "".join(f"newmtl m{i}\nmap_Kd {name}\n" for i, name in enumerate(spellings))
    faces = "".join(f"usemtl m{i}\nf 1/1 2/2 3/3\n" for i in range(5))
    program.write({"m.obj": MAPPED.split("usemtl")[0] + faces, "m.mtl": library, "t.png": PNG, "a/b": ""})
    os.symlink("t.png", program.folder / "link.png")
    assert program.info("m.obj")["textures"] == 1


def morphed(nodes, primitives=1):
    primitive = {"attributes": {"POSITION": 0}, "indices": 1, "targets": [{"POSITION": 0}]}
    return writers.glb(*models.torus(100, 100), nodes=nodes, meshes=[{"primitives": [primitive] * primitives}])


def test_copies_that_morph_alike_share_their_vertices(optimised):
    """Unshared, these 20,000 copies would take 8 GB. A weight of w makes the torus 1 + w times as large."""
    nodes = [{"mesh": 0, "weights": [1 + i % 2], "translation": [0, 0, 10 * i]} for i in range(20000)]
    parts = optimised.run(optimised.write({"m.glb": morphed(nodes)}), "--list-parts", preexec_fn=under_two_gigabytes)
    widths = [json.loads(line)["bounds"]["max"][0] for line in parts.stdout.splitlines()]
    assert widths == pytest.approx([6, 9] * 10000)


def with_zeros(count, **more):
    """Accessor 2 has no view."""
    accessors = [
        {"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3"},
        {"bufferView": 1, "componentType": 5125, "count": 6, "type": "SCALAR"},
        {"componentType": 5126, "count": count, "type": "VEC3"},
    ]
    return writers.glb(CORNERS, HALVES, accessors=accessors, **more)


def claiming_png(side):
    return PNG[:16] + side.to_bytes(4, "big") * 2 + PNG[24:]


INSTANCED = {"mesh": 0, "extensions": {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 2}}}}
TANGLE = np.random.default_rng(1).integers(1, 400, 99000)
MANY_MAPS = "".join(f"newmtl m{i}\nmap_Kd {i}.png\n" for i in range(3))
USES_MAPS = MAPPED.split("usemtl")[0] + "".join(f"usemtl m{i}\nf 1/1 2/2 3/3\n" for i in range(3))
TOO_MUCH = {
    "instances": lambda: {"m.glb": with_zeros(300000, nodes=[INSTANCED] * 100)},
    "accessors": lambda: {
        "m.glb": with_zeros(300000, meshes=[{"primitives": [{"attributes": {"POSITION": 2}}] * 900}])
    },
    "morphed copies": lambda: {"m.glb": morphed([{"mesh": 0, "weights": [1 + i]} for i in range(3000)])},
    "layers deep": lambda: {"m.glb": writers.glb(CORNERS, HALVES * 300, nodes=[{"mesh": 0}] * 2000)},
    "million texels": lambda: {
        "m.obj": USES_MAPS, "m.mtl": MANY_MAPS, **{f"{i}.png": claiming_png(16384) for i in "012"}
    },
    "needs at least": lambda: {
        "m.obj": USES_MAPS, "m.mtl": MANY_MAPS, **{f"{i}.png": claiming_png(16384) for i in "01"}
    },
    "faces": lambda: {"m.npz": writers.saved(np.savez_compressed, v=np.eye(3), f=np.zeros((25000000, 3), "u1"))},
    "pickled": lambda: {
        "m.npy.gz": gzip.compress(b"\x93NUMPY\1\0\x10\0{'descr': '|O'}\n\x80\2" + b"]" * 20000000 + b".")
    },
    "cross themselves": lambda: {
        "m.obj": models.obj(np.random.default_rng(2).random((400, 3)).tolist(), [TANGLE.tolist()])
    },
}


@pytest.mark.parametrize("words", TOO_MUCH)
def test_what_a_file_multiplies_is_refused_by_name(optimised, words):
    name = optimised.write(TOO_MUCH[words]())
    message = optimised.run(name, "--output=o.png", status=1, preexec_fn=under_two_gigabytes).message
    assert words in message and "limit" in message and name in message


def test_members_of_a_zip_may_not_overlap(program):
    archive = writers.zipped({"m.obj": SQUARE + os.urandom(2000).hex()})
    start = archive.index(b"PK\1\2")
    entry, end = archive[start:-22], bytearray(archive[-22:])
    end[8:16] = b"\x09\0\x09\0" + (9 * len(entry)).to_bytes(4, "little")
    program.write({"m.zip": archive[:start] + b"".join(entry.replace(b"m.obj", b"%d.obj" % i) for i in range(9)) + end})
    assert "overlap" in program.run("m.zip", "--info", status=1).message


@pytest.mark.parametrize(
    "files, words",
    [
        ({"m.obj": models.PAINTED + "f 1 2 3 4\n" * 9000, "m.mtl": models.PAINT + "d 0.5\n"}, "layers of glass"),
        ({"m.glb": writers.glb(*models.torus(100, 100), nodes=[{"mesh": 0}] * 9000)}, "million triangles"),
    ],
)
def test_confine_limits_the_drawing(program, files, words):
    assert words in program.run(program.write(files), "--confine", "--output=o.png", status=1).message


def test_a_section_through_crossed_parts_is_their_union(program):
    """Bars through one centre, each 0.1 wide and 2 long, make a disc of radius 1."""
    turns = np.linspace(0, np.pi, 300, endpoint=False) / 2
    nodes = [{"mesh": 0, "rotation": [0, 0, np.sin(t), np.cos(t)], "scale": [1, 0.05, 1]} for t in turns]
    model = program.write({"m.glb": writers.glb(CUBE_CORNERS, CUBE_TRIANGLES, nodes=nodes)})
    picture = program.front(model, "--section=+Z", "--section-color=1,0.5,0")
    radii = np.hypot(*(np.mgrid[:100, :100] - 49.5))
    is_face = (picture == (255, 128, 0)).all(2)
    assert is_face[radii < 24.9].all() and not is_face[radii > 25.2].any()


def test_ten_warnings_of_a_kind_are_named_and_the_rest_counted(program):
    library = "".join(f"newmtl m{i}\nmap_Kd t{i % 500}.png\n" for i in range(1000))
    program.write({"m.obj": "mtllib m.mtl\n" + VERTICES + "".join(f"usemtl m{i}\nf 1 2 3\n" for i in range(1000))})
    program.write({"m.mtl": library})
    warnings = program.info("m.obj", "--hide=wheel", "--hide=door")["warnings"]
    assert [re.search("'(.*?)'", text)[1] for text in warnings] == [f"t{i}.png" for i in range(10)] + ["wheel", "door"]
    assert warnings[9].endswith("(and 490 more like it)")


def test_clouds_never_stop_a_folder_of_meshes(program):
    points = "0 0 0\n1 1 1\n"
    program.write({"in/part.obj": SQUARE, "in/scan.xyz": points, "in/scan.pts": "2\n" + points})
    program.write({"in/face.pts": "{\n}\n"})
    program.write({"more/part.xyz": points})
    message = program.run("in", "more", "--output={model}.png", "--resolution=8,8").message
    assert sorted(path.name for path in program.folder.glob("*.png")) == ["part.png", "scan.png"]
    assert message.count("passed over") == 3
    program.run("in", "--output=one.png", "--resolution=8,8")
    assert (program.load("one.png") == program.load("part.png")).all()
    program.run("in/face.pts", "--info", status=1)


GUARDS = Path(__file__).resolve().parents[3] / "shared/guards"
MUCH = re.findall(r"^\| `(much_\w+)/` \| `(.*?)`", (GUARDS / "README.md").read_text(), re.M) if GUARDS.is_dir() else []


@pytest.mark.slow
@pytest.mark.parametrize("folder, command", MUCH, ids=[row[0] for row in MUCH])
def test_the_shared_bombs_draw_or_name_a_limit(optimised, folder, command):
    shutil.copytree(GUARDS / folder, optimised.folder / "in", copy_function=shutil.copyfile)
    arguments = [optimised.path, f"in/{command.split()[0]}", *command.split()[1:]]
    done = subprocess.run(
        arguments, cwd=optimised.folder, capture_output=True, text=True, preexec_fn=under_two_gigabytes
    )
    assert done.returncode == 0 or (done.returncode == 1 and re.search("limit|overlap", done.stderr)), done.stderr
