"""Real coursework and public sample models, where ../shared has them."""

import csv
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

SHARED = Path(__file__).resolve().parents[3] / "shared"
RENDERERS = pytest.mark.parametrize("renderer", ["tiled", "scanline"])


def rows(table):
    if not (SHARED / table).exists():
        return [pytest.param(None, id="absent")]
    with open(SHARED / table) as file:
        return [pytest.param(row, id=row[0]) for row in list(csv.reader(file, delimiter="\t"))[1:]]


def numbers(text):
    return np.array(text.split(","), float)


def load(path):
    return np.array(Image.open(path).convert("RGB")).astype(int)


@RENDERERS
@pytest.mark.parametrize("name", ["can", "can-textured", "cat", "cat-textured", "dog", "fish", "raccoon"])
def test_course_scene(program, shared, name, renderer):
    ours = program.draw(shared / f"course/{name}.trifill", "--renderer", renderer)
    expected = load(shared / f"course/expected/{name}.png")
    model = (expected != 255).any(2) | (ours != 255).any(2)
    assert (abs(ours - expected).max(2)[model] <= 2).mean() >= 0.99


@RENDERERS
@pytest.mark.parametrize(
    "picture, scene, options, allowed",
    [
        ("raccoon-gouraud.png", "raccoon", "", 2.0),
        ("raccoon-flat.png", "raccoon", "--shading flat", 2.3),
        ("fish-gouraud.jpg", "fish", "", 1.0),
        ("fish-flat.jpg", "fish", "--shading flat", 1.5),
        ("can-flat.png", "can", "", 2.1),
        ("can-textured.png", "can-textured", "", 3.0),
        ("cat-unlit-mirrored.jpg", "cat-textured", "--unlit --filter vertex --shading gouraud", 8.5),
    ],
)
def test_published_picture(program, shared, renderer, picture, scene, options, allowed):
    ours = program.draw(shared / f"course/{scene}.trifill", "--renderer", renderer, *options.split())
    theirs = load(shared / "course/published" / picture)[:, :: -1 if "mirrored" in picture else 1]
    assert abs(ours - theirs)[(ours != 255).any(2)].mean() <= allowed


@pytest.mark.parametrize("row", rows("awkward/expected.tsv"))
def test_awkward_file(program, shared, row):
    model, centre = shared / "awkward" / row[0], numbers(row[2])
    assert program.info(model)["area"] == pytest.approx(float(row[1]), rel=1e-4)
    eye = ",".join(map(str, centre + (0, 0, 5)))
    middle = program.front(model, "--unlit", "--camera-position", eye, "--camera-focal-point", row[2])[50, 50]
    assert middle.any() if row[3] == "any" else abs(middle - numbers(row[3])).max() <= 1


@pytest.mark.parametrize("row", rows("samples/expected.tsv"))
def test_sample(program, shared, row):
    model = shared / "samples" / row[0]
    info = program.info(model)
    if row[1] != "-":
        low, high = numbers(row[2]), numbers(row[3])
        assert info["area"] == pytest.approx(float(row[1]), rel=0.01)
        assert info["bounds"]["min"] + info["bounds"]["max"] == pytest.approx([*low, *high], abs=1e-4 * max(high - low))
    assert program.draw(model, "--no-background", "--resolution=160,100")[..., 3].any()
