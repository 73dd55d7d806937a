"""Frames from Python, beside llvmpipe's from C. Usage: library.py BUILD_FOLDER"""

import importlib
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from subjects import models

BUILD = Path(sys.argv[1]).resolve()


def milliseconds(draw):
    times = []
    for step in range(200):
        start = time.perf_counter()
        assert draw(step).depth is not None
        times.append(time.perf_counter() - start)
    return 1000 * statistics.median(times)


def turn(step):
    cosine, sine = np.cos(step / 30), np.sin(step / 30)
    return [[cosine, 0, sine, 0], [0, 1, 0, 0], [-sine, 0, cosine, 0], [0, 0, 0, 1]]


with tempfile.TemporaryDirectory() as folder:
    sys.path.append(importlib.import_module("package").assemble(BUILD, Path(folder)))
    trifill = importlib.import_module("trifill")
    path = Path(folder) / "torus.obj"
    path.write_text(models.obj(*models.torus(250, 100)))
    model = trifill.load(path)
    theirs = float(subprocess.check_output([BUILD / "tests/trifill-bench", "llvmpipe", path]))
    view = {"resolution": (512, 512), "camera_position": (0, 6, 11), "camera_focal_point": (0, 0, 0)}
    plain = {**view, "shading": "phong", "samples": 1, "cull": "back"}
    print("| Colour and depth | llvmpipe, ms | From Python, ms | Ratio |\n|---|---|---|---|")
    for title, draw in [
        ("Phong, 1 sample", lambda step: trifill.render(model, camera_azimuth_angle=2 * step, **plain)),
        ("The same, with the model moving", lambda step: trifill.render([(model, turn(step))], **plain)),
        ("The default look", lambda step: trifill.render(model, camera_azimuth_angle=2 * step, **view)),
    ]:
        ours = milliseconds(draw)
        print(f"| {title} | {theirs:.1f} | {ours:.2f} | {theirs / ours:.1f} |", flush=True)
