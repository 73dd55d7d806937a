"""Writing pictures loses nothing of the user's, and leaves nothing behind."""

import io
import os
import subprocess
import zlib

import numpy as np
import pytest
from PIL import Image

import models
import writers
from models import CORNERS, HALVES, MAPPED, SQUARE

TINY = "--resolution=20,20"
PICTURE = models.image()
NAMES_WOOD = {
    "obj": {"z.obj": MAPPED, "m.mtl": "newmtl paint\nmap_Kd wood.png\n"},
    "bump": {"z.obj": MAPPED, "m.mtl": "newmtl paint\nmap_Bump -bm 2 wood.png\n"},
    "unused": {"z.obj": MAPPED, "m.mtl": "newmtl paint\nnewmtl other\nnorm C:\\maps\\WOOD.PNG\n"},
    "converted": {"z.obj": MAPPED, "m.mtl": "newmtl paint\nmap_Ks wood.dds\n"},
    "ply": {"z.ply": models.ply_text(CORNERS, HALVES, more="comment TextureFile wood.png\n")},
    "gltf": {
        "z.gltf": models.gltf(
            {"metallicRoughnessTexture": {"index": 0}}, textures=[{"source": 0}], images=[{"uri": "wood.png"}]
        )
    },
    "scene": {"z.trifill": "model = wood.obj\ntexture = wood.png\n"},
    "broken": {"z.obj": "mtllib m.mtl\nf 1 2 3\n", "m.mtl": "newmtl paint\nmap_Kd wood.png\n"},
}


@pytest.mark.parametrize("kind", NAMES_WOOD)
def test_no_picture_replaces_a_file_that_an_input_names(program, kind):
    model = program.write({**NAMES_WOOD[kind], "wood.obj": SQUARE, "wood.png": PICTURE, "oak.obj": SQUARE})
    program.write({"oak.png": "an earlier picture"})
    runs = [["wood.obj", model, "oak.obj", "--output={model}.png"], [model, "wood.obj", "--output={model}.png"]]
    for arguments in runs + [[model, "--color=1,0,0", "--output=wood.png"]] * (kind != "broken"):
        assert "wood.png: will not write over" in program.run(*arguments, TINY, status=1).message
    assert (program.folder / "wood.png").read_bytes() == PICTURE and program.load("oak.png").shape == (20, 20, 3)


@pytest.mark.parametrize(
    "name, content",
    [("a.obj", SQUARE), ("A.STL", ""), ("a.mtl", "# none\n"), ("a.trifill", "unlit = true\n"), ("a.png", SQUARE)],
)
def test_no_picture_replaces_a_model_material_or_scene(program, name, content):
    program.write({name: content, "b.obj": SQUARE})
    (program.folder / "link.png").symlink_to(name)
    for output in (name, "link.png"):
        assert "will not write over" in program.run("--output", output, "b.obj", status=1).message
    assert (program.folder / name).read_text() == content


def test_a_picture_may_replace_its_own_scene_but_not_another_input(program):
    for name in ("a.png", "a2.png"):
        program.run(TINY, "--output", name)
    assert "a2.png: will not" in program.run("a.png", "a2.png", "--output={model}2.png", status=1).message
    program.run("a.png", "--resolution=9,9", "--output=a.png")
    assert program.load("a.png").shape == (9, 9, 3)


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "link.png"])
def test_a_link_to_a_descriptor_is_written_through(program, name):
    (program.folder / "link.png").symlink_to("/dev/stdout")
    program.write({"log": "earlier\n"})
    with open(program.folder / "log", "ab") as log:
        program.run("--output", name, TINY, stdout=log)
    held = (program.folder / "log").read_bytes()
    assert held.startswith(b"earlier\n") and Image.open(io.BytesIO(held[8:])).size == (20, 20)


def test_a_link_to_the_descriptor_of_a_deleted_file_stays_a_link(program):
    (program.folder / "link.png").symlink_to("/proc/self/fd/1")
    with open(program.folder / "gone", "w+b") as file:
        os.unlink(file.name)
        program.run("--output=link.png", TINY, stdout=file)
        assert Image.open(file).size == (20, 20)
    assert [(path.name, path.is_symlink()) for path in program.folder.iterdir()] == [("link.png", True)]


def test_the_descriptor_of_another_process_is_appended_to(program):
    program.write({"log": "earlier\n"})
    with open(program.folder / "log", "ab") as log:
        program.run(f"--output=/proc/{os.getpid()}/fd/{log.fileno()}", TINY)
    assert (program.folder / "log").read_bytes().startswith(b"earlier\n\x89PNG")


