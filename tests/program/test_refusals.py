"""Broken files, limits and failed writes: a message with the cause, and nothing lost."""

import os
import resource
import struct
from pathlib import Path

import pytest

import models
from models import CORNERS, HALVES, MAPPED, SQUARE, VERTICES, ply_binary, ply_header, ply_text, stl_binary, stl_text

HUGE_PNG = models.image()[:16] + struct.pack(">II", 60000, 60000) + models.image()[24:]

BROKEN = {
    "empty": ({"m.obj": ""}, "m.obj: the file is empty"),
    "comments": ({"m.obj": "# nothing\n"}, "m.obj: the model is empty"),
    "web-page": ({"m.stl": "\n<!DOCTYPE html><html>"}, "web page"),
    "lfs": ({"m.glb": "version https://git-lfs.github.com/spec/v1\noid sha256:0\n"}, "Git LFS"),
    "zip": ({"m.obj": b"PK\3\4" + bytes(100)}, "zip archive"),
    "noise": ({"m.obj": bytes(range(256)) * 3}, "binary data"),
    "plain-picture": ({"m.png": models.image()}, "no scene"),
    "obj-index": ({"m.obj": VERTICES + "\nf 1 2 90\n"}, "m.obj:6: face uses vertex 90, but the file has 4"),
    "obj-huge-index": ({"m.obj": VERTICES + "f 1 2 4294967299\n"}, "m.obj:5: face uses vertex 4294967299"),
    "obj-number": (
        {"m.obj": "v 0 0 0\r\nv 1 one 0\r\nv 0 1 0\r\nf 1 2 3\r\n"},
        "m.obj:2: cannot use the vertex 'v 1 one 0'",
    ),
    "obj-cut": ({"m.obj": VERTICES + "v 1 0."}, "m.obj:5: the file is cut off"),
    "obj-polygon": ({"m.obj": VERTICES + "f" + " 1" * 100001}, "m.obj:5: a polygon is over the limit of 100,000"),
    "texture-size": ({"m.obj": MAPPED, "m.mtl": "newmtl paint\nmap_Kd t.png\n", "t.png": HUGE_PNG}, "16,384"),
    "stl-cut": ({"m.stl": stl_binary(CORNERS, HALVES)[:-9]}, "cut off at byte 175"),
    "stl-cut-says-solid": ({"m.stl": stl_binary(CORNERS, HALVES, b"solid a")[:-60]}, "cut off"),
    "stl-text-cut": ({"m.stl": stl_text(CORNERS, HALVES)[:-40]}, "cut off"),
    "stl-count": ({"m.stl": stl_binary(CORNERS, HALVES, count=0xFFFFFFFF)}, "500 million"),
    "stl-no-triangles": ({"m.stl": stl_binary([], [])}, "empty"),
    "ply-cut": ({"m.ply": ply_binary(CORNERS, HALVES)[:-2]}, "cut off, in face 2 of 2"),
    "ply-text-cut": ({"m.ply": ply_text(CORNERS, HALVES)[:-4]}, "cut off"),
    "ply-header-cut": ({"m.ply": ply_text(CORNERS, HALVES)[:50].rsplit("\n", 1)[0]}, "end_header"),
    "ply-limit": ({"m.ply": ply_header("ascii", 500000001, 0)}, "500 million"),
    "ply-count": ({"m.ply": ply_header("binary_little_endian", 400000000, 0)}, "promises 400000000"),
    "ply-polygon": ({"m.ply": ply_text(CORNERS, HALVES).replace("3 0 1 2", "100001 0 1 2")}, "100,000"),
    "ply-type": ({"m.ply": ply_text(CORNERS, HALVES).replace("float y", "real y")}, "m.ply:5: unknown PLY type 'real'"),
    "ply-value-missing": (
        {"m.ply": ply_text(CORNERS, HALVES).replace("\n1 -1 0", "\n1 -1")},
        "m.ply:11: vertex 2 has fewer",
    ),
    "ply-index": ({"m.ply": ply_text(CORNERS, [(0, 1, 4)])}, "m.ply:14: face uses vertex 4"),
    "off-count": ({"m.off": "OFF\n400000000 1 0\n0 0 0\n"}, "cut off"),
    "glb-cut": ({"m.glb": b"glTF" + struct.pack("<III", 2, 9000, 100) + b"JSON{"}, "cut off"),
    "scene-value": (
        {"s.trifill": "# a\nshading = shiny\n"},
        "s.trifill:2: shading: 'shiny' is not allowed; it takes one of",
    ),
    "scene-name": ({"s.trifill": "shadng = flat\n"}, "s.trifill:1: unknown option 'shadng'; did you mean 'shading'?"),
    "scene-output": ({"s.trifill": "output = x.png\n"}, "s.trifill:1: output: is not allowed in a scene file"),
    "scene-device": ({"s.trifill": "model = /dev/zero\n"}, "not a regular file"),
    "scene-model": ({"s.trifill": "model = gone.obj\n"}, "gone.obj: No such file"),
}


