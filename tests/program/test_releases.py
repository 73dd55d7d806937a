"""What release 1.0 promised. That release wrote the files in stored/1.0, which are never to be edited."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import models

STORED = Path(__file__).parent / "stored/1.0"
OPTIONS = [line.partition(" ")[::2] for line in (STORED / "options.txt").read_text().splitlines()]
VALUES = {
    "": ["true", "false"],
    "R,G,B": ["0,0.5,1", "#ffcc00"],
    "X,Y,Z": ["1,-2,3"],
    "X,Y,Z:R,G,B": ["1,-2,3:1,1,1"],
    "KA,KD,KS,N": ["1,1,1,0"],
    "FOCAL,W,H": ["1,2,3"],
    "W,H": ["3,2", "3x2"],
    "FILE": ["a"],
    **{form: ["2"] for form in ("DEG", "F", "N")},
}


@pytest.mark.parametrize("renderer", ["tiled", "scanline"])
@pytest.mark.parametrize("picture", sorted(STORED.glob("pictures/drawn/*.png")), ids=lambda path: path.stem)
def test_a_stored_picture_reopens_as_it_was(program, picture, renderer):
    assert abs(program.draw(picture, "--renderer", renderer) - np.array(Image.open(picture))).mean() < 0.5


def settings_in(text):
    return sorted(line for line in text.replace("#ffcc99", "1,0.8,0.6").splitlines() if not line.startswith("#"))


@pytest.mark.parametrize("name", ["everything.trifill", "everything.png"])
def test_a_stored_scene_opens_whole(program, name):
    program.write({name: (STORED / name).read_bytes(), "m.obj": models.MAPPED, "t.png": models.image()})
    program.draw(name)
    kept = settings_in(Image.open(program.folder / "drawn.png").text["trifill"])
    assert set(settings_in((STORED / "everything.trifill").read_text())) <= set(kept)


def test_every_option_takes_the_values_that_it_took(optimised):
    for name, form in OPTIONS:
        for value in VALUES.get(form, form.split("|")) if name != "simd" else ["auto", "portable"]:
            optimised.run(f"--{name}={value}", "--version")
    assert len(OPTIONS) == 46


@pytest.mark.parametrize("line", (STORED / "info.jsonl").read_text().splitlines(), ids=lambda line: line[10:16])
def test_info_keeps_its_fields(program, line):
    shutil.copytree(STORED / "pictures", program.folder, dirs_exist_ok=True)
    then = json.loads(line)
    now = program.info(then["file"])
    bounds = then.pop("bounds")
    then["materials"] -= then["format"] == "gltf"  # it counted one that assimp had made up
    assert {key: now[key] for key in then} == pytest.approx(then, rel=1e-6)
    assert all(now["bounds"][key] == pytest.approx(bounds[key], rel=1e-6) for key in ("min", "max"))


def test_benchmark_keeps_its_fields(program):
    result = json.loads(program.run("--benchmark=1", "--resolution=9,9").stdout)
    assert set(result) >= {"frames", "mean_ms", "median_ms", "worst_ms", "threads", "simd"}


@pytest.mark.parametrize(
    "arguments, status",
    [("--info", 0), ("--info gone.obj", 1), ("--output=gone/a.png", 1), ("--info s.trifill", 1), ("--no", 2), ("", 2)],
)
def test_exit_status(program, arguments, status):
    program.write({"s.trifill": "shading = shiny\n"})
    assert program.run(*arguments.split(), status=status).returncode == status