def test_a_link_to_nothing_yet_stays_a_link(program):
    (program.folder / "link.png").symlink_to("new.png")
    program.run("--output=link.png", TINY)
    assert (program.folder / "link.png").is_symlink() and program.load("new.png").shape == (20, 20, 3)


@pytest.mark.parametrize(
    "signal, faults",
    [(name, []) for name in ("INT", "TERM", "KILL")]
    # As where /proc is missing, or the file system has no nameless files.
    + [(name, ["-e", "inject=%%stat:error=ENOENT", "-P", "/proc/self/fd"]) for name in ("INT", "TERM", "HUP")],
)
def test_an_interrupted_run_leaves_no_temporary_file(optimised, signal, faults):
    optimised.write({"out.png": "earlier"})
    command = [optimised.path, "--output=out.png", "--resolution=9000,9000", "--samples=1"]
    traced = ["env", "--default-signal", "strace", "-D", "-o/dev/null"]
    with subprocess.Popen([*traced, *faults, *command], cwd=optimised.folder) as process:
        while not (writing := files_open_in(optimised.folder, process.pid)):
            assert process.poll() is None
        subprocess.run(["sh", "-c", f"kill -{signal} {process.pid}"], check=True)
    assert process.returncode < 0 and (".trifill-" in writing[0]) == bool(faults)
    assert {path.name: path.read_text() for path in optimised.folder.iterdir()} == {"out.png": "earlier"}


def files_open_in(folder, pid):
    try:
        targets = [os.readlink(entry) for entry in os.scandir(f"/proc/{pid}/fd")]
    except FileNotFoundError:  # closed meanwhile
        return []
    return [target for target in targets if target.startswith(f"{folder}/") and not target.endswith("/out.png")]


@pytest.mark.parametrize("width, height", [(1, 1), (3, 16384), (16384, 3), (1500, 1500)])
def test_a_png_is_one_whole_zlib_stream_whatever_the_threads(program, width, height):
    model = program.write({"m.obj": SQUARE})
    files = set()
    for threads in (1, 5):
        view = ["--camera-position=0,0,0.1", "--camera-focal-point=0,0,0", "--camera-view-angle=0.01"]
        options = ["--unlit", "--color=1,0.2,0.6", f"--resolution={width},{height}", f"--threads={threads}"]
        program.run(model, *view, *options, "--no-background", "--output=out.png")
        files.add((program.folder / "out.png").read_bytes())
    (png,) = files
    at, deflated = 8, b""
    while at < len(png):
        end = at + 8 + int.from_bytes(png[at : at + 4], "big")
        assert png[end : end + 4] == zlib.crc32(png[at + 4 : end]).to_bytes(4, "big")
        deflated += png[at + 8 : end] if png[at + 4 : at + 8] == b"IDAT" else b""
        at = end + 4
    assert len(zlib.decompress(deflated)) == height * (1 + 4 * width)
    assert Image.open(io.BytesIO(png)).getcolors() == [(width * height, (255, 51, 153, 255))]


def crowd(program):
    nodes = [{"mesh": 0, "translation": [7 * (i % 12), 0, 7 * (i // 12)]} for i in range(144)]
    return program.write({"crowd.glb": writers.glb(*models.torus(100, 50), nodes=nodes)})


def test_with_no_frame_time_a_benchmark_ends_on_the_exact_picture(program):
    options = ["--resolution=200,150", "--shading=phong", "--ambient-occlusion", "--shadows"]
    last = program.draw(*options, "--benchmark=4", "--frame-time=0")
    program.run(*options, "--turntable=4", "--output={frame}.png")
    assert (last == program.load(sorted(program.folder.glob("[0-9]*.png"))[-1])).all()


@pytest.mark.parametrize("kind", ["triangles", "points"])
def test_a_frame_that_gives_up_everything_still_shows_the_model(program, kind):
    points = np.random.default_rng(1).random((300000, 3)) * [1, 1, 0.01]
    cloud = {"m.pcd": writers.pcd(points, np.tile(models.ORANGE, (len(points), 1)))}
    options = [crowd(program) if kind == "triangles" else program.write(cloud), "--benchmark=8", "--no-background"]
    exact, hurried = (program.draw(*options, f"--frame-time={time}") for time in (0, 0.0001))
    assert (exact != hurried).any() and hurried.shape == exact.shape

    def middle(picture):
        return np.argwhere(picture[..., 3] > 127).mean(0)

    assert np.abs(middle(exact) - middle(hurried)).max() < 3 * 11  # a pixel is drawn 11 wide
    assert 0.7 < hurried[..., 3].sum() / exact[..., 3].sum() < 1.5
