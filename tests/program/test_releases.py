"""What each release promised. That release wrote the files in its folder of stored/, which are never to be edited."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import models

STORED = Path(__file__).parent / "stored"
VALUES = {
    "": ["true", "false"],
    "R,G,B": ["0,0.5,1", "#ffcc00"],
    "X,Y": ["1,2"],
    "X,Y,Z": ["1,-2,3"],
    "X,Y,Z:R,G,B": ["1,-2,3:1,1,1"],
    "KA,KD,KS,N": ["1,1,1,0"],
    "FOCAL,W,H": ["1,2,3"],
    "W,H": ["3,2", "3x2"],
    "AXIS[:VALUE]": ["+X", "-Z:-2.5", "none"],
    "FILE": ["a"],
    "NAME": ["a"],
    "GLOB:R,G,B[,A]": ["a*:1,0,0", "a:b:#ffcc00,0.5", "a:0.5"],
    "LOW,HIGH": ["-1,2"],
    "FX,FY,CX,CY": ["500,400,319.5,239.5"],
    "GLOB": ["a*", "#1"],
    **{form: ["2"] for form in ("DEG", "N", "SECONDS", "PIXELS", "MS")},
    "F": ["1"],
}
COMMANDS = (STORED / "1.1/commands.txt").read_text().splitlines()


@pytest.mark.parametrize("renderer", ["tiled", "scanline"])
@pytest.mark.parametrize(
    "picture", sorted(STORED.glob("*/pictures/drawn/*.png")), ids=lambda path: f"{path.parts[-4]}-{path.stem}"
)
def test_a_stored_picture_reopens_as_it_was(program, picture, renderer):
    assert abs(program.draw(picture, "--renderer", renderer) - np.array(Image.open(picture))).mean() < 0.5


def settings_in(text):
    return sorted(line for line in text.replace("#ffcc99", "1,0.8,0.6").splitlines() if not line.startswith("#"))


@pytest.mark.parametrize("ending", [".trifill", ".png"])
@pytest.mark.parametrize("scene", ["1.0/everything", "1.1/pictures/everything"])
def test_a_stored_scene_opens_whole(program, scene, ending):
    shutil.copytree((STORED / scene).parent, program.folder, dirs_exist_ok=True)
    program.write({"m.obj": models.MAPPED, "t.png": models.image()})
    program.draw("everything" + ending)
    kept = settings_in(Image.open(program.folder / "drawn.png").text["trifill"])
    assert set(settings_in((STORED / f"{scene}.trifill").read_text())) <= set(kept)


@pytest.mark.parametrize("release, count", [("1.0", 46), ("1.1", 68), ("1.2", 88)])
def test_every_option_takes_the_values_that_it_took(optimised, release, count):
    options = [line.partition(" ")[::2] for line in (STORED / release / "options.txt").read_text().splitlines()]
    for name, form in options:
        for value in VALUES.get(form, form.split("|")) if name != "simd" else ["auto", "portable"]:
            optimised.run(f"--{name}={value}", "--version")
    assert len(options) == count


def assert_keeps(now, then):
    """Later releases may add fields."""
    if isinstance(then, dict):
        for key in then:
            assert_keeps(now[key], then[key])
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_keeps(*pair)
    else:
        assert now == pytest.approx(then, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("release", ["1.0", "1.1"])
def test_info_keeps_its_fields(program, release):
    shutil.copytree(STORED / release / "pictures", program.folder, dirs_exist_ok=True)
    for then in map(json.loads, (STORED / release / "info.jsonl").read_text().splitlines()):
        then["materials"] -= (release, then["format"]) == ("1.0", "gltf")  # it counted one that assimp had made up
        assert_keeps(program.info(then["file"]), then)


@pytest.mark.parametrize("command, line", list(zip(COMMANDS[::2], COMMANDS[1::2])), ids=COMMANDS[::2])
def test_other_json_keeps_its_fields(program, command, line):
    shutil.copytree(STORED / "1.1/pictures", program.folder, dirs_exist_ok=True)
    # The default look has since been given another background.
    words = [*command.split(), "--background-color=0.24,0.27,0.32"] if "--probe" in command else command.split()
    now, then = json.loads(program.run(*words).stdout.splitlines()[0]), json.loads(line)
    if "--reference" in command:
        assert set(now) >= set(then)
    else:
        assert_keeps(now, then)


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
