"""Whole runs of the program. Usage: files.py BUILD_FOLDER PART [RELEASE_1_1_BUILD_FOLDER]"""

import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image

import subjects
from subjects import grid, models, put, writers

BUILD = Path(sys.argv[1]).resolve()
PROGRAM, BENCH = BUILD / "trifill-view", BUILD / "tests/trifill-bench"
PICTURE = ["--output=out.png", "--resolution=1920,1080"]


def measure(*command):
    """Seconds and peak resident megabytes. GNU time is between, or the child would count our memory."""
    start = time.perf_counter()
    subprocess.run(["time", "-f%M", "-opeak", *command], stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start, int(Path("peak").read_text()) / 1024


def race(*commands, runs=5):
    """The medians of both, for each command in turn."""
    results = [sum((measure(*command) for command in commands), ()) for _ in range(runs)]
    return [statistics.median(column) for column in zip(*results)]


def table(*headings):
    print("| " + " | ".join(headings) + " |\n|" + "---|" * len(headings))


def row(*cells):
    texts = (cell if isinstance(cell, str) else f"{cell:.3g}" if cell < 999 else f"{cell:.0f}" for cell in cells)
    print("| " + " | ".join(texts) + " |", flush=True)


def bunny(parts):
    """Writes it in four formats, and returns their names."""
    name = f"bunny-x{parts * parts}"
    subprocess.run([BENCH, "write", str(parts), name], check=True)
    header, body = Path(name + ".ply").read_bytes().split(b"end_header\n", 1)
    vertices = np.frombuffer(body, "<f4", 3 * int(re.search(rb"vertex (\d+)", header)[1])).reshape(-1, 3)
    faces = np.frombuffer(body, [("count", "u1"), ("corners", "<u4", 3)], offset=vertices.nbytes)["corners"]
    Path(name + ".glb").write_bytes(writers.glb(vertices, faces))
    return [f"{name}.{ending}" for ending in ("obj", "ply", "stl", "glb")]


def beside_f3d():
    table("File", "MB", "F3D, s", "trifill, s", "Ratio", "F3D, MB", "trifill, MB", "Share")
    for model in bunny(1) + [subjects.five_maps()] + bunny(8):
        ours, memory, theirs, their_memory = race([PROGRAM, model, *PICTURE], ["f3d", model, *PICTURE])
        assert np.array(Image.open("out.png")).std((0, 1)).max() > 5, "F3D's picture is empty"
        row(
            model,
            os.stat(model).st_size / 1e6,
            theirs,
            ours,
            theirs / ours,
            their_memory,
            memory,
            f"{memory / their_memory:.0%}",
        )
    print("\n" + subprocess.check_output(["f3d", "--version"], text=True).splitlines()[0] + "\n", flush=True)
    subprocess.run([BENCH, "loading", *sorted(Path().glob("bunny-x64.*"))], check=True)


def beside_release():
    old = Path(sys.argv[3])
    table("Scene", "Instruction set", "Release 1.1, ms", "Now, ms", "Speed-up")
    for name, simd in [("best", "0"), ("avx2", "2")]:
        ratios = []
        for scene in "abcdefghijklmnopqrst":
            commands = [[build / "tests/trifill-bench", "profile", scene, simd] for build in (old, BUILD)] * 4
            times = [float(subprocess.check_output(command).split()[1]) for command in commands]
            ratios.append(min(times[::2]) / min(times[1::2]))
            row(scene, name, min(times[::2]), min(times[1::2]), ratios[-1])
        row("Geometric mean", name, "", "", statistics.geometric_mean(ratios))
    print()
    table("File to picture", "Release 1.1, s", "Now, s")
    Path("small.stl").write_bytes(models.stl_binary(*models.torus(20, 10)))
    for model, options in [("small.stl", ["--output=out.png", "--resolution=128,128"])] + [
        (m, PICTURE) for m in bunny(1)[:1] + bunny(8)[:3]
    ]:
        row(model, *race(*([build / "trifill-view", model, *options] for build in (old, BUILD)), runs=9)[::2])


def obj(vertices, faces):
    return writers.rows("v %.7g %.7g %.7g\n", vertices) + writers.rows("f %d %d %d\n", faces + 1)


def formats():
    table("To a picture", "1 million, s", "10 million, s", "1 million, MB", "10 million, MB")
    meshes = {"m.obj": obj, **writers.MESHES}
    for name, write in {**meshes, **writers.CLOUDS}.items():
        results = []
        for count in (1e6, 1e7):
            points, faces = grid(int((count / 2 if name in meshes else count) ** 0.5))
            put(name, write(points, faces if name in meshes else points.astype(int) % 256))
            results.append(race([PROGRAM, name, *PICTURE], runs=3))
            os.remove(name)
        row(name, *(result[i] for i in (0, 1) for result in results))


def frame_times(program, model, *options, frames=24):
    return json.loads(subprocess.check_output([program, model, f"--benchmark={frames}", *options]))


def looks():
    """The frames that people see, beside those of release 1.1."""
    table("Frame", "Release 1.1, ms", "Now, ms", "Speed-up")
    look = [PICTURE[1], "--simd=avx2", "--ambient-occlusion", "--rig=balanced", "--samples=4"]
    mapped = subjects.five_maps()
    for title, *arguments in [
        ("The bunny", subjects.BUNNY),
        ("With the grid", subjects.BUNNY, "--grid"),
        ("With shadows", subjects.BUNNY, "--shadows"),
        ("As glass", subjects.glass_bunny()),
        ("7 million points", subjects.cloud(7)),
        ("PBR with five maps", mapped, "--shading=pbr"),
        ("With the skybox", mapped, "--shading=pbr", "--hdri-skybox"),
    ]:
        programs = [Path(sys.argv[3]) / "trifill-view", PROGRAM] * 3
        times = [frame_times(program, *arguments, *look, frames=12)["median_ms"] for program in programs]
        row(title, min(times[::2]), min(times[1::2]), min(times[::2]) / min(times[1::2]))


def studio():
    """What the studio look and real glass add to a frame."""
    table("Frame", "Without, ms", "With, ms", "Ratio")
    base = [PICTURE[1], "--simd=avx2", "--ambient-occlusion", "--rig=balanced", "--samples=4"]
    pbr = ["--shading=pbr"]
    for title, without, added in [
        ("The studio look, on the bunny", [subjects.BUNNY], [subjects.BUNNY, "--look=studio"]),
        ("Likewise, with five maps", [subjects.five_maps(), *pbr], ["five-maps.glb", "--look=studio"]),
        ("Refraction, beside blending", [subjects.glass_ring(False), *pbr], [subjects.glass_ring(True), *pbr]),
    ]:
        times = [frame_times(PROGRAM, *arguments, *base)["median_ms"] for arguments in [without, added] * 3]
        row(title, min(times[::2]), min(times[1::2]), min(times[1::2]) / min(times[::2]))


def together():
    table("500 rings of 2,000 triangles", "To a picture, s", "Frame, ms")
    vertices, faces = map(np.array, models.torus(50, 20))
    rings = [vertices + [7 * (i % 25), 7 * (i // 25), 0] for i in range(500)]
    os.mkdir("rings")
    files = [Path(put(f"rings/{i}.stl", models.stl_binary(ring, faces))).read_bytes() for i, ring in enumerate(rings)]
    put("all.stl", bytes(80) + (500 * len(faces)).to_bytes(4, "little") + b"".join(file[84:] for file in files))
    times = race([PROGRAM, "all.stl", *PICTURE], [PROGRAM, "rings", "--together", *PICTURE])[::2]
    for title, seconds, *model in [("One file", times[0], "all.stl"), ("500 files", times[1], "rings", "--together")]:
        row(title, seconds, frame_times(PROGRAM, *model, PICTURE[1], "--look=studio", "--samples=4")["median_ms"])


def large():
    table("Model", "To a picture, s", "Peak MB", "Exact frame, ms", "In motion, ms", "At worst", "Mean error, of 255")
    for model, *options in [
        (subjects.copies(), PICTURE[1]),
        (subjects.cloud(100), PICTURE[1]),
        (subjects.five_maps(), "--resolution=3840,2160", "--shading=pbr"),
    ]:
        options += ["--ambient-occlusion", "--rig=balanced"]
        exact = frame_times(PROGRAM, model, *options, "--frame-time=0", "--output=exact.png", frames=60)
        moving = frame_times(PROGRAM, model, *options, "--frame-time=33", "--output=moving.png", frames=60)
        error = np.abs(np.array(Image.open("exact.png"), int) - np.array(Image.open("moving.png")))[..., :3].mean()
        whole = race([PROGRAM, model, PICTURE[0], *options], runs=1)
        row(model, *whole, exact["mean_ms"], moving["mean_ms"], moving["worst_ms"], error)


with tempfile.TemporaryDirectory(dir=BUILD) as folder:
    os.chdir(folder)
    parts = {part.__name__: part for part in (looks, studio, formats, large, together)}
    {"files": beside_f3d, "release": beside_release, **parts}[sys.argv[2]]()
