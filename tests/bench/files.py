"""Whole runs of the program. Usage: files.py BUILD_FOLDER PART [RELEASE_1_0_BUILD_FOLDER]"""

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

sys.path.append(str(Path(__file__).resolve().parents[1] / "program"))
import models  # noqa: E402
import writers  # noqa: E402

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
    for model in bunny(1) + bunny(8):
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


def grid(side):
    u, v = np.divmod(np.arange(side * side), side)
    corners = np.flatnonzero((u < side - 1) & (v < side - 1))[:, None]
    faces = (corners + [0, side, side + 1, 0, side + 1, 1]).reshape(-1, 3)
    return np.column_stack([u, 50 * np.sin(u / 90) * np.sin(v / 70), v]).astype("f4") / 8, faces


def put(name, content):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def formats():
    table("To a picture", "1 million, s", "10 million, s", "1 million, MB", "10 million, MB")
    for name, write in {**writers.MESHES, **writers.CLOUDS}.items():
        results = []
        for count in (1e6, 1e7):
            points, faces = grid(int((count / 2 if name in writers.MESHES else count) ** 0.5))
            put(name, write(points, faces if name in writers.MESHES else points.astype(int) % 256))
            results.append(race([PROGRAM, name, *PICTURE], runs=3))
            os.remove(name)
        row(name, *(result[i] for i in (0, 1) for result in results))


def large():
    table("Model", "To a picture, s", "Peak MB", "Frame, ms")
    nodes = [{"mesh": 0, "translation": [7 * (i % 50), 0, 7 * (i // 50)]} for i in range(2500)]
    put("2500-copies.glb", writers.glb(*models.torus(250, 100), nodes=nodes))
    points, chance = grid(1000)[0], np.random.default_rng(1)
    with open("100-million-points.pcd", "wb") as file:
        file.write(
            writers.pcd(points, points.astype(int) % 256).split(b"binary\n")[0].replace(b" 1000000", b" 100000000")
        )
        file.write(b"binary\n")
        for _ in range(100):
            file.write(
                writers.pcd(points + chance.random(points.shape, "f4") / 8, points.astype(int) % 256)[-16000000:]
            )
    for model in ("2500-copies.glb", "100-million-points.pcd"):
        frames = subprocess.check_output([PROGRAM, model, "--benchmark=24", PICTURE[1]])
        row(model, *race([PROGRAM, model, *PICTURE], runs=1), json.loads(frames)["mean_ms"])


with tempfile.TemporaryDirectory(dir=BUILD) as folder:
    os.chdir(folder)
    {"files": beside_f3d, "release": beside_release, "formats": formats, "large": large}[sys.argv[2]]()