def limit(kind, value):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (value, value))}


def assert_refused(program, case, **options):
    files, cause = BROKEN[case]
    program.write({"out.png": "earlier"})
    message = program.run(program.write(files), "--output=out.png", status=1, **options).message
    assert cause in message and next(iter(files)) in message
    assert (program.folder / "out.png").read_text() == "earlier"


@pytest.mark.parametrize("case", BROKEN)
def test_broken_file(program, case):
    assert_refused(program, case)


@pytest.mark.parametrize("case", BROKEN)
def test_broken_file_under_a_memory_cap(optimised, case):
    assert_refused(optimised, case, **limit(resource.RLIMIT_AS, 2 << 30))


def test_the_limit_on_triangles_holds_even_if_the_file_is_that_large(optimised):
    optimised.write({"m.stl": stl_binary([], [], count=500000001)})
    os.truncate(optimised.folder / "m.stl", 84 + 50 * 500000001)
    assert "500 million" in optimised.run("m.stl", "--info", status=1, **limit(resource.RLIMIT_AS, 2 << 30)).message
    (optimised.folder / "m.stl").unlink()


def test_running_out_of_memory_is_a_message(optimised):
    optimised.write({"m.stl": stl_binary([], [], count=400000000)})
    os.truncate(optimised.folder / "m.stl", 84 + 50 * 400000000)
    for arguments in (["m.stl"], ["--resolution=16384,16384"]):
        done = optimised.run(
            *arguments, "--output=out.png", "--threads=2", status=1, **limit(resource.RLIMIT_AS, 500 << 20)
        )
        assert "out of memory" in done.message
    (optimised.folder / "m.stl").unlink()


def test_a_pipe_named_in_a_file_is_not_opened(program):
    for name in ("t.png", "pipe.mtl"):
        os.mkfifo(program.folder / name)
    program.write({"m.obj": "mtllib pipe.mtl\n" + MAPPED, "m.mtl": "newmtl paint\nmap_Kd t.png\n"})
    assert len(program.info("m.obj")["warnings"]) == 2


@pytest.mark.parametrize("name", ["out.png", "out.jpg"])
def test_a_failed_write_leaves_the_earlier_file(program, name):
    program.write({name: "earlier"})
    assert (
        f"{name}: cannot write" in program.run("--output", name, status=1, **limit(resource.RLIMIT_FSIZE, 2000)).message
    )
    assert {path.name: path.read_text() for path in program.folder.iterdir()} == {name: "earlier"}


@pytest.mark.parametrize("arguments", [["--output=-"], ["--info"], ["--output=/dev/stdout"]])
def test_a_full_disk_is_reported(program, arguments):
    with open("/dev/full", "wb") as full:
        assert "No space left" in program.run(*arguments, "--resolution=50,50", status=1, stdout=full).message


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ("--shadng flat", "did you mean '--shading'?"),
        ("--background 1,1,1", "did you mean '--background-color'?"),
        ("--shading", "--shading needs a value"),
        ("--shading=shiny", "flat|gouraud|phong"),
        ("--samples=3", "1|4|16"),
        ("--resolution=16385x10", "16,384"),
        ("--resolution=0,10", "--resolution"),
        ("--resolution=10.5,10", "--resolution"),
        ("--color=255,0,0", "from 0 to 1"),
        ("--color=#12345", "#rrggbb"),
        ("--light=1,2,3", "X,Y,Z:"),
        ("--light=0,0,1:1,1,1 " * 9, "up to 8"),
        ("--material=1,1,1,-2", "KA,KD,KS,N"),
        ("--terms=ambient,glow", "ambient,diffuse,specular"),
        ("--unlit=maybe", "true or false"),
        ("--threads=0", "--threads"),
        ("--camera-position=nan,0,0", "--camera-position"),
        ("--camera-view-angle=180", "--camera-view-angle"),
        ("--camera-position=1,1,1 --camera-focal-point=1,1,1", "must differ"),
        ("--turntable=4 --output=a.png", "{frame}"),
        ("--turntable=4", "--output"),
        ("a.obj b/a.stl --output=a.png", "{model}"),
        ("a.obj b/a.stl --output={model}.png", "a.obj and b/a.stl would both be written to a.png"),
        ("a.obj", "--output"),
    ],
)
def test_wrong_usage(program, arguments, cause):
    program.write({"a.obj": SQUARE})
    assert cause in program.run(*arguments.split(), status=2).message
    assert [path.name for path in program.folder.iterdir()] == ["a.obj"]


@pytest.mark.parametrize(
    "fault", sorted((Path(__file__).parents[1] / "fuzz/faults").glob("*")), ids=lambda path: path.name
)
def test_what_the_fuzzer_found(program, fault):
    """The name says the exit status."""
    program.write({"m.obj": MAPPED, fault.name: fault.read_bytes()})
    program.run(fault.name, "--resolution=21,13", "--output=out.png", status=int(fault.stem[-1]))
