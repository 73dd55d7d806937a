#!/usr/bin/env python3
"""From file to 1080p PNG with default options, beside F3D. Usage: files.py BUILD_FOLDER, with a display."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

BUNNY = "/usr/share/glmark2/models/bunny.obj"
RUNS = 5


def measure(command):
    """Seconds and peak resident megabytes."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{command} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def main():
    build = Path(sys.argv[1])
    print("| File | MB | F3D, s | trifill, s | Ratio | F3D, MB | trifill, MB | Share |\n|" + "---|" * 8)
    with tempfile.TemporaryDirectory(dir=build) as folder:
        subprocess.run([build / "tests/trifill-bench", "write", "8", f"{folder}/bunny-x64"], check=True)
        for model in [Path(BUNNY)] + [Path(f"{folder}/bunny-x64.{ending}") for ending in ("obj", "ply", "stl")]:
            arguments = [model, f"--output={folder}/out.png", "--resolution=1920,1080"]
            runs = [measure(["f3d", *arguments]) + measure([build / "trifill-view", *arguments]) for _ in range(RUNS)]
            their_time, their_memory, time_, memory = (statistics.median(column) for column in zip(*runs))
            print(
                f"| {model.name} | {model.stat().st_size / 1e6:.0f} | {their_time:.2f} | {time_:.2f} "
                f"| {their_time / time_:.1f} | {their_memory:.0f} | {memory:.0f} | {memory / their_memory:.0%} |",
                flush=True,
            )
    print("\n" + subprocess.run(["f3d", "--version"], capture_output=True, text=True).stdout.splitlines()[0])


main()
